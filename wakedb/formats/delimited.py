"""From text to rows of cells: finds the separator and sets comments apart."""

import csv
import re
from collections.abc import Iterator

from wakedb.errors import InputError
from wakedb.formats.cells import clean, parse_number

_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# "%,-,-" is a row of units, and "#N/A" a spreadsheet's error.
_COMMENT = re.compile(r'\s*("?)(?:#(?!N/A|[A-Z/0]+[!?])|%(?![,;]\D*$)|!|//)+ *')
_END_COMMENT = re.compile(r"(?<=\d)\s+[#!] .*")
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|((?:[^\s(\[]|[(\[][^()\[\]]{0,40}[)\]]|[(\[])+)')
# Fixed-width output leaves no space before a minus sign when the field is full.
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-\d*\.\d)")
_SAMPLE_LINES = 200


def lines_and_separator(text: str) -> tuple[list[str], str]:
    """The lines, and what parts their cells: " " stands for any run of white space."""
    if declared := _DECLARED.match(text):
        blanks = [""] * declared[0].count("\n")
        return blanks + text[declared.end() :].split("\n"), declared[1]
    lines = text.split("\n")
    return lines, _find_separator(lines)


def split_lines(
    lines: list[str], separator: str, *, name: str
) -> Iterator[tuple[int, list[str], bool]]:
    """Yields each row's line number, its cells, and whether it is a comment."""
    index = 0
    while index < len(lines):
        number, line = index + 1, lines[index]
        index += 1
        comment = _COMMENT.match(line)
        if comment:
            line = comment[1] + line[comment.end() :]
        elif "#" in line or "!" in line:
            line = line if '"' in line else _END_COMMENT.sub("", line)
        if separator == " ":
            cells = _split_on_spaces(line)
        elif '"' not in line:
            cells = line.split(separator)
        else:
            extra = 0 if comment else _continuation(lines, index - 1, separator)
            line = " ".join([line, *lines[index : index + extra]])
            index += extra
            cells = _split_quoted(line, separator, f"{name}, line {number}")
        yield number, cells, bool(comment)


def _continuation(lines: list[str], start: int, separator: str) -> int:
    """How many more lines a quoted cell with line breaks in it takes up."""
    line = lines[start]
    if line.count('"') % 2 == 0 or line[: line.rindex('"')].rstrip(" ")[-1:] not in ("", separator):
        return 0
    for extra, following in enumerate(lines[start + 1 : start + 10], start=1):
        if following.count('"') % 2:
            return extra
    return 0


def _split_quoted(line: str, separator: str, place: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError) as error:
        raise InputError(f"{place}: cannot split the line ({error}). Check its quotes.") from None


def _split_on_spaces(line: str) -> list[str]:
    line = _RUN_TOGETHER.sub(" ", clean(line))
    if not any(mark in line for mark in '"([/='):
        return line.split()
    words: list[str] = []
    for quoted, bare in _WORD.findall(re.sub(r" ?([/=]) ?", r"\1", " ".join(line.split()))):
        is_unit = bare[:1] in ("(", "[") and words and words[-1][-1:].isalpha()
        if is_unit:
            words[-1] += f" {bare}"
        else:
            words.append(quoted or bare)
    return words


def _find_separator(lines: list[str]) -> str:
    """The separator that most lines of data hold."""
    step = max(1, len(lines) // _SAMPLE_LINES)
    sample = [line[:2000] for line in lines[::step] if line.strip() and not _COMMENT.match(line)]
    sample = [_QUOTED.sub("0", line) for line in sample]
    sample = [line for line in sample if _mostly_digits(line)] or sample
    for separator in "\t;|,":
        split = [line.split(separator) for line in sample if separator in line.strip(" ")]
        crowded = sum(any(map(_holds_several_numbers, cells)) for cells in split)
        if 2 * len(split) > len(sample) and 2 * crowded <= len(split):
            return separator
    return " "


def _mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))


def _holds_several_numbers(cell: str) -> bool:
    words = cell.replace(",", " ").split() if cell.count(",") > 1 else cell.split()
    several = len(words) > 1 and sum(parse_number(word) is not None for word in words) > 1
    return several and (parse_number(cell) is None or cell.strip()[-4:-3] == " ")
