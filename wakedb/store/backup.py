"""A whole workspace as one file, and back. See docs/database.md."""

import shutil
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb

from wakedb import __version__
from wakedb.errors import InputError, WakedbError
from wakedb.store import _archive, _schema
from wakedb.store._database import FILE_NAME, Connection, Database
from wakedb.store._mirror import Mirror
from wakedb.store._moving import point_mlflow_at
from wakedb.store._store import workspace_path
from wakedb.store._swapping import swap_in

__all__ = ["Backup", "back_up", "restore"]


@dataclass(frozen=True, kw_only=True)
class Backup:
    """`own_entries` did not come with the catalogue. `set_aside` is where `restore` put the
    workspace that it replaced.
    """

    archive: Path
    workspace: Path
    created: str
    entries: int
    own_entries: int
    files: int
    unpacked_bytes: int
    set_aside: Path | None = None
    warnings: tuple[str, ...] = ()


def back_up(archive: Path | None = None, *, home: Path | None = None) -> Backup:
    """Write the workspace to a new file, or to a dated one in a folder. Others may go on working.

    The workspace is not upgraded or changed, and the file appears whole or not at all.
    """
    home, now = workspace_path(home), datetime.now(UTC)
    database, path = Database(home / FILE_NAME), _new_archive(archive, home, now)
    if not database.path.is_file():
        raise InputError(f"There is no workspace in {home}. Name yours with --home.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(".tmp", "wakedb-backup-", path.parent) as scratch:
        copy, draft = Path(scratch, "files"), Path(scratch, "archive")
        copy.mkdir()
        mirror = Mirror(home, copy)
        mirror.update()  # Most of the copying, before any writer is kept waiting.
        with database.reading() as connection:
            schema, entries, own = _counts(connection, database.path)
            restless = mirror.finish(database)
        files = sorted(filter(Path.is_file, copy.rglob("*")))
        sizes = {file.relative_to(copy).as_posix(): file.stat().st_size for file in files}
        sizes.pop(_archive.MANIFEST, None)  # Left by someone who unpacked a backup by hand.
        _archive.check_size(sizes, home)
        created = now.isoformat(timespec="seconds")
        manifest = _archive.Manifest(
            format=_archive.FORMAT, wakedb=__version__, schema=schema, created=created, files=sizes
        )
        _archive.pack(copy, manifest, draft)
        draft.rename(_new_archive(path, home, now))
    warnings = tuple(f"{file} kept changing, so its copy may be incomplete." for file in restless)
    return Backup(
        archive=path,
        workspace=home,
        entries=entries,
        own_entries=own,
        warnings=warnings,
        **_about(manifest),
    )


def restore(archive: Path, *, home: Path | None = None, replace: bool = False) -> Backup:
    """Make `home` the workspace that was backed up, wholly or not at all.

    A workspace that is there already needs `replace`, and is then kept beside the new one.
    """
    home, path = workspace_path(home), Path(archive).expanduser().absolute()
    if not path.is_file():
        raise InputError(f"There is no file {path}. Give one that `wakedb backup` wrote.")
    _is_occupied(home, replace=replace)
    home.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(".tmp", "wakedb-restore-", home.parent) as scratch:
        copy = Path(scratch, "files")
        copy.mkdir()
        manifest = _archive.unpack(path, copy)
        try:
            with Database(copy / FILE_NAME).reading() as connection:
                _, entries, own = _counts(connection, copy / FILE_NAME)
        except (WakedbError, duckdb.Error) as error:
            raise _archive.damaged(path, "this wakedb cannot open its database") from error
        aside = _install(copy, home, replace=replace)
    point_mlflow_at(home)
    return Backup(
        archive=path,
        workspace=home,
        entries=entries,
        own_entries=own,
        set_aside=aside,
        **_about(manifest),
    )


def _about(manifest: _archive.Manifest) -> dict[str, Any]:
    sizes = manifest.files.values()
    return {"created": str(manifest.created), "files": len(sizes), "unpacked_bytes": sum(sizes)}


def _new_archive(wanted: Path | None, home: Path, now: datetime) -> Path:
    path = Path(wanted or ".").expanduser().resolve()
    if path.is_dir():
        path /= f"wakedb-{now:%Y%m%d-%H%M%S}.zip"
    if path.is_relative_to(home):
        raise InputError(f"{path} would lie inside the workspace. Choose a place outside {home}.")
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name, or delete it first.")
    return path


def _counts(connection: Connection, path: Path) -> tuple[int, int, int]:
    """The schema's version, the entries, and those that are the user's own."""
    schema = _schema.pending_migrations(connection, path).start - 1
    query = "SELECT count(*), count(*) - count(shard) FROM entries"
    entries, own = connection.execute(query).fetchall()[0] if schema else (0, 0)
    return schema, entries, own


def _is_occupied(home: Path, *, replace: bool) -> bool:
    """Refuses a place that the backup may not take."""
    if not home.exists() or (home.is_dir() and not any(home.iterdir())):
        return False
    if not any((home / name).exists() for name in (FILE_NAME, "wakedb.stamp")):
        raise InputError(f"{home} is neither empty nor a workspace. Name a new folder with --home.")
    if not replace:
        raise InputError(
            f"There is a workspace in {home} already. Name a new folder with --home, or give "
            "--replace, which keeps the present one beside it."
        )
    return True


def _install(copy: Path, home: Path, *, replace: bool) -> Path | None:
    """Returns where the former workspace now is."""
    occupied = _is_occupied(home, replace=replace)
    try:
        if home.exists():
            shutil.copymode(home, copy)
        if occupied:
            return swap_in(copy, home)
        if home.exists():
            home.rmdir()
        copy.rename(home)
    except OSError as error:
        raise InputError(
            f"{home} cannot be replaced ({error.strerror}), as when it is a mount point or in use. "
            "Name a new folder with --home."
        ) from error
    return None
