"""Radial tables and tables of section offsets, as CSV or sheets."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wakedb.blade import LIMITS, MAX_RADII, Blade
from wakedb.errors import InputError
from wakedb.formats.blades._rows import Offsets, RadialRow
from wakedb.formats.tables import Row, Table, parse_heading, parse_number, units_below, write_csv

# Headings, in lower case without punctuation, with the field each fills and its factor.
_RADIAL = {
    **dict.fromkeys(("rr", "rr0", "radiusratio"), ("radii", 1.0)),
    **dict.fromkeys(("cd", "chordd"), ("chord", 1.0)),
    **dict.fromkeys(("cr", "chordr"), ("chord", 0.5)),
    **dict.fromkeys(("pd", "pitchd", "pitchratio"), ("pitch", 1.0)),
    **dict.fromkeys(("tc", "t0c", "tmaxc", "thicknessc"), ("thickness", 1.0)),
    **dict.fromkeys(("fc", "f0c", "fmaxc", "camberc"), ("camber", 1.0)),
    **dict.fromkeys(("td", "t0d", "tmaxd"), ("thickness_D", 1.0)),
    **dict.fromkeys(("fd", "f0d", "fmaxd"), ("camber_D", 1.0)),
    **dict.fromkeys(("skew", "skewdeg", "skewangle"), ("skew_deg", 1.0)),
    "raked": ("rake", 1.0),
    "raker": ("rake", 0.5),
}
_OFFSETS = {
    **dict.fromkeys(("rr", "rr0", "radiusratio"), ("radii", 1.0)),
    **dict.fromkeys(("xc", "sc"), ("station", 1.0)),
    **dict.fromkeys(("ybackc", "backc"), ("back", 1.0)),
    **dict.fromkeys(("yfacec", "facec"), ("face", 1.0)),
}
_SECTION_COLUMNS = ("r_R", "x_c", "y_back_c", "y_face_c")
_PLAIN_UNITS = ("", "-", "1", "deg", "deg.", "degree", "degrees", "°")
_SCALED_UNITS = ("%", "pct", "percent", "rad", "radian", "radians", "mm")
_NEEDED = "It needs r_R, c_D, P_D, t_c and f_c, and may have skew_deg and rake_D."


class _Header(NamedTuple):
    row: Row
    columns: dict[str, tuple[int, float]]  # Each field's column and factor.


def has_radial_header(table: Table) -> bool:
    return _find_header(table, _RADIAL) is not None


def has_offsets_header(table: Table) -> bool:
    return _find_header(table, _OFFSETS) is not None


def radial_rows(table: Table, notes: list[str]) -> list[RadialRow]:
    header = _find_header(table, _RADIAL)
    if header is None:
        raise InputError(f"{table.place()}: no header row of a blade table was found. {_NEEDED}")
    given = {name.removesuffix("_D") for name in header.columns}
    if missing := [LIMITS[name][0] for name in list(LIMITS)[:5] if name not in given]:
        raise InputError(
            f"{table.place(header.row)}: the header lacks {', '.join(missing)}. {_NEEDED}"
        )
    if len(table.rows) > 2 * MAX_RADII:
        raise InputError(f"{table.place()}: a blade takes at most {MAX_RADII} radii. Give fewer.")
    _drop_empty_options(table, header)
    rows = list(_numbers(table, header))
    _check_unused(table, header, [row for row, _ in rows], notes)
    found = [RadialRow(table.place(row), values) for row, values in rows]
    for name in ("thickness", "camber"):
        _put_over_chord(found, name)
    return found


def _drop_empty_options(table: Table, header: _Header) -> None:
    below = [row for row in table.rows if row.line > header.row.line]
    for name in {"skew_deg", "rake"} & header.columns.keys():
        if not any(row.cell(header.columns[name][0]) for row in below):
            del header.columns[name]


def _put_over_chord(rows: list[RadialRow], name: str) -> None:
    """A tip without chord takes its neighbour's ratio."""
    ratio = 0.0
    for _, values in sorted(rows, key=lambda row: row.values["radii"]):
        if (size := values.pop(f"{name}_D", None)) is not None:
            ratio = size / values["chord"] if values["chord"] else ratio
            values.setdefault(name, ratio)


