"""A job's folder: what was asked, how far it has got, and what came of it."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pipelines.service._calls import Call

State = Literal["queued", "running", "done", "failed", "cancelled", "interrupted"]

RECORD, OUTCOME, LOG = "job.json", "outcome.json", "log.txt"
_LOG_TAIL_BYTES = 65_536


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@dataclass(kw_only=True)
class Job:
    """Only the service writes this. The job's own process writes the outcome, as its last act."""

    id: str
    kind: str
    call: Call | None
    inputs: dict[str, Any]
    submitted: str
    state: State = "queued"
    started: str | None = None
    ended: str | None = None
    error: str | None = None
    field: str | None = None

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


def write_whole(path: Path, value: Mapping[str, Any]) -> None:
    draft = path.with_suffix(".tmp")
    with draft.open("w", encoding="ascii") as file:
        json.dump(value, file)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def write_job(job: Job, folder: Path) -> None:
    write_whole(folder / RECORD, asdict(job))


def read_job(folder: Path) -> Job:
    try:
        return Job(**json.loads((folder / RECORD).read_bytes()) | {"id": folder.name})
    except (ValueError, TypeError):
        error = "This job's record is damaged. Check whether its work is done, and submit it again."
        lost: dict[str, Any] = {"kind": "unknown", "call": None, "inputs": {}, "state": "failed"}
        return Job(id=folder.name, submitted=now(), error=error, **lost)


def read_outcome(folder: Path) -> dict[str, Any] | None:
    """Holds `result`, or `error` and `field`."""
    with suppress(FileNotFoundError, ValueError):
        return json.loads((folder / OUTCOME).read_bytes())
    return None


def read_log(folder: Path) -> list[str]:
    """The last lines of what the command said on standard error."""
    with suppress(FileNotFoundError), (folder / LOG).open("rb") as file:
        file.seek(max(0, os.fstat(file.fileno()).st_size - _LOG_TAIL_BYTES))
        return [line for line in file.read().decode(errors="replace").splitlines() if line.strip()]
    return []
