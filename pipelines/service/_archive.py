"""A zip of hulls, wakes and their manifest, which can name no file outside itself."""

import lzma
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from pipelines.service._limits import LIMITS, Refusal
from wakedb.errors import InputError
from wakedb.formats.text import decode_text
from wakedb.store.manifest import find_manifest, read_manifest

_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


def check_archive(path: Path) -> None:
    """Reads only the list of contents. Python's zipfile unpacks no more than that states."""
    with _opened(path) as archive:
        _members(archive, path)


def unpack_manifest(path: Path, folder: Path) -> Path:
    """Returns the manifest, having checked that each file it lists came in the archive."""
    shutil.rmtree(folder, ignore_errors=True)
    with _opened(path) as archive:
        members = _members(archive, path)
        for name, member in members.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(member) as source, (folder / name).open("wb") as copy:
                shutil.copyfileobj(source, copy)
    manifest = find_manifest(folder / _manifest_folder(list(members), path))
    for row in read_manifest(manifest)[0]:
        for cell in filter(None, map(row.texts.get, ("hull", "wake"))):
            listed = Path(cell.replace("\\", "/"))
            if listed.anchor or ".." in listed.parts:
                raise InputError(
                    f"{row.place}: {cell} is not in the manifest's folder. Put the file there, "
                    "and give its path from the manifest."
                )
    return manifest


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except InputError:
        raise
    except (*_DAMAGE, ValueError, OSError) as error:
        raise InputError(
            f"{path}: this cannot be unpacked as a zip file ({error}). Zip the folder again."
        ) from error


def _members(archive: zipfile.ZipFile, path: Path) -> dict[PurePosixPath, zipfile.ZipInfo]:
    files = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
    size = sum(member.file_size for member in files)
    if size > LIMITS.unpacked_bytes or len(files) > LIMITS.unpacked_files:
        raise Refusal(
            413,
            f"{path.name} unpacks to {size / 1e6:,.0f} MB in {len(files):,} files. The limits are "
            f"{LIMITS.unpacked_bytes / 1e6:,.0f} MB and {LIMITS.unpacked_files:,} files: add it "
            "in parts, or with `wakedb add`.",
            "archive",
        )
    members = {}
    for member in files:
        name = PurePosixPath(_name(member).replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or not name.parts or ":" in name.parts[0][:2]:
            raise InputError(
                f"{path}: {str(name)!r} would unpack outside its folder. Zip it again."
            )
        if member.flag_bits & _ENCRYPTED:
            raise InputError(f"{path}: it needs a password. Zip the folder without one.")
        if name.parts[0] != "__MACOSX":
            members[name] = member
    _manifest_folder(list(members), path)
    return members


def _name(member: zipfile.ZipInfo) -> str:
    """Japanese Windows writes names in Shift-JIS, and macOS in UTF-8, without saying so."""
    if not member.flag_bits & _UTF8_NAME and not member.filename.isascii():
        with suppress(InputError, UnicodeError):
            raw = member.filename.encode("cp437")
            if (text := decode_text(raw, name="")) != raw.decode("cp1252", errors="replace"):
                return text
    return member.filename


def _manifest_folder(names: list[PurePosixPath], path: Path) -> PurePosixPath:
    folders = {name.parent for name in names if name.stem.lower() == "manifest"}
    top = [each for each in folders if not folders.intersection(each.parents)]
    if len(top) != 1:
        raise InputError(
            f"{path}: it needs one manifest.csv or manifest.xlsx, with a row for each hull and its "
            f"wake, and has {len(top) or 'none'}. `wakedb export` writes an example."
        )
    return top[0]
