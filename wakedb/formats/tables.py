"""Tables from CSV, TSV, white-space text and xlsx, with line numbers for messages."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from wakedb.errors import InputError
from wakedb.formats.cells import Heading, clean, parse_heading, parse_number
from wakedb.formats.delimited import lines_and_separator, split_lines
from wakedb.formats.text import decode, read_bytes
from wakedb.formats.workbook import read_sheets

__all__ = [
    "MAX_TABLE_BYTES",
    "Header",
    "Heading",
    "Row",
    "Table",
    "data_rows",
    "find_header",
    "is_workbook",
    "parse_heading",
    "parse_number",
    "parse_table",
    "parse_workbook",
    "read_tables",
    "units_below",
    "write_csv",
]

MAX_TABLE_BYTES = 25_000_000
MAX_LINES = 500_000
_HEADER_WITHIN = 100

_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class Row(NamedTuple):
    line: int  # From 1: the line of a text file or the row of a sheet.
    cells: tuple[str, ...]  # Trimmed. Empty cells at the end are kept only in `width`.
    width: int

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """One text file or sheet. Titles, headers and units are rows; blank rows are left out."""

    source: str
    rows: tuple[Row, ...]
    comments: tuple[Row, ...] = ()  # Lines after #, %, ! or //. A header may be among them.
    sheet: str | None = None
    ends_mid_line: bool = False  # No line end after the last row, as in a file cut short.
    spaced: bool = False  # Only white space parts the cells, so none can be empty.
    notes: tuple[str, ...] = ()  # For the user: which encoding was assumed, if that is in doubt.

    def place(self, row: Row | None = None) -> str:
        """The start of a message: "wake.csv, line 7" or "wake.xlsx, sheet 'vx', row 7"."""
        if self.sheet is None:
            return self.source + (f", line {row.line}" if row else "")
        return f"{self.source}, sheet {self.sheet!r}" + (f", row {row.line}" if row else "")

    def number(self, row: Row, column: int, *, what: str = "") -> float:
        """The finite number in a cell, or an InputError that calls the column `what`."""
        text = row.cell(column)
        value = parse_number(text)
        if value is not None and not self._ambiguous(text):
            return value
        cell = f"{self.place(row)}: {what or f'column {column + 1}'}"
        if value is not None:
            raise InputError(
                f"{cell} is {text!r}, where {text[-4]!r} could mark decimals or thousands. "
                "Use one decimal mark throughout, and no thousands separator."
            )
        if not text:
            raise InputError(f"{cell} has no value. Fill it in, or check the file is complete.")
        if text.startswith("=") and self.sheet is not None:
            raise InputError(
                f"{cell} is a formula with no saved value. Open and save the workbook in a "
                "spreadsheet program, or paste the values."
            )
        raise InputError(f"{cell} is {text[:40]!r}, not a finite number. Correct the value.")

    def _ambiguous(self, text: str) -> bool:
        if text[-4:-3] not in (",", ".") or not _MAYBE_THOUSANDS.fullmatch(text):
            return False
        marks = self._decimal_marks
        return "," not in marks if text[-4] == "," else marks == {","}

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some number in the table can only be using for decimals."""
        marks: set[str] = set()
        for row in self.rows[:: max(1, len(self.rows) // 2000)]:
            for cell in row.cells:
                if not _MAYBE_THOUSANDS.fullmatch(cell) and parse_number(cell) is not None:
                    used = [mark for mark in cell if mark in ".,"]
                    marks.update(mark for mark in used[-1:] if used.count(mark) == 1)
        return marks


def read_tables(path: Path | str, *, max_bytes: int = MAX_TABLE_BYTES) -> list[Table]:
    """One table for a text file, or one for each sheet that holds anything. Never none."""
    data, name = read_bytes(path, max_bytes=max_bytes), str(path)
    if is_workbook(data):
        return parse_workbook(data, name=name)
    text, notes = decode(data, name=name)
    return [replace(parse_table(text, name=name), notes=notes)]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def parse_table(text: str, *, name: str) -> Table:
    """The table in decoded text. `name` is for messages."""
    if text.count("\n") > MAX_LINES:
        raise InputError(
            f"{name}: the file has over {MAX_LINES:,} lines. Export only the part that is needed."
        )
    rows: list[Row] = []
    comments: list[Row] = []
    lines, separator = lines_and_separator(text)
    for line, cells, is_comment in split_lines(lines, separator, name=name):
        if (row := _row(line, cells)).cells:
            (comments if is_comment else rows).append(row)
    if not rows:
        raise InputError(
            f"{name}: the file is empty but for comments or separators. Save it again."
        )
    cut = rows[-1].line == text.count("\n") + 1
    return Table(name, tuple(rows), tuple(comments), ends_mid_line=cut, spaced=separator == " ")


def parse_workbook(data: bytes, *, name: str) -> list[Table]:
    """The tables in the bytes of an xlsx file. `name` is for messages."""
    tables = []
    for title, sheet in read_sheets(data, name=name).items():
        rows: list[Row] = []
        comments: list[Row] = []
        for line, cells in enumerate(sheet, start=1):
            is_comment = bool(cells) and cells[0].startswith("# ")
            if (row := _row(line, [cells[0][2:], *cells[1:]] if is_comment else cells)).cells:
                (comments if is_comment else rows).append(row)
        if rows:
            tables.append(Table(name, tuple(rows), tuple(comments), sheet=title))
    if not tables:
        raise InputError(f"{name}: every sheet is empty. Check that it is the right workbook.")
    return tables


def _row(line: int, cells: Sequence[str]) -> Row:
    kept = [_trim(cell) for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return Row(line, tuple(kept), len(cells))


def _trim(cell: str) -> str:
    """Numbers are put in plain characters; names keep theirs, since they may name files."""
    if cell.isascii():
        return cell.strip()
    plain = clean(cell)
    return plain if not plain or parse_number(plain) is not None else cell.strip()


class Header(NamedTuple):
    row: Row
    columns: dict[str, int]  # Where each name that was found stands.
    units: dict[str, str]  # From the heading or a row of units below it; empty if none is given.


def find_header(
    table: Table, headings: Mapping[str, str], *, accept: Callable[[set[str]], object]
) -> Header | None:
    """The first row or comment whose set of names `accept` likes. A name twice is refused.

    `headings` maps a name to a pattern for its lower-case heading, less punctuation and unit.
    """
    for row in (*table.rows[:_HEADER_WITHIN], *table.comments[:_HEADER_WITHIN]):
        named = _named(row, headings)
        columns = dict(named)
        if not accept(set(columns)):
            continue
        if twice := [name for name, column in named if columns[name] != column]:
            raise InputError(
                f"{table.place(row)}: two columns are {twice[0]}. "
                "Keep one, with a row for each point."
            )
        below = units_below(table, row)
        units = {
            name: parse_heading(row.cell(column)).unit or below.get(column, "")
            for name, column in columns.items()
        }
        return Header(row, columns, units)
    return None


def units_below(table: Table, header: Row) -> dict[int, str]:
    """The units by column, if the next row holds no number. They are in lower case."""
    row = next((row for row in table.rows if row.line > header.line), None)
    if row is None or any(parse_number(cell) is not None for cell in row.cells):
        return {}
    headings = {column: parse_heading(f"x {cell}") for column, cell in enumerate(row.cells)}
    # One word alone in brackets is more likely a remark.
    is_remark = len(row.cells) == 1 and len(headings[0].unit) > 5
    return {at: unit for at, (name, unit) in headings.items() if name == "x" and not is_remark}


def _named(row: Row, headings: Mapping[str, str]) -> list[tuple[str, int]]:
    plain = [re.sub(r"[\W_]", "", parse_heading(c).name.replace("×", "x")) for c in row.cells]
    return [
        (name, column)
        for column, text in enumerate(plain)
        for name, pattern in headings.items()
        if re.fullmatch(pattern, text)
    ]


def data_rows(table: Table, header: Header, *, blanks: bool = False) -> tuple[list[Row], list[str]]:
    """The rows below the header that hold a number, and notes: the table's, and on other rows.

    A row that does not fit under the headings is refused. `blanks` says that the reader takes
    "-" for no value, so that the message can offer it.
    """
    rows, notes, top = [], list(table.notes), header.row
    for row in table.rows:
        if row.line <= top.line or row.cells == top.cells:
            continue
        if all(parse_number(row.cell(column)) is None for column in header.columns.values()):
            notes.append(f"{table.place(row)} holds no numbers, and was left out.")
        elif len(row.cells) > top.width or (table.spaced and row.width != top.width):
            fill = "write - where a row has no value" if blanks else "fill every column of each row"
            raise InputError(
                f"{table.place(row)}: {row.width} values under {top.width} headings. Give "
                f"each column a one-word heading, and {fill}."
            )
        else:
            rows.append(row)
    return rows, notes


def write_csv(path: Path | str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write UTF-8 CSV. None and NaN become empty cells, and no text can run as a formula."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_safe_cell, header))
    writer.writerows(map(_safe_cell, row) for row in rows)
    text = stream.getvalue()
    # Excel reads UTF-8 only if it is marked.
    Path(path).write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def _safe_cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    text = str(value).replace("\r", "\n")
    is_formula = clean(text).startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\n"))
    return f"'{text}" if is_formula and parse_number(text) is None else text
