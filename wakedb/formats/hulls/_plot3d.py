"""PLOT3D surface grids: ASCII or binary, one block or many."""

import re
from itertools import product

import numpy as np

from wakedb.arrays import Floats
from wakedb.formats.cells import parse_number
from wakedb.formats.hulls._options import Notes, UnusableError
from wakedb.formats.hulls._source import (
    MAX_TRIANGLES,
    Source,
    check_count,
    line_at,
    triangles_of_grid,
)

_MOST_BLOCKS = 10_000
_MOST_NUMBERS = 4 * MAX_TRIANGLES
_COMMENT = re.compile(r"[#!].*")
_TITLES = re.compile(r"(?:\s*+[^\s\d+.-].*\n){1,10}")
_COUNTS = re.compile(r"\s*(?:\d+,?[ \t]*\n\s*\d+[ \t,]+\d+|\d+[ \t,]+\d+(?:[ \t,]+\d+)?[ \t,]*\n)")


def is_ascii_plot3d(head: str) -> bool:
    """Starts with a count of blocks, or with the size of a single block."""
    head = _COMMENT.sub("", head)
    if not (match := _COUNTS.match(head)):
        return bool(re.fullmatch(r"\s*\d+\s*", head))
    sizes = [int(word[:9]) for word in re.findall(r"\d+", match[0])]
    # Three whole numbers may also be the first point of a list.
    return "\n" in match[0].strip() or (min(sizes) >= 1 and sorted(sizes)[-2] >= 2)


def read_titled_plot3d(text: str, notes: Notes) -> Source | None:
    """A table may start alike, so this is PLOT3D only if its counts account for every number."""
    titles = _TITLES.match(text[:5000])
    if not titles or not is_ascii_plot3d(text[titles.end() :][:5000]):
        return None
    try:
        return read_ascii_plot3d(text[titles.end() :], notes)
    except UnusableError:
        return None


def read_ascii_plot3d(text: str, notes: Notes) -> Source:
    text = _COMMENT.sub("", text).replace(";", " ")
    if "." in text:
        text = text.replace(",", " ")
    numbers = _numbers(text)
    several = len(text.lstrip().partition("\n")[0].split()) == 1
    for rank in (3, 2):
        sizes = _sizes(numbers, several=several, rank=rank)
        body = numbers[several + rank * len(sizes) :]
        points = sum(int(np.prod(size)) for size in sizes)
        if sizes and len(body) in (3 * points, 4 * points):
            return _source(_blocks(body, sizes, len(body) // points), "ASCII", notes)
    points = sum(int(np.prod(size)) for size in _sizes(numbers, several=several, rank=3))
    if not points:
        raise UnusableError(
            "it starts with counts, but they are no PLOT3D header. It is cut short or not a hull: "
            "give an STL, OBJ or PLOT3D file, or a table of offsets with headings."
        )
    raise UnusableError(
        f"the PLOT3D header calls for {3 * points:,} coordinates, but the file holds "
        f"{len(numbers):,} numbers in all. It is cut short or not PLOT3D: export it again."
    )


def _numbers(text: str) -> Floats:
    try:
        numbers = np.array(text.split(), dtype=float)
        if np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    values: list[float] = []
    for match in re.finditer(r"(?:(\d{1,9})\*)?(\S+)", text):  # Fortran writes 3*0.0 for repeats.
        value, repeats = parse_number(match[2].rstrip(",")), int(match[1] or 1)
        if value is None or len(values) + repeats > _MOST_NUMBERS:
            fault = "is not a finite number" if value is None else "passes the limit on size"
            raise UnusableError(
                f"line {line_at(text, match.start())}: {match[0][:40]!r} {fault}. "
                "Mend the grid and export it again."
            )
        values += [value] * repeats
    return np.array(values)


def _sizes(numbers: np.ndarray, *, several: bool, rank: int) -> list[tuple[int, ...]]:
    """The blocks' sizes, or none if these numbers cannot be a header."""
    if not len(numbers) or not 1 <= (blocks := int(numbers[0]) if several else 1) <= _MOST_BLOCKS:
        return []
    sizes = numbers[several : several + rank * blocks]
    if len(sizes) < rank * blocks or (sizes % 1).any() or not 1 <= min(sizes) <= max(sizes) < 1e6:
        return []
    return [tuple(size) for size in sizes.astype(int).reshape(blocks, rank).tolist()]


def _blocks(numbers: Floats, sizes: list[tuple[int, ...]], per_point: int) -> list[Floats]:
    starts = np.cumsum([0, *(per_point * np.prod(size) for size in sizes)])
    return [_block(numbers[start:], size) for start, size in zip(starts, sizes, strict=False)]


def _block(numbers: Floats, size: tuple[int, ...]) -> Floats:
    shape = [count for count in size[::-1] if count > 1]
    if len(shape) != 2:
        raise UnusableError(
            f"a block of {' × '.join(map(str, size))} points is not a surface. "
            "Export the hull's wall alone, as blocks with one dimension of 1."
        )
    return numbers[: 3 * shape[0] * shape[1]].reshape(3, *shape).transpose(1, 2, 0)


def read_binary_plot3d(data: bytes, notes: Notes) -> Source | None:
    """Tries each layout in use; only the right one accounts for every byte."""
    for order, marked, several in product("<>", (True, False), (True, False)):
        stream = _without_record_marks(data, order) if marked else data
        integers = np.frombuffer(stream, f"{order}i4", min(len(stream) // 4, 3 * _MOST_BLOCKS + 1))
        sizes = _sizes(integers, several=several, rank=3)
        counts = [int(np.prod(size)) for size in sizes]
        start = 4 * (several + 3 * len(sizes))
        for width, blanking in product((4, 8), (0, 4)):
            stride = 3 * width + blanking
            if sizes and len(stream) - start == stride * sum(counts):
                offsets = start + stride * np.cumsum([0, *counts])
                blocks = [
                    _block(np.frombuffer(stream, f"{order}f{width}", 3 * count, offset), size)
                    for size, count, offset in zip(sizes, counts, offsets, strict=False)
                ]
                return _source([block.astype(float) for block in blocks], "binary", notes)
    return None


def _without_record_marks(data: bytes, order: str) -> bytes:
    """Fortran puts each record's length before and after it. Empty if this file does not."""
    records: list[bytes] = []
    at = 0
    while at < len(data):
        mark = data[at : at + 4]
        end = at + 4 + int.from_bytes(mark, "little" if order == "<" else "big")
        if data[end : end + 4] != mark or len(records) > 4 * _MOST_BLOCKS:
            return b""
        records.append(data[at + 4 : end])
        at = end + 4
    return b"".join(records)


def _source(blocks: list[Floats], kind: str, notes: Notes) -> Source:
    for number, block in enumerate(blocks, start=1):
        if not np.isfinite(block).all():
            raise UnusableError(
                f"block {number} has a coordinate that is NaN or infinite. "
                "Mend the grid and export it again."
            )
    points = sum(block.size // 3 for block in blocks)
    check_count(2 * points)
    count = "one block" if len(blocks) == 1 else f"{len(blocks)} blocks"
    notes.say(f"Read as {kind} PLOT3D: {points:,} points in {count}.")
    triangles = np.concatenate([triangles_of_grid(block) for block in blocks])
    return Source(format=f"{kind} PLOT3D", triangles=triangles)
