"""The queue of long work. It is kept on disk, so a restart can account for every job."""

import asyncio
import secrets
import shutil
import sqlite3
from asyncio.subprocess import Process
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from pipelines.service import _job_files as disk
from pipelines.service._answers import without_folder
from pipelines.service._calls import Call, files_written, warnings_in
from pipelines.service._job_files import Job, State
from pipelines.service._limits import LIMITS, Refusal
from pipelines.service._processes import end_group, start_module
from wakedb.errors import InputError

_GRACE_S = 2.0
_WHOLE = "Whatever it stores is stored whole or not at all."
_INTERRUPTED = f"The service stopped while this job ran. {_WHOLE} Retry it."
# Only one process at a time may change the surrogates.
_LANES = {"models/use": "train"}


@contextmanager
def sole_service(home: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with a process that is killed."""
    (home / "jobs").mkdir(exist_ok=True)
    with closing(sqlite3.connect(home / "jobs" / "lock", timeout=1)) as connection:
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise InputError(
                f"The workspace {home} is already being served. Use that service, stop it, or "
                "choose another workspace with --home."
            ) from error
        yield


class Jobs:
    """Used only from the event loop, so it needs no lock."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._jobs: dict[str, Job] = {}
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._arriving = 0
        self._closing = False

    def folder(self, id_: str) -> Path:
        return self._home / "jobs" / id_

    def resume(self) -> list[Job]:
        """Starts what was queued, and returns the jobs that the last stop cut short."""
        found = []
        for folder in filter(Path.is_dir, (self._home / "jobs").iterdir()):
            if (folder / disk.RECORD).exists():
                found.append(disk.read_job(folder))
            else:  # A query's files, or an upload that was never acknowledged.
                shutil.rmtree(folder, ignore_errors=True)
        self._jobs = {job.id: job for job in sorted(found, key=lambda job: job.submitted)}
        running = [job for job in found if job.state == "running"]
        for job in running:
            self._conclude(job, "interrupted", _INTERRUPTED)
        self._advance()
        return [job for job in running if job.state == "interrupted"]

    @contextmanager
    def place_in_queue(self) -> Iterator[str]:
        """A new id, whose folder takes the uploads. The place is held while they arrive."""
        self._check_room()
        id_ = secrets.token_hex(8)
        self.folder(id_).mkdir(parents=True)
        self._arriving += 1
        try:
            yield id_
        finally:
            self._arriving -= 1
            if id_ not in self._jobs:
                shutil.rmtree(self.folder(id_), ignore_errors=True)

    def submit(self, id_: str, *, kind: str, call: Call, inputs: dict[str, Any]) -> Job:
        job = Job(id=id_, kind=kind, call=call, inputs=inputs, submitted=disk.now())
        disk.write_job(job, self.folder(id_))
        self._jobs[id_] = job
        for old in [each for each in self._jobs.values() if not each.active][: -LIMITS.kept_jobs]:
            self.remove(old)
        self._advance()
        return job

    def find(self, id_: str) -> Job:
        if id_ not in self._jobs:
            raise Refusal(404, f"There is no job {id_!r}. GET /api/jobs lists them.")
        return self._jobs[id_]

    def newest_first(self) -> list[Job]:
        return list(reversed(self._jobs.values()))

    def describe(self, job: Job, *, with_result: bool = True) -> dict[str, Any]:
        folder = self.folder(job.id)
        log = without_folder(disk.read_log(folder), folder)
        outcome = disk.read_outcome(folder) if with_result and job.state == "done" else None
        return {key: value for key, value in vars(job).items() if key != "call"} | {
            "progress": log[-1] if log and job.state == "running" else None,
            "warnings": warnings_in(log),
            "files": [] if job.active else files_written(folder),
            "result": outcome and outcome["result"],
        }

    async def cancel(self, job: Job) -> None:
        """Returns once the job's processes have ended."""
        if job.state == "queued":
            self._change(job, "cancelled", ended=disk.now())
        elif task := self._tasks.get(job.id):
            await _stop(task)

    def retry(self, job: Job) -> None:
        if job.active or job.state == "done" or job.call is None:
            raise Refusal(409, "Only a failed, cancelled or interrupted job can be retried.")
        self._check_room()
        for name in (disk.OUTCOME, disk.LOG):
            (self.folder(job.id) / name).unlink(missing_ok=True)
        self._change(job, "queued", submitted=disk.now(), started=None, ended=None, error=None)
        self._jobs[job.id] = self._jobs.pop(job.id)
        self._advance()

    def remove(self, job: Job) -> None:
        if job.active:
            raise Refusal(409, f"This job is {job.state}. Cancel it first.")
        del self._jobs[job.id]
        (self.folder(job.id) / disk.RECORD).unlink(missing_ok=True)
        shutil.rmtree(self.folder(job.id), ignore_errors=True)

    async def close(self) -> None:
        self._closing = True
        await asyncio.gather(*map(_stop, list(self._tasks.values())))

    def _check_room(self) -> None:
        waiting = self._arriving + sum(job.state == "queued" for job in self._jobs.values())
        if waiting >= LIMITS.queued_jobs:
            message = f"{waiting} jobs are waiting, which is the limit. Wait, or cancel one."
            raise Refusal(429, message)

    def _change(self, job: Job, state: State, *, field: str | None = None, **others: Any) -> None:
        vars(job).update(state=state, field=field, **others)
        # With the disk full the queue goes on, and a restart finds the job in its earlier state.
        with suppress(OSError):
            disk.write_job(job, self.folder(job.id))

    def _advance(self) -> None:
        """One job of a kind at a time, so that a queue of RANS runs does not hold up the rest."""
        for job in self._jobs.values():
            running = [self._jobs[id_].kind for id_ in self._tasks]
            if self._closing or len(running) >= LIMITS.running_jobs:
                return
            busy = {_LANES.get(kind, kind) for kind in running}
            if job.state == "queued" and _LANES.get(job.kind, job.kind) not in busy:
                self._change(job, "running", started=disk.now())
                task = self._tasks[job.id] = asyncio.create_task(self._run(job))
                task.add_done_callback(self._ended)

    async def _run(self, job: Job) -> None:
        folder = self.folder(job.id)
        with (folder / disk.LOG).open("wb") as log:
            process = await start_module("_job_process", folder, self._home, stdout=log, stderr=log)
        try:
            await process.wait()
        finally:
            await _end(process)

    def _ended(self, task: asyncio.Task[None]) -> None:
        (job,) = (self._jobs[id_] for id_, each in self._tasks.items() if each is task)
        del self._tasks[job.id]
        if not task.cancelled():
            cause = task.exception() or "it may have run out of memory, or been killed"
            self._conclude(job, "failed", f"The job's process stopped: {cause}. {_WHOLE}")
        elif self._closing:
            self._conclude(job, "interrupted", _INTERRUPTED)
        else:
            self._conclude(job, "cancelled", None)
        self._advance()

    def _conclude(self, job: Job, state: State, error: str | None) -> None:
        """The job's own outcome counts, if it got that far; otherwise this state does."""
        folder = self.folder(job.id)
        outcome = disk.read_outcome(folder) or {}
        if "result" in outcome:
            state, error = "done", None
        elif outcome and state != "cancelled":
            state, error = "failed", outcome["error"]
        self._change(job, state, error=error, field=outcome.get("field"), ended=disk.now())
        for spent in ("unpacked", "in") if state == "done" else ("unpacked",):
            shutil.rmtree(folder / spent, ignore_errors=True)


async def _stop(task: asyncio.Task[None]) -> None:
    if not task.cancelling():
        task.cancel()
    await asyncio.wait([task])


async def _end(process: Process) -> None:
    try:
        if process.returncode is None:
            end_group(process.pid, gently=True)
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), _GRACE_S)
    finally:
        end_group(process.pid)
    await process.wait()
