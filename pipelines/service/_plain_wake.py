"""A short cut for the plain wake CSV: the general reader takes about as long as a design does."""

import re
from pathlib import Path

import numpy as np

from wakedb.formats.wakes import WakeOptions, WakeReading, read_wake
from wakedb.wake import ANGLES_DEG, RADII, SHAPE, Wake

_LARGEST_BYTES = 100_000
_NUMBER = rb"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_CELL = rb",(?:%b)?" % _NUMBER
_PLAIN = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:#[ -~\x80-\xff]*\r?\n)*r_R,theta_deg,vx,vt,vr\r?\n"
    rb"((?:%b(?:%b){4}\r?\n){360})" % (_NUMBER, _CELL)
)
_GRID = np.stack(np.meshgrid(RADII, ANGLES_DEG, indexing="ij"), axis=-1)
_NOTES = (
    "Read as a long table: 360 points on 10 radii, r/R 0.2 to 1.1.",
    "Columns: 'r_R' as radius, 'theta_deg' as angle, vx, vt, vr.",
    "Angles are taken to run clockwise from the top, seen from aft.",
)


def read_plain_wake(path: Path) -> Wake | None:
    """The numbers as they stand, or None unless the file is laid out as `write_wake` does it."""
    with path.open("rb") as file:
        found = _PLAIN.fullmatch(file.read(_LARGEST_BYTES))
    if not found:
        return None
    cells = b",".join(found[1].split()).split(b",")
    table = np.array([float(cell or "nan") for cell in cells]).reshape(*SHAPE[:2], 5)
    usable = np.isfinite(table[..., 2:]).any() and not np.isinf(table).any()
    return Wake(table[..., 2:]) if usable and np.array_equal(table[..., :2], _GRID) else None


def read_target(path: Path, options: WakeOptions) -> WakeReading:
    """As `read_wake`, which gets every file that it could have anything to say about."""
    wake = read_plain_wake(path) if options == WakeOptions() else None
    if wake and wake.complete and np.abs(wake.velocity).max() <= 1.1 and wake.vx.mean() >= 0.1:
        return WakeReading(wake, _NOTES)
    return read_wake(path, options)
