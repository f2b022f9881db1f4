"""The IST standard propeller format.

After PROPGEOM and two lines of text come: diameter, hub diameter, blades and area ratio; the
numbers of radii and of stations; a row for each radius; and each section's offsets in turn.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wakedb.blade import MAX_RADII, MAX_STATIONS, Blade
from wakedb.errors import InputError
from wakedb.formats.blades._rows import Offsets, RadialRow
from wakedb.formats.tables import parse_number

_COLUMNS = ("radii", "chord", "pitch", "rake", "skew_deg", "thickness", "camber")


class IstFile(NamedTuple):
    diameter: float
    blades: int
    rows: list[RadialRow]
    sections: list[Offsets]


class _Line(NamedTuple):
    place: str
    numbers: list[float]


def is_ist(text: str) -> bool:
    return _keyword_line(text[:5000].split("\n")) is not None


def _keyword_line(lines: list[str]) -> int | None:
    marked = (re.match(r"""[\s"']*PROPGEOM\b""", line, re.IGNORECASE) for line in lines)
    return next((index for index, match in enumerate(marked) if match), None)


def parse_ist(text: str, *, name: str) -> IstFile:
    lines = _numeric_lines(text, name)
    if len(lines) < 2:
        raise InputError(f"{name}: the IST file ends within its header. Copy it again.")
    diameter, _, blades, _ = _expect(lines[0], (4,), "diameter, hub diameter, blades, area ratio")
    radii, stations = _expect(lines[1], (2,), "the numbers of radii and of stations")
    if diameter <= 0 or not blades.is_integer():
        raise InputError(
            f"{lines[0].place}: give a positive diameter and a whole number of blades."
        )
    if radii not in range(4, MAX_RADII + 1) or stations not in range(5, MAX_STATIONS + 1):
        raise InputError(
            f"{lines[1].place}: give 4 to {MAX_RADII} radii and 5 to {MAX_STATIONS} stations."
        )
    count, size = int(radii), int(stations)
    if len(lines) - 2 != count * (size + 1):
        raise InputError(
            f"{lines[1].place}: {count} radii of {size} stations need {count * (size + 1)} rows, "
            f"and {len(lines) - 2} follow. Check that the file is complete."
        )
    what = "r/R, c/D, P/D, rake/D, skew, t/c, f/c"
    rows = [
        RadialRow(line.place, dict(zip(_COLUMNS, _expect(line, (7,), what), strict=True)))
        for line in lines[2 : 2 + count]
    ]
    blocks = [lines[start : start + size] for start in range(2 + count, len(lines), size)]
    sections = [_section(block, row) for block, row in zip(blocks, rows, strict=True)]
    return IstFile(diameter, int(blades), rows, sections)


def _numeric_lines(text: str, name: str) -> list[_Line]:
    lines = text.split("\n")
    found: list[_Line] = []
    first, seen = (_keyword_line(lines) or 0) + 1, 0
    for number, line in enumerate(lines[first:], start=first + 1):
        content = re.split("[!#]", line)[0].strip()
        # A comma between digits marks decimals if something else parts the numbers.
        spaced = re.search(r"[\d\"][\s;]+[-+−\d.\"]", content)
        cells = [
            cell for cell in re.split(r"[\s;\"]+" if spaced else r"[\s;,\"]+", content) if cell
        ]
        values = [parse_number(cell.rstrip(",")) for cell in cells]
        numbers = [value for value in values if value is not None]
        seen += bool(cells)
        is_title = not found and (len(numbers) != 4 or None in values) and seen <= 5
        if not cells or is_title:
            continue
        if None in values:
            raise InputError(
                f"{name}, line {number}: {cells[values.index(None)][:40]!r} is not a finite "
                "number. Correct the value."
            )
        found.append(_Line(f"{name}, line {number}", numbers))
    return found


def _expect(line: _Line, counts: tuple[int, ...], what: str) -> list[float]:
    if len(line.numbers) not in counts:
        raise InputError(
            f"{line.place}: there are {len(line.numbers)} numbers, where the IST format has "
            f"{counts[0]}: {what}. Correct the line."
        )
    return line.numbers


def _section(block: list[_Line], row: RadialRow) -> Offsets:
    what, width = "x/c, back/c, face/c", 4 if len(block[0].numbers) == 4 else 3
    columns = np.transpose([_expect(line, (width,), what) for line in block])
    if width == 3:
        return Offsets(block[0].place, row.values["radii"], *columns)
    # Here back and face each have their own stations.
    back_at, back, face_at, face = columns
    stations = np.concatenate([[0], np.clip(back_at + face_at, 0, 2)[1:-1] / 2, [1]])
    back, face = (
        np.interp(np.sqrt(stations), np.sqrt(np.maximum(at, 0)), side)
        for at, side in ((back_at, back), (face_at, face))
    )
    return Offsets(block[0].place, row.values["radii"], stations, back, face)


def write_ist(blade: Blade, path: Path | str, *, diameter: float) -> None:
    """`diameter` is in metres. The format has total rake, and no place for the hand."""
    stations = blade.shapes.stations
    camber, thickness = blade.ordinates(blade.radii, stations)
    columns = {name: getattr(blade, name) for name in _COLUMNS}
    columns["rake"] = blade.rake + blade.pitch * blade.skew_deg / 360
    offsets = np.broadcast_arrays(stations, camber + thickness / 2, camber - thickness / 2)
    rows = [*np.transpose(list(columns.values())), *np.stack(offsets, axis=-1).reshape(-1, 3)]
    lines = [
        "PROPGEOM",
        "propeller",
        f"Written by wakedb; {blade.hand}-handed",
        f"{diameter:.8g} {diameter * blade.hub_ratio:.8g} {blade.count} {blade.area_ratio:.4f}",
        f"{len(blade.radii)} {len(stations)}",
        *(" ".join(f"{value:z11.8f}" for value in row) for row in rows),
    ]
    Path(path).write_text("\n".join(lines) + "\n", encoding="ascii")
