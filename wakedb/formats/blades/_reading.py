"""From any geometry file to a blade."""

from dataclasses import replace
from pathlib import Path

from wakedb.blade import Blade, SectionShapes
from wakedb.errors import InputError
from wakedb.formats.blades import _table
from wakedb.formats.blades._ist import is_ist, parse_ist
from wakedb.formats.blades._options import BladeOptions, BladeReading, Rake
from wakedb.formats.blades._rows import Offsets, RadialRow, apply_offsets, distributions
from wakedb.formats.tables import Table, is_workbook, parse_table, parse_workbook, read_tables
from wakedb.formats.text import decode, read_bytes

MAX_BYTES = 5_000_000


def read_blade(path: Path | str, options: BladeOptions | None = None) -> BladeReading:
    """Reads a radial table (CSV or xlsx) or an IST file, told apart by their content."""
    options, name = options or BladeOptions(), str(path)
    data = read_bytes(path, max_bytes=MAX_BYTES)
    if is_workbook(data):
        return _from_tables(parse_workbook(data, name=name), name, options)
    text, notes = decode(data, name=name)
    if is_ist(text):
        reading = _from_ist(text, name, options)
    else:
        reading = _from_tables([parse_table(text, name=name)], name, options)
    return replace(reading, notes=(*notes, *reading.notes))


def _from_ist(text: str, name: str, options: BladeOptions) -> BladeReading:
    file = parse_ist(text, name=name)
    count, notes = file.blades if options.blades is None else options.blades, []
    if count != file.blades:
        notes.append(f"The file has {file.blades} blades; {count} are used, as asked.")
    blade = _blade(
        name, count, file.rows, file.sections, options.rake or Rake.TOTAL, options, notes
    )
    return BladeReading(blade, file.diameter, tuple(notes))


def _from_tables(tables: list[Table], name: str, options: BladeOptions) -> BladeReading:
    notes: list[str] = []
    radial = [table for table in tables if _table.has_radial_header(table)]
    if len(radial) > 1:
        sheets = ", ".join(repr(table.sheet) for table in radial)
        raise InputError(f"{name}: the sheets {sheets} each hold a blade. Keep one of them.")
    rows = _table.radial_rows((radial or tables)[0], notes)
    if options.blades is None:
        raise InputError(f"{name}: a table does not say how many blades there are. Give --blades.")
    sheets_of_offsets = [table for table in tables if _table.has_offsets_header(table)]
    sections = _offsets(sheets_of_offsets, name) if sheets_of_offsets else []
    rake = options.rake or Rake.GENERATOR
    blade = _blade(name, options.blades, rows, sections, rake, options, notes)
    return BladeReading(blade, None, tuple(notes))


def _offsets(tables: list[Table], name: str) -> list[Offsets]:
    found = [table for table in tables if _table.has_offsets_header(table)]
    if len(found) > 1:
        raise InputError(f"{name}: several sheets hold section offsets. Keep one of them.")
    return _table.offsets((found or tables)[0])


def _blade(
    name: str,
    count: int,
    rows: list[RadialRow],
    sections: list[Offsets],
    rake: Rake,
    options: BladeOptions,
    notes: list[str],
) -> Blade:
    columns = distributions(rows, name)
    if options.sections:
        tables = read_tables(options.sections, max_bytes=MAX_BYTES)
        sections = _offsets(tables, str(options.sections))
    if sections:
        shapes = apply_offsets(columns, sections, notes)
    else:
        shapes = SectionShapes.naca_66_a08()
        notes.append("No offsets are given, so the sections are NACA 66 (mod) with a = 0.8 camber.")
    if rake == Rake.TOTAL:
        columns["rake"] = columns["rake"] - columns["pitch"] * columns["skew_deg"] / 360
    if columns["skew_deg"].any():
        meaning = "includes" if rake == Rake.TOTAL else "leaves out"
        notes.append(f"The file's rake is taken as one that {meaning} the rake that skew induces.")
    try:
        return Blade(count=count, shapes=shapes, hand=options.hand, **columns)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
