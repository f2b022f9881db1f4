"""A user's own prescription, from CSV, other delimited text or xlsx."""

from pathlib import Path
from typing import NamedTuple

from solvers.propeller.design import Condition, Kind, Prescription, SectionAim
from wakedb.errors import InputError
from wakedb.formats.tables import (
    Header,
    Row,
    Table,
    data_rows,
    find_header,
    read_tables,
)

_MAX_BYTES = 1_000_000
_MAX_ROWS = 2000
_MAX_RADII = 30
_HEADINGS = {
    "r_R": "rr|radius",
    "x_c": "[xl]c",
    "back": "(cpcpv)?back|backcpcpv",
    "gradient": "(back)?gradient",
    "face": "(cpcpv)?face|facecpcpv",
}
_BLANKS = ("", "-", "–", "—", "n/a", "na")
_PER_CENT = ("%", "pct", "percent")


class PrescriptionReading(NamedTuple):
    prescription: Prescription
    notes: tuple[str, ...]


def read_prescription(path: Path | str) -> PrescriptionReading:
    """Columns `x_c`, any of `back`, `gradient` and `face`, and `r_R` if radii differ."""
    tables = read_tables(path, max_bytes=_MAX_BYTES)
    headed = [(table, header) for table in tables if (header := _header(table))]
    if not headed:
        raise InputError(
            f"{path}: no header row names x_c with back, gradient or face, which hold Cp/Cpv "
            "and its derivative by x/c. Add one above the numbers."
        )
    if len(headed) > 1:
        raise InputError(f"{path}: {len(headed)} sheets hold a prescription. Keep one.")
    table, header = headed[0]
    if len(table.rows) > _MAX_ROWS:
        raise InputError(f"{table.place()}: over {_MAX_ROWS} rows. Give fewer points.")
    rows, notes = data_rows(table, header, blanks=True)
    used = header.columns.values()
    if unused := [c[:40] for at, c in enumerate(header.row.cells) if c and at not in used]:
        notes.insert(0, f"{table.place(header.row)}: not used: {', '.join(unused[:9])}.")
    has_radii = "r_R" in header.columns
    by_radius: dict[float, list[Condition]] = {}
    for row in rows:
        radius = _number(table, header, row, "r_R") if has_radii else 0.0
        by_radius.setdefault(radius, []).extend(_conditions(table, header, row))
    return PrescriptionReading(_prescription(table, by_radius, has_radii), tuple(notes))


def _header(table: Table) -> Header | None:
    return find_header(table, _HEADINGS, accept=lambda names: "x_c" in names and names & set(Kind))


def _number(table: Table, header: Header, row: Row, name: str) -> float:
    value = table.number(row, header.columns[name], what=name)
    return round(value / (100 if header.units[name] in _PER_CENT else 1), 9)


def _conditions(table: Table, header: Header, row: Row) -> list[Condition]:
    fraction, columns = _number(table, header, row, "x_c"), header.columns
    kinds = [k for k in Kind if k in columns and row.cell(columns[k]).casefold() not in _BLANKS]
    if not kinds:
        raise InputError(f"{table.place(row)}: x_c has no pressure. Give one, or delete the row.")
    place = f"{'line' if table.sheet is None else 'row'} {row.line}"
    return [Condition(k, fraction, _number(table, header, row, k), place) for k in kinds]


def _prescription(
    table: Table, by_radius: dict[float, list[Condition]], has_radii: bool
) -> Prescription:
    name = Path(table.source).name
    try:
        if not by_radius:
            raise InputError("No numbers follow the header. Add the conditions.")
        if len(by_radius) > _MAX_RADII:
            raise InputError(f"It has {len(by_radius)} radii. Give {_MAX_RADII} or fewer.")
        if not has_radii:
            return Prescription.everywhere(name, by_radius[0.0])
        sections = [SectionAim(at, tuple(by_radius[at])) for at in sorted(by_radius)]
        return Prescription(name, tuple(sections))
    except InputError as error:
        raise InputError(f"{table.place()}: {error}") from None
