"""A copy of a workspace as it was at one instant, taken while others write to it.

Every writer survives a kill, so any instant will do. Files are copied until a look at all of them
finds none changed, with the database's writers held off for the last looks.
"""

import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from wakedb.store._database import FILE_NAME, Database
from wakedb.store._following import INDEX_NAME

# Rebuilt when missing, or copied apart.
_LEFT_OUT = {"cases", INDEX_NAME, "wakedb.stamp", FILE_NAME, f"{FILE_NAME}.wal"}
_SQLITE_SUFFIXES = (".db", ".sqlite", ".sqlite3")
_SQLITE_LOGS = ("-journal", "-wal", "-shm")
_SETTLING_S = 3.0
# A file's clock moves in steps, so a file younger than this can change again unseen.
_TICK_S = 0.02

_Version = tuple[tuple[int, int, int], ...]


class Mirror:
    def __init__(self, home: Path, folder: Path) -> None:
        self._home, self._folder = home, folder
        self._copied: dict[Path, _Version | None] = {}

    def update(self) -> list[Path]:
        """Copies what has changed, the database apart, and says what that was."""
        versions = {path: _version(path) for path in _files(self._home, _LEFT_OUT, frozenset())}
        gone = [path for path in self._copied if path not in versions]
        changed = [
            path for path, now in versions.items() if not now or now != self._copied.get(path)
        ]
        for path in (*gone, *changed):
            self._place(path).unlink(missing_ok=True)
        self._copied = versions
        for path in changed:
            self._place(path).parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileNotFoundError):  # The next look will find it gone.
                _copy(path, self._place(path))
        return [*gone, *changed]

    def finish(self, database: Database) -> list[Path]:
        """Call it while reading the database. Returns the files that never came to rest."""
        deadline = time.monotonic() + _SETTLING_S
        while (restless := self.update()) and time.monotonic() < deadline:
            time.sleep(_TICK_S)
        if database.log.exists():
            shutil.copyfile(database.log, self._place(database.log))
        # Last, since closing any handle on the file gives up this process's lock on it.
        shutil.copyfile(database.path, self._place(database.path))
        return restless

    def _place(self, path: Path) -> Path:
        return self._folder / path.relative_to(self._home)


def _files(folder: Path, left_out: set[str], above: frozenset[Path]) -> Iterator[Path]:
    """Follows links, as to an MLflow store on another disk, but not in circles."""
    names: set[str] = set()
    if (real := folder.resolve()) not in above:
        with suppress(FileNotFoundError, NotADirectoryError):
            names = {path.name for path in folder.iterdir()}
    logs = {name + log for name in names for log in _SQLITE_LOGS}
    for name in sorted(names - left_out - logs):
        if name.endswith(".tmp"):
            continue
        if (path := folder / name).is_dir():
            yield from _files(path, set(), above | {real})
        elif path.is_file():
            yield path


def _version(path: Path) -> _Version | None:
    """None if it is too new to tell."""
    statuses: list[os.stat_result] = []
    for each in (path, path.with_name(f"{path.name}-wal")):
        with suppress(OSError):
            statuses.append(each.stat())
    if any(abs(time.time() - status.st_mtime) < _TICK_S for status in statuses):
        return None
    return tuple((s.st_ino, s.st_size, s.st_mtime_ns) for s in statuses)


def _copy(source: Path, target: Path) -> None:
    if not source.stat().st_size:  # It may be a lock, which opening it would release.
        target.touch()
    elif not (source.suffix in _SQLITE_SUFFIXES and _copy_sqlite(source, target)):
        shutil.copyfile(source, target)


def _copy_sqlite(source: Path, target: Path) -> bool:
    """By SQLite itself, which knows its logs. False if the file is none of its own, or damaged."""
    try:
        with closing(sqlite3.connect(f"{source.as_uri()}?mode=rw", uri=True, timeout=60)) as live:
            live.execute("BEGIN").execute("SELECT count(*) FROM sqlite_master").fetchall()
            with closing(sqlite3.connect(target)) as copy:
                live.backup(copy)
    except sqlite3.OperationalError as error:
        raise OSError(f"{source} cannot be copied: {error}") from error
    except sqlite3.DatabaseError:
        return False
    return True
