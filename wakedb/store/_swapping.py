"""Putting one folder in another's place."""

import ctypes
import itertools
import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from wakedb.errors import WakedbError
from wakedb.store._database import FILE_NAME, BusyError, Database

_CURRENT_FOLDER = -100  # Linux's AT_FDCWD.
_EXCHANGE = 2  # Linux's RENAME_EXCHANGE, and macOS's RENAME_SWAP.


def swap_in(new: Path, home: Path) -> Path:
    """Put `new` in the place of the workspace `home`, and say where that has gone.

    It is one step where the system allows, so that even a kill never leaves `home` missing.
    """
    names = (home.with_name(f"{home.name}.before-restore-{n}") for n in itertools.count(1))
    aside = next(name for name in names if not name.exists())
    with _undisturbed(home):
        new.rename(aside)
        if _exchanged(os.fsencode(aside), os.fsencode(home)):
            return aside
        aside.rename(new)
        home.rename(aside)
        try:
            new.rename(home)
        except BaseException:
            aside.rename(home)
            raise
    return aside


@contextmanager
def _undisturbed(home: Path) -> Iterator[None]:
    """Waits for the database's writer, and refuses a workspace that a long task has locked."""
    with ExitStack() as held:
        for lock in home.glob("*/lock"):
            connection = held.enter_context(closing(sqlite3.connect(lock, timeout=0)))
            try:
                connection.execute("BEGIN EXCLUSIVE")
            except sqlite3.DatabaseError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    raise WakedbError(
                        f"A service or a training is running in {home}. Stop it, and try again."
                    ) from error
        try:
            held.enter_context(Database(home / FILE_NAME).reading())
        except BusyError:
            raise
        except WakedbError:
            pass  # A damaged database has no writer, and is the usual reason to restore.
        if sys.platform == "win32":  # There a folder with open files cannot be renamed.
            held.close()
        yield


def _exchanged(first: bytes, second: bytes) -> bool:
    with suppress(AttributeError):  # An old C library.
        if sys.platform == "linux":
            rename = ctypes.CDLL(None).renameat2
            return not rename(_CURRENT_FOLDER, first, _CURRENT_FOLDER, second, _EXCHANGE)
        if sys.platform == "darwin":
            return not ctypes.CDLL(None).renamex_np(first, second, _EXCHANGE)
    return False
