"""Short, retried sessions on a workspace's DuckDB file, which only one writer may have open."""

import functools
import os
import random
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from wakedb.errors import WakedbError

Connection = duckdb.DuckDBPyConnection

FILE_NAME = "wakedb.duckdb"
PATIENCE_S = 120.0
_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
    "threads": 1,
}
_BUSY_MESSAGES = ("could not set lock", "conflicting lock", "used by another process")

# File locks belong to the process, so its own threads take turns by this one.
_turn = threading.RLock()


class BusyError(WakedbError):
    """Another process or thread has the database."""


@dataclass(frozen=True)
class State:
    """What is known without opening the database.

    `announced` is the fingerprint that the last writer left, and `settled` says that the files
    have not changed since. A writer at work, a killed one or a copied file unsettles them.
    """

    announced: str
    files: str
    settled: bool


def connect_in_memory() -> Connection:
    return duckdb.connect(":memory:", config=_SETTINGS)


@functools.cache
def _engine(process: int) -> Connection:
    """Starting DuckDB costs ten times as much as attaching a file, so a process does it once."""
    return connect_in_memory()


def literal(path: Path) -> str:
    """A path as an SQL string, for the statements that take no parameter."""
    return "'" + str(path.absolute()).replace("'", "''") + "'"


@contextmanager
def _own_turn(*, wait: bool) -> Iterator[None]:
    if not _turn.acquire(blocking=wait):
        raise BusyError("Another thread has the database open.")
    try:
        yield
    finally:
        _turn.release()


@contextmanager
def _attached(path: Path, *, write: bool, wait: bool = True) -> Iterator[Connection]:
    mode = "READ_WRITE" if write else "READ_ONLY"
    with _own_turn(wait=wait), _engine(os.getpid()).cursor() as connection:
        deadline, pause = time.monotonic() + PATIENCE_S, 0.005
        while True:
            try:
                connection.execute(f"ATTACH {literal(path)} AS workspace (TYPE duckdb, {mode})")
                break
            except duckdb.IOException as error:
                if not any(message in str(error).lower() for message in _BUSY_MESSAGES):
                    raise
                if not wait or time.monotonic() > deadline:
                    raise BusyError(
                        f"Another program has kept {path} open for {PATIENCE_S:g} s. "
                        f"Close it, or let it finish, and try again. ({error})"
                    ) from error
                time.sleep(pause * random.uniform(0.5, 1.5))
                pause = min(2 * pause, 0.05)
        try:
            connection.execute("USE workspace")
            yield connection
        finally:
            with suppress(duckdb.TransactionException):
                connection.rollback()
            connection.execute("USE memory; DETACH workspace")


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.log = path.with_name(f"{path.name}.wal")
        self.stamp = path.with_suffix(".stamp")

    def create(self) -> None:
        """Make the empty file aside, so that neither a kill nor a rival leaves half of one."""
        if self.path.exists():
            return
        draft = self.path.with_name(f"{uuid.uuid4().hex}.tmp")
        try:
            with self._reported(), _attached(draft, write=True):
                pass
            try:
                os.link(draft, self.path)
            except OSError:  # It is there by now, or this file system has no links.
                if not self.path.exists():
                    draft.rename(self.path)
        finally:
            draft.unlink(missing_ok=True)

    def state(self) -> State:
        try:
            stamp = self.stamp.read_bytes().decode(errors="replace")
        except FileNotFoundError:
            stamp = ""
        announced, _, left = stamp.partition(" ")
        files = self._files()
        return State(announced, files, settled=left == files)

    def _files(self) -> str:
        try:
            status = self.path.stat()
        except FileNotFoundError as error:
            raise WakedbError(f"The database {self.path} has gone. Restore it.") from error
        try:
            logged = self.log.stat().st_size
        except FileNotFoundError:
            logged = 0
        return f"{status.st_ino}:{status.st_size}:{status.st_mtime_ns}:{logged}"

    @contextmanager
    def reading(self, *, wait: bool = True) -> Iterator[Connection]:
        """No writer can start meanwhile. Without `wait`, one at work raises `BusyError`."""
        with self._reported(), _attached(self.path, write=False, wait=wait) as connection:
            yield connection

    @contextmanager
    def writing(self, fingerprint: Callable[[Connection], str]) -> Iterator[Connection]:
        """One transaction: committed if the block ends well, else rolled back."""
        with self._reported(), _attached(self.path, write=True) as connection:
            connection.begin()
            yield connection
            announced = fingerprint(connection)
            connection.commit()
            # Now rather than on detaching, so that the stamp describes the files as they stay.
            connection.execute("CHECKPOINT workspace")
            draft = self.stamp.with_name("stamp.tmp")
            with suppress(OSError):  # Readers then find the files unsettled, and look.
                draft.write_text(f"{announced} {self._files()}")
                draft.replace(self.stamp)

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except (
            duckdb.OperationalError,
            duckdb.FatalException,
            duckdb.InternalError,
        ) as error:
            _engine.cache_clear()  # A fatal error leaves the engine unusable.
            raise WakedbError(
                f"The database {self.path} cannot be used. Check the disk's free space and the "
                "folder's permissions; if the file is damaged, restore it from a backup or "
                f"choose another workspace with --home. ({str(error).splitlines()[0]})"
            ) from error
