"""A backup's file: a ZIP of the workspace's files, and a manifest that lists them."""

import json
import os
import shutil
import zipfile
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path

from wakedb.errors import InputError
from wakedb.store import _schema
from wakedb.store._database import FILE_NAME

MANIFEST = "wakedb-backup.json"
FORMAT = 1
MOST_BYTES = 200 * 10**9
MOST_FILES = 1_000_000
_LONGEST_MANIFEST = 200 * 10**6
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """`files` gives each file's size in bytes."""

    format: int
    wakedb: str
    schema: int
    created: str
    files: dict[str, int]


def check_size(files: dict[str, int], place: Path) -> None:
    if len(files) > MOST_FILES or sum(files.values()) > MOST_BYTES:
        raise InputError(
            f"{place} holds {len(files):,} files of {sum(files.values()) / 1e9:,.1f} GB. A backup "
            f"may hold {MOST_FILES:,} files and {MOST_BYTES / 1e9:g} GB. Copy the folder instead."
        )


def pack(folder: Path, manifest: Manifest, path: Path) -> None:
    with path.open("xb") as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
            for name in manifest.files:
                try:
                    archive.write(folder / name, name)
                except UnicodeError as error:
                    raise InputError(
                        f"The workspace has a file whose name is not text, {name!a}. Rename it."
                    ) from error
        file.flush()
        os.fsync(file.fileno())


def unpack(path: Path, folder: Path) -> Manifest:
    """Checks all that it can first, and each file's checksum as it goes. Makes only plain files."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _manifest(archive, path)
            _check_members(archive, manifest, path, folder)
            for name in manifest.files:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(name) as packed, (folder / name).open("xb") as file:
                    shutil.copyfileobj(packed, file)
                    file.flush()
                    os.fsync(file.fileno())
    except InputError:
        raise
    except (*_DAMAGE, FileExistsError, NotADirectoryError) as error:
        raise damaged(path, str(error)) from error
    return manifest


def damaged(path: Path, reason: str) -> InputError:
    return InputError(
        f"{path} is cut short, damaged or no wakedb backup ({reason}). Nothing was changed. "
        "Copy it again, or use another file that `wakedb backup` wrote."
    )


def _manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise damaged(path, f"it has no {MANIFEST}")
    if archive.getinfo(MANIFEST).file_size > _LONGEST_MANIFEST:
        raise damaged(path, f"its {MANIFEST} is too long")
    try:
        saved = json.loads(archive.read(MANIFEST))
        if saved["format"] > FORMAT or saved["schema"] > len(_schema.MIGRATIONS):
            raise InputError(
                f"{path} was written by a newer wakedb ({str(saved.get('wakedb'))[:40]!r}). "
                "Upgrade wakedb, and restore it again."
            )
        return Manifest(**saved)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise damaged(path, f"its {MANIFEST} cannot be read") from error


def _check_members(archive: zipfile.ZipFile, manifest: Manifest, path: Path, folder: Path) -> None:
    sizes = {each.filename: each.file_size for each in archive.infolist() if not each.is_dir()}
    del sizes[MANIFEST]
    check_size(sizes, path)
    for name in sizes:
        if {"", ".", ".."} & set(name.split("/")) or folder not in (
            folder / name
        ).resolve().parents:
            raise damaged(path, f"{name!r} would lie outside the workspace")
    if sizes != manifest.files or FILE_NAME not in sizes:
        raise damaged(path, "its files are not those that it lists, or lack the database")
    if (needed := sum(sizes.values())) > (free := shutil.disk_usage(folder).free):
        raise InputError(
            f"{path} unpacks to {needed / 1e6:,.0f} MB, and {folder.parent} has {free / 1e6:,.0f} "
            "MB free. Make room, or choose another workspace with --home."
        )
