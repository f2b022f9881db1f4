"""Recognises a file's layout and hands it to the reader for that layout."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakedb.errors import InputError
from wakedb.formats import tables
from wakedb.formats.tables import Table, parse_number
from wakedb.formats.text import decode, read_bytes
from wakedb.formats.wakes.headings import VELOCITIES, names_a_position, parse_quantity
from wakedb.formats.wakes.long_table import read_long_table
from wakedb.formats.wakes.matrices import read_matrices
from wakedb.formats.wakes.matrix_blocks import find_blocks
from wakedb.formats.wakes.options import WakeOptions
from wakedb.formats.wakes.propan import is_propan, read_propan
from wakedb.formats.wakes.survey import Survey, concatenate
from wakedb.formats.wakes.tecplot import is_tecplot, read_tecplot

_HULL_REMEDY = "Give a wake file here; `wakedb hull` reads hulls."
_TABLE_REMEDY = "Export the wake as a table with the columns r_R,theta_deg,vx,vt,vr."
_OFFSET_WORDS = re.compile(r"\b(station|waterline|half.?breadth)", re.IGNORECASE)
_OTHER_KINDS = (
    (r"\A\s*solid\b[^\n]*\s*facet", "an STL surface", _HULL_REMEDY),
    (r"^v( +\S+){3} *\nv( +\S+){3}", "an OBJ surface", _HULL_REMEDY),
    (r"\A\s*<[?!a-z]", "an XML or HTML document", _TABLE_REMEDY),
    (r"\A\s*(\{\s*\"|\[\s*[\[{])", "a JSON document", _TABLE_REMEDY),
)


def read_surveys(path: Path | str, options: WakeOptions) -> list[Survey]:
    """The file's surveys. No two of them give the same component."""
    data, name = read_bytes(path, max_bytes=tables.MAX_TABLE_BYTES), str(path)
    if tables.is_workbook(data):
        sheets = _chosen_sheets(tables.parse_workbook(data, name=name), options.sheet)
        return _join(_from_tables(sheets, options), overlap=False)
    text, notes = decode(data, name=name)
    first, *others = _from_text(text, name, options)
    return [replace(first, notes=(*first.notes, *notes)), *others]


def _from_text(text: str, name: str, options: WakeOptions) -> list[Survey]:
    if is_tecplot(text):
        return _join(read_tecplot(text, name, options), overlap=True)
    for pattern, kind, remedy in _OTHER_KINDS:
        if re.search(pattern, text[:5000], re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{name}: this is {kind}, not a wake. {remedy}")
    return _join(_from_tables([tables.parse_table(text, name=name)], options), overlap=False)


def _chosen_sheets(sheets: list[Table], wanted: str | None) -> list[Table]:
    if wanted is None:
        return sheets
    chosen = [each for each in sheets if str(each.sheet).casefold() == wanted.casefold()]
    if not chosen:
        names = ", ".join(repr(each.sheet) for each in sheets)
        raise InputError(
            f"{sheets[0].source}: no sheet is {wanted!r}. Give --sheet one of {names}."
        )
    return chosen


def _from_tables(sheets: list[Table], options: WakeOptions) -> list[Survey]:
    if is_propan(sheets[0]):
        return [read_propan(sheets[0], options)]
    if surveys := [survey for sheet in sheets for survey in read_long_table(sheet, options)]:
        used: set[str | None] = {survey.source for survey in surveys}
        return _noting_unused(surveys, [sheet for sheet in sheets if sheet.place() not in used])
    if blocks := [block for sheet in sheets for block in find_blocks(sheet)]:
        used = {block.table.sheet for block in blocks}
        return _noting_unused(
            read_matrices(blocks, options), [s for s in sheets if s.sheet not in used]
        )
    raise _no_wake(max(sheets, key=lambda sheet: len(sheet.rows)), options)


def _noting_unused(surveys: list[Survey], sheets: list[Table]) -> list[Survey]:
    if not sheets:
        return surveys
    note = f"Found no wake on these sheets: {', '.join(repr(each.sheet) for each in sheets)}."
    return [replace(surveys[0], notes=(*surveys[0].notes, note)), *surveys[1:]]


def _no_wake(table: Table, options: WakeOptions) -> InputError:
    """Say as exactly as possible why the table is not a wake."""
    example = "as in --columns r/R,theta,vx,vt,vr"
    if options.columns:
        return InputError(
            f"{table.place()}: --columns must name the radius and angle, or y and z, and a "
            f"velocity, {example}."
        )
    for row in table.rows[:30]:
        quantities = [parse_quantity(cell) for cell in row.cells[:100]]
        roles = {each.role for each in quantities if each}
        shown = ", ".join(row.cells)[:120]
        if {"x", "y", "z"} <= roles or _OFFSET_WORDS.search(shown):
            problem = f"these look like hull offsets ({shown}), with no velocity. {_HULL_REMEDY}"
        elif names_a_position(quantities):
            problem = (
                f"no column is a velocity ({shown}). Head one vx or w, or name them {example}."
            )
        elif roles & set(VELOCITIES) and len(roles) > 1:
            problem = (
                f"the columns ({shown}) give no position. A wake needs r/R and theta, or y and "
                f"z. Add them, or name the columns {example}."
            )
        else:
            continue
        return InputError(f"{table.place(row)}: {problem}")
    first = table.rows[0]
    if len(first.cells) > 2 and all(parse_number(cell) is not None for cell in first.cells):
        return InputError(
            f"{table.place(first)}: the numbers have no header, so their meaning is unknown. "
            f"If this is a wake, add one or name the columns {example}."
        )
    return InputError(
        f"{table.place(first)}: found no wake, in a file that begins "
        f"{' '.join(first.cells)[:60]!r}. Give it a header such as r_R,theta_deg,vx,vt,vr, or "
        f"name the columns {example}."
    )


def _join(parts: list[Survey], *, overlap: bool) -> list[Survey]:
    """Join the parts of one wake. Unless they may `overlap`, each must have its own radii."""
    groups: dict[frozenset[tuple[str, str]], list[Survey]] = {}
    for part in parts:
        key = frozenset((role, each.quantity.unit) for role, each in part.columns.items())
        groups.setdefault(key, []).append(part)
    for group in groups.values():
        radii = np.concatenate([np.unique(part.coordinates[0].values) for part in group])
        apart = group[0].polar and len(np.unique(radii)) == len(radii)
        if len(group) > 1 and not overlap and not (apart and len(radii) == len(group)):
            raise _several_wakes(group[0], group[1])
    surveys = [concatenate(group) for group in groups.values()]
    for index, survey in enumerate(surveys):
        for other in surveys[:index]:
            if _components(survey) & _components(other):
                raise _several_wakes(other, survey)
    return surveys


def _components(survey: Survey) -> set[str]:
    names = {"w": "vx", "vy": "vt", "vz": "vr"}
    return {names.get(role, role) for role in survey.columns if role in VELOCITIES}


def _several_wakes(first: Survey, second: Survey) -> InputError:
    return InputError(
        f"{second.coordinates[0].place(0)}: a second wake starts here, after the one at "
        f"{first.coordinates[0].place(0)}. Choose one with --sheet, or split the file."
    )