def offsets(table: Table) -> list[Offsets]:
    header = _find_header(table, _OFFSETS)
    if header is None or len(header.columns) < 4:
        raise InputError(
            f"{table.place()}: section offsets need the columns {', '.join(_SECTION_COLUMNS)}."
        )
    places: dict[float, str] = {}
    points = defaultdict(list)
    for row, values in _numbers(table, header):
        places.setdefault(values["radii"], table.place(row))
        points[values["radii"]].append([values[name] for name in ("station", "back", "face")])
    if not places or len(places) > MAX_RADII or not all(0 < radius <= 1 for radius in places):
        raise InputError(f"{table.place()}: give 1 to {MAX_RADII} sections, at r/R up to 1.")
    return [Offsets(places[at], at, *np.transpose(points[at])) for at in places]


def _find_header(table: Table, known: Mapping[str, tuple[str, float]]) -> _Header | None:
    for row in (*table.rows[:50], *table.comments[:50]):
        units = units_below(table, row)
        matches = [
            (match, column)
            for column, cell in enumerate(row.cells)
            if (match := _match(cell, known, units.get(column, "")))
        ]
        if len(matches) < 3:
            continue
        columns = {name: (column, factor) for (name, factor), column in matches}
        if len(columns) < len(matches):
            raise InputError(f"{table.place(row)}: two columns give the same quantity. Keep one.")
        return _Header(row, columns)
    return None


def _match(
    cell: str, known: Mapping[str, tuple[str, float]], unit_below: str
) -> tuple[str, float] | None:
    name, unit = parse_heading(cell)
    unit = unit or (unit_below if unit_below in _SCALED_UNITS else "")
    match = known.get(re.sub(r"\W", "", name))
    if match is None or unit in _PLAIN_UNITS:
        return match
    if match[0] == "skew_deg":
        return (match[0], 180 / np.pi) if unit.startswith("rad") else None
    return (match[0], match[1] / 100) if unit in ("%", "pct", "percent") else None


def _numbers(table: Table, header: _Header) -> Iterator[tuple[Row, dict[str, float]]]:
    rows = [
        row for row in table.rows if row.line > header.row.line and row.cells != header.row.cells
    ]
    numeric = [index for index, row in enumerate(rows) if _count_numbers(row) > 1]
    if numeric and table.ends_mid_line and rows[-1].width < rows[numeric[0]].width:
        numeric += [len(rows) - 1] * _count_numbers(rows[-1])
    # Rows of units or remarks may come before and after the numbers, but not among them.
    for row in rows[numeric[0] : numeric[-1] + 1] if numeric else []:
        if len(row.cells) > header.row.width or (table.spaced and row.width != header.row.width):
            raise InputError(
                f"{table.place(row)}: {row.width} values stand under {header.row.width} headings. "
                "Give one for each, and do not use the same mark for decimals and columns."
            )
        yield row, {
            name: factor * table.number(row, column, what=header.row.cell(column))
            for name, (column, factor) in header.columns.items()
        }  # fmt: skip


def _count_numbers(row: Row) -> int:
    return sum(parse_number(cell) is not None for cell in row.cells)


def _check_unused(table: Table, header: _Header, rows: list[Row], notes: list[str]) -> None:
    used = {column for column, _ in header.columns.values()}
    for column, heading in enumerate(header.row.cells):
        if column in used or not heading:
            continue
        shaping = [name for name in ("skew_deg", "rake") if name[:4] in heading.casefold()]
        matters = any(parse_number(row.cell(column)) for row in rows)
        if matters and any(name not in header.columns for name in shaping):
            raise InputError(
                f"{table.place(header.row)}: the unit of {heading[:40]!r} is not clear. "
                "Give skew as skew_deg, and rake over the diameter as rake_D."
            )
        notes.append(f"The column {heading[:40]!r} is not used.")


def write_table(blade: Blade, path: Path | str) -> None:
    """The radial table. Its rake is the generator line's."""
    columns = np.transpose([getattr(blade, name) for name in LIMITS])
    write_csv(path, [column for column, _, _ in LIMITS.values()], columns.round(8).tolist())


def write_sections(blade: Blade, path: Path | str) -> None:
    """Back and face over the chord, at the blade's own radii and stations."""
    stations = blade.shapes.stations
    camber, thickness = blade.ordinates(blade.radii, stations)
    columns = blade.radii[:, None], stations, camber + thickness / 2, camber - thickness / 2
    rows = np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, 4)
    write_csv(path, _SECTION_COLUMNS, rows.round(8).tolist())
