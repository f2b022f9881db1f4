"""The table that lists a folder's hulls and wakes, one entry a row."""

import difflib
from dataclasses import dataclass
from pathlib import Path

from wakedb.errors import InputError
from wakedb.formats.cells import clean
from wakedb.formats.tables import Row, Table, parse_heading, parse_number, read_tables

__all__ = ["DERIVED_COLUMNS", "MAX_ROWS", "ManifestRow", "find_manifest", "read_manifest"]

MAX_ROWS = 10_000
# An export lists these for the reader; adding works them out again.
DERIVED_COLUMNS = ("moulded_beam_m", "volume_m3", "block_coefficient", "mean_axial", "provenance")

_TEXTS = ("hull", "wake", "id", "name", "family", "ship_type", "source", "notes", "bow", "up")
_LENGTHS = ("lpp", "draught", "beam", "diameter", "shaft_height", "propeller_x", "wake_diameter")
_PLAIN_NUMBERS = ("reynolds", "scale", "ct", "form_factor", "one_minus_t", "one_minus_wt")
_IN_FILE_UNITS = ("ap", "centreplane")
_SYNONYMS = {
    "hullfile": "hull",
    "wakefile": "wake",
    "draft": "draught",
    "propellerdiameter": "diameter",
    "re": "reynolds",
    "reynoldsnumber": "reynolds",
    "1+k": "form_factor",
    "1t": "one_minus_t",
    "1wt": "one_minus_wt",
}
_COLUMNS = _SYNONYMS | {
    name.replace("_", ""): name
    for name in (*_TEXTS, "sheet", *_LENGTHS, *_PLAIN_NUMBERS, *_IN_FILE_UNITS, "wake_speed")
}
_UNITS = {
    **{name: {"m": 1.0, "cm": 100.0, "mm": 1000.0} for name in _LENGTHS},
    **{name: {"1": 1.0} for name in _PLAIN_NUMBERS},
    "wake_speed": {"m/s": 1.0, "m_s": 1.0},
}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@dataclass(frozen=True, kw_only=True)
class ManifestRow:
    """The filled cells by column, in SI. `others` are those of columns that mean nothing here."""

    place: str
    texts: dict[str, str]
    numbers: dict[str, float]
    others: dict[str, str]


def find_manifest(folder: Path) -> Path:
    found = sorted(
        path
        for path in folder.iterdir()
        if path.stem.lower() == "manifest" and path.suffix.lower() in _SUFFIXES
    )
    if len(found) > 1:
        names = " and ".join(path.name for path in found)
        raise InputError(f"{folder}: it holds {names}. Give the one to use in place of the folder.")
    if not found:
        raise InputError(
            f"{folder}: there is no manifest.csv or manifest.xlsx in it. Write one with the "
            "columns hull, wake, lpp, draught, diameter, shaft_height, propeller_x, reynolds "
            "and source, and a row for each hull."
        )
    return found[0]


def _column(heading: str) -> str | None:
    return _COLUMNS.get(parse_heading(heading).name.replace("-", ""))


def _header(path: Path) -> tuple[Table, Row]:
    """Titles may stand above it, and other sheets beside it."""
    found = []
    for table in read_tables(path):
        rows = (*table.rows[:50], *table.comments[:50])
        headers = [row for row in rows if {"hull", "wake"} <= set(map(_column, row.cells))]
        found += [(table, header) for header in headers[:1]]
    if len(found) > 1:
        raise InputError(f"{path}: several sheets list hulls and wakes. Keep them on one sheet.")
    if not found:
        raise InputError(
            f"{path}: this is not a manifest, which has a header row with the columns hull and "
            "wake. To add one hull, give its file and then its wake's file."
        )
    return found[0]


def _check_header(table: Table, header: Row) -> None:
    seen = set()
    for heading in filter(None, header.cells):
        name = _column(heading) or heading
        if name in seen:
            raise InputError(f"{table.place(header)}: there are two {name} columns. Remove one.")
        seen.add(name)


def _is_unit_row(row: Row, columns: list[str | None]) -> bool:
    file = row.cell(columns.index("hull")).strip("()[] ").lower()
    cells = [cell for cell in row.cells if cell != "1"]
    return file in ("", "-", "file", "unit", "units") and all(
        parse_number(c) is None for c in cells
    )


def _per_si_unit(name: str, unit: str, place: str) -> float:
    unit = clean(unit).strip("()[] ").lower()
    if unit in ("", "-") or name not in _UNITS:
        return 1.0
    if unit not in _UNITS[name]:
        wanted = "no unit" if name in _PLAIN_NUMBERS else next(iter(_UNITS[name]))
        raise InputError(f"{place}: {name} is in {unit!r}. Give it with {wanted}.")
    return _UNITS[name][unit]


def _check_width(table: Table, header: Row, row: Row) -> None:
    if len(row.cells) > header.width:
        raise InputError(
            f"{table.place(row)}: there are more cells than headings. Put quotes round any text "
            "or number that holds the separator."
        )
    if table.ends_mid_line and row is table.rows[-1] and row.width < len(header.cells):
        raise InputError(
            f"{table.place(row)}: the file stops in the middle of this row. Copy it again, or "
            "end the line if the row is complete."
        )


def _read_row(
    table: Table, header: Row, row: Row, columns: list[str | None], units: list[str]
) -> ManifestRow:
    _check_width(table, header, row)
    read = ManifestRow(place=table.place(row), texts={}, numbers={}, others={})
    for at, (name, cell) in enumerate(zip(columns, row.cells, strict=False)):
        if not cell or cell == "-":
            continue
        if name is None:
            if header.cell(at) not in ("", *DERIVED_COLUMNS):
                read.others[header.cell(at)] = cell
        elif name in (*_TEXTS, "sheet"):
            # A leading apostrophe is how a spreadsheet is told that this is no formula.
            guarded = cell[0] == "'" and clean(cell[1:]).startswith(("=", "+", "-", "@"))
            read.texts[name] = cell[1:] if guarded else cell
        else:
            divisor = _per_si_unit(name, units[at], table.place(header))
            read.numbers[name] = table.number(row, at, what=name) / divisor
    return read


def read_manifest(path: Path) -> tuple[list[ManifestRow], list[str]]:
    """The rows, and warnings about what was not understood."""
    table, header = _header(path)
    _check_header(table, header)
    columns = [_column(heading) for heading in header.cells]
    units = [parse_heading(heading).unit for heading in header.cells]
    body = [row for row in table.rows if row.line > header.line]
    if body and _is_unit_row(body[0], columns):
        units = [unit or body[0].cell(at) for at, unit in enumerate(units)]
        del body[0]
    if not body:
        raise InputError(f"{table.place()}: there is no row under the header. List the hulls.")
    if len(body) > MAX_ROWS:
        raise InputError(f"{table.place()}: there are over {MAX_ROWS:,} rows. Add them in parts.")
    rows = [_read_row(table, header, row, columns, units) for row in body]

    warnings = [
        f"{table.place(row)}: left out as a comment."
        for row in table.comments
        if row.line > header.line and len(row.cells) > 2
    ]
    for heading in dict.fromkeys(heading for row in rows for heading in row.others):
        alike = difflib.get_close_matches(parse_heading(heading).name, _COLUMNS, 1, 0.8)
        hint = f" If it is {_COLUMNS[alike[0]]}, correct the heading." if alike else ""
        warnings.append(f"{table.place(header)}: column {heading!r} is kept only as a note.{hint}")
    return rows, [*table.notes, *warnings]
