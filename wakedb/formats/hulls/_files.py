"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from pathlib import Path

from wakedb.errors import InputError
from wakedb.formats import tables
from wakedb.formats.hulls import _obj, _plot3d, _stl
from wakedb.formats.hulls._cad import read_cad
from wakedb.formats.hulls._cad_text import parse_cad
from wakedb.formats.hulls._offsets import read_offsets
from wakedb.formats.hulls._options import HullOptions, Notes, UnusableError
from wakedb.formats.hulls._source import Source
from wakedb.formats.text import Decoded, decode, read_bytes

MAX_HULL_BYTES = 300_000_000
_HEAD = 200_000
_REMEDY = "Export the hull as STL, OBJ, IGES, STEP, a PLOT3D grid or a table of offsets."
_CAD_SUFFIXES = {".igs": "IGES", ".iges": "IGES", ".stp": "STEP", ".step": "STEP"}
_UNSUPPORTED = {
    "Rhino 3DM": rb"\A3D Geometry File Format",
    "PLY": rb"\Aply\s+format ",
    "VTK": rb"\A# vtk DataFile|<VTKFile",
    "glTF": rb"\AglTF",
    "DXF": rb"\A\s*0\s+SECTION\s",
    "Parasolid": rb"\A\*\*ABCDEFGHIJ",
    "OFF": rb"\AOFF\s+\d",
}


def read_source(path: Path, options: HullOptions, notes: Notes) -> Source:
    data = read_bytes(path, max_bytes=MAX_HULL_BYTES)
    if _stl.is_binary_stl(data):
        return _stl.read_binary_stl(data, notes)
    if cad := parse_cad(data, name=str(path)):
        return read_cad(cad, notes)
    for kind, signature in _UNSUPPORTED.items():
        if re.search(signature, data[:1000].removeprefix(b"\xef\xbb\xbf")):
            raise UnusableError(f"{kind} files are not supported. {_REMEDY}")
    if tables.is_workbook(data):
        _check_table_size(data)
        return read_offsets(tables.parse_workbook(data, name=str(path)), options, notes)
    if b"\0" in data[:16] and (source := _plot3d.read_binary_plot3d(data, notes)):
        return source
    text, doubts = _decode(data, path)
    notes.lines += doubts
    head = text[:_HEAD]
    if _stl.is_ascii_stl(head):
        return _stl.read_ascii_stl(text, notes)
    if _obj.is_obj(head):
        return _obj.read_obj(text, notes)
    if _suffix(path) not in (".csv", ".tsv"):
        if _plot3d.is_ascii_plot3d(head):
            return _plot3d.read_ascii_plot3d(text, notes)
        if source := _plot3d.read_titled_plot3d(text, notes):
            return source
    if _suffix(path) in _CAD_SUFFIXES:
        raise UnusableError(
            f"it does not start as {_CAD_SUFFIXES[_suffix(path)]} text does. It is damaged, "
            "compressed or of another kind: export it again."
        )
    if _suffix(path) in (".stl", ".obj") and not re.search(r"\d[,;\t]", head):
        kind = _suffix(path)[1:].upper()
        raise UnusableError(f"it holds no {kind} surface, or is cut short. {_REMEDY}")
    _check_table_size(data)
    return read_offsets([tables.parse_table(text, name=str(path))], options, notes)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _decode(data: bytes, path: Path) -> Decoded:
    try:
        return decode(data, name=str(path))
    except InputError as error:
        known = re.search(r"this is (an? .*?), not text", str(error))
        if known and "STL" not in known[1]:
            raise UnusableError(f"this is {known[1]}, not a hull. {_REMEDY}") from None
        if "not text" not in str(error):
            raise
        if known or _suffix(path) == ".stl" or data.startswith(b"solid"):
            raise UnusableError(_stl.describe_damage(data)) from None
        raise UnusableError(
            f"these binary data are not a whole STL or PLOT3D file. It is cut short or of another "
            f"kind. {_REMEDY}"
        ) from None


def _check_table_size(data: bytes) -> None:
    if len(data) > tables.MAX_TABLE_BYTES:
        raise UnusableError(
            f"it is no mesh, and over the limit of {tables.MAX_TABLE_BYTES / 1e6:g} MB "
            f"for a table. {_REMEDY}"
        )
