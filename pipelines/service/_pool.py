"""Worker processes that answer queries, one at a time each, so that they use every core."""

import asyncio
import json
from asyncio.subprocess import PIPE, Process
from pathlib import Path

from pipelines.service._answers import Answer
from pipelines.service._limits import LIMITS, Refusal
from pipelines.service._processes import end_group, start_module


class Pool:
    """Workers start when first needed, and one that dies or takes too long is replaced."""

    def __init__(self, home: Path, size: int) -> None:
        self._home, self._size = home, size
        self._turns = asyncio.Semaphore(size)
        self._idle: list[Process] = []
        self._asking = 0

    async def warm_up(self) -> None:
        await asyncio.gather(*(self.ask("warm_up", self._home) for _ in range(self._size)))

    async def ask(self, name: str, folder: Path, /, **arguments: object) -> Answer:
        """`folder` holds the query's uploads, and takes whatever it writes."""
        if self._asking >= self._size + LIMITS.waiting_queries:
            raise Refusal(429, f"{LIMITS.waiting_queries} queries are waiting. Try again shortly.")
        query = {"name": name, "folder": str(folder), "arguments": arguments}
        self._asking += 1
        try:
            async with self._turns:
                return await self._ask(json.dumps(query).encode() + b"\n")
        finally:
            self._asking -= 1

    async def _ask(self, query: bytes) -> Answer:
        # A query changes nothing, so it can be asked again of a worker that was killed.
        for _ in range(2):
            worker = await self._worker()
            try:
                async with asyncio.timeout(LIMITS.query_seconds):
                    answer = await _exchange(worker, query)
            except BaseException as error:
                await _end(worker)
                if isinstance(error, TimeoutError):
                    limit = f"This took over {LIMITS.query_seconds:g} s, the limit for a query."
                    raise Refusal(422, f"{limit} Run it from the command line.") from error
                if not isinstance(error, ConnectionError | asyncio.IncompleteReadError):
                    raise
            else:
                self._idle.append(worker)
                return answer
        raise Refusal(503, "The process working on this stopped, twice. Memory may have run out.")

    async def _worker(self) -> Process:
        while self._idle:
            if (worker := self._idle.pop()).returncode is None:
                return worker
        return await start_module("_worker", self._home, stdout=PIPE)

    async def close(self) -> None:
        while self._idle:
            await _end(self._idle.pop())


async def _exchange(worker: Process, query: bytes) -> Answer:
    assert worker.stdin and worker.stdout
    worker.stdin.write(query)
    await worker.stdin.drain()
    status, length = map(int, (await worker.stdout.readuntil()).split())
    return Answer(status, await worker.stdout.readexactly(length))


async def _end(worker: Process) -> None:
    if worker.returncode is None:
        end_group(worker.pid)
    await worker.communicate()
