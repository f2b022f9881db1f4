"""What IGES and STEP files say without a CAD kernel: their unit, and whether they are whole."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass

from wakedb.formats.hulls._options import UnusableError
from wakedb.formats.text import decode_text

_METRES = {
    "metres": 1.0,
    "centimetres": 1e-2,
    "millimetres": 1e-3,
    "feet": 0.3048,
    "inches": 0.0254,
}
_UNIT_NAMES = {
    **dict.fromkeys(("M", "METRE", "METER"), "metres"),
    **dict.fromkeys(("CM", "CENTIMETRE", "CENTIMETER"), "centimetres"),
    **dict.fromkeys(("MM", "MILLIMETRE", "MILLIMETER"), "millimetres"),
    **dict.fromkeys(("FT", "FOOT", "FEET"), "feet"),
    **dict.fromkeys(("IN", "INCH"), "inches"),
}
_IGES_UNIT_FLAGS = {"": "IN", "1": "IN", "2": "MM", "4": "FT", "6": "M", "10": "CM"}
_IGES_TRIMMED = (b"143", b"144", b"510")
_IGES_SURFACES = (b"114", b"118", b"120", b"122", b"128", b"140")
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


@dataclass(frozen=True, kw_only=True)
class CadFile:
    """`data` is tidied for the kernel. `unit` is a name and its metres, if it is a usual one."""

    format: str
    data: bytes
    unit: tuple[str, float] | None
    faces: int  # At least this many.
    hidden: int = 0


def parse_cad(data: bytes, *, name: str) -> CadFile | None:
    """None if it is neither IGES nor STEP."""
    head = data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if re.match(rb"\s*(?:/\*.*?\*/\s*)?ISO-10303-21\s*;", head, re.DOTALL):
        return _step(decode_text(data, name=name))
    if re.match(rb"[\r\n]*[^\r\n]{72,220}?[SG][ 0]{6}1(?![\d.,])", head):
        if data.startswith(_WIDE_MARKS) or b"\0" in data[:2]:
            data = decode_text(data, name=name).encode()
        return _iges(data.removeprefix(codecs.BOM_UTF8))
    return None


def _unit(name: str) -> tuple[str, float] | None:
    known = _UNIT_NAMES.get(name.strip().upper())
    return (known, _METRES[known]) if known else None


def _step(text: str) -> CadFile:
    if "END-ISO-10303-21" not in text:
        raise UnusableError(
            "the STEP file stops without 'END-ISO-10303-21', so it is cut short. "
            "Export or copy it again."
        )
    if re.search(r"(?:DOCUMENT_FILE|WITH_ASSOCIATED_DOCUMENTS)\s*\(", text):
        raise UnusableError(
            "the STEP assembly keeps parts in other files. Export it as one file, or give the "
            "hull's own file."
        )
    faces = len(re.findall(r"=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(", text))
    return CadFile(
        format="STEP", data=f"{text.strip()}\n".encode(), unit=_step_unit(text), faces=faces
    )


def _step_unit(text: str) -> tuple[str, float] | None:
    """The length unit that most of its parts are drawn in."""
    names = {}
    for number, body in re.findall(r"#(\d+)\s*=\s*\(([^;]{0,200}LENGTH_UNIT[^;]{0,200});", text):
        if named := re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'([^']*)'", body):
            names[number] = named[1]
        elif metric := re.search(r"SI_UNIT\s*\(\s*(?:\.(\w+)\.)?", body):
            names[number] = f"{metric[1] or ''}METRE"
    contexts = " ".join(re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]{0,200})", text))
    used = Counter(names[number] for number in re.findall(r"\d+", contexts) if number in names)
    return _unit(used.most_common(1)[0][0]) if used else None


def _iges(data: bytes) -> CadFile:
    lines = [line.rstrip() for line in data.rstrip(b"\x1a\0").splitlines() if line.strip()]
    if len(lines) == 1:  # Records of fixed length need no line ends.
        lines = [lines[0][at : at + 80] for at in range(0, len(lines[0]), 80)]
    # Saving as UTF-8 moves the columns of a line with a name in it.
    lines = [line if len(line) == 80 else _in_columns(line) for line in lines]
    if lines[-1][72:73] != b"T":
        raise UnusableError(
            "the IGES file stops without its closing 'T' line, so it is cut short. "
            "Export or copy it again."
        )
    directory = [line for line in lines if line[72:73] == b"D"][::2]
    entities = [(line[:8].strip(), line[64:68].replace(b" ", b"0")) for line in directory]
    # The status says in two digits each whether it is hidden, and whether it is part of another.
    free = [(kind, status) for kind, status in entities if status[2:] == b"00"]
    settings = _iges_settings(b"".join(line[:72] for line in lines if line[72:73] == b"G"))
    flag, unit_name = settings[13:15]
    return CadFile(
        format="IGES",
        data=b"\n".join([*lines, b""]),
        unit=_unit(unit_name if flag == "3" else _IGES_UNIT_FLAGS.get(flag, "")),
        faces=max(
            sum(kind in _IGES_TRIMMED for kind, _ in entities),
            sum(kind in _IGES_SURFACES for kind, _ in free),
        ),
        hidden=sum(
            kind in (*_IGES_TRIMMED, *_IGES_SURFACES) and status == b"0100" for kind, status in free
        ),
    )


def _in_columns(line: bytes) -> bytes:
    text = line.decode(errors="replace").encode("ascii", errors="replace")
    return text[:-8][:72].ljust(72) + text[-8:] if re.search(rb"[SG][ \d]{7}$", text) else text


def _iges_settings(section: bytes) -> list[str]:
    """The first 15 global parameters. Text is written as its length, H, and the characters."""
    text = section[:20_000].decode("latin-1").lstrip()
    comma = text[2] if text.startswith("1H") and len(text) > 2 else ","
    values = []
    for _ in range(15):
        word = ""
        if counted := re.match(r" *(\d{1,5})H", text):
            end = counted.end() + int(counted[1])
            word, text = text[counted.end() : end], text[end:]
        rest, _, text = text.partition(comma)
        values.append(word or rest.strip())
    return values
