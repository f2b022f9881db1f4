"""What every file format is read into: loose triangles in the file's own coordinates."""

import re
from dataclasses import dataclass, field

import numpy as np

from wakedb.arrays import Floats
from wakedb.formats.hulls._options import Notes, UnusableError
from wakedb.hull import grid_triangles

MAX_TRIANGLES = 5_000_000

_APPENDAGE = re.compile(
    r"rudder|propell[eo]r|bilge.?keel|appendage|stabili[sz]er"
    r"|(?<![a-z])(?:prop|duct|nozzle|fin|strut|shaft|stator)s?(?![a-z])"
)
# "hull_with_rudder" and "kcs_no_rudder" name whole ships: these words keep a part.
_NEGATED = re.compile(r"(?<![a-z])(?:no|wo|with|without|and|bare)(?![a-z])")


@dataclass(frozen=True, kw_only=True)
class Source:
    """`triangles` is (n, corner, xyz). `upright` says that z is up and y = 0 the centreplane.

    `scale` is one the file itself suggests, with the reason; `origins` are places along x where
    its layout would put the aft perpendicular. `unit` is the metres in the unit that it declares.
    """

    format: str
    triangles: Floats
    appendages: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    upright: bool = False
    bow: str | None = None
    scale: tuple[float, str] | None = None
    origins: tuple[float, ...] = ()
    unit: float = 1.0


def from_parts(format: str, parts: dict[str, Floats], notes: Notes) -> Source:
    """Set aside the parts whose names say that they are appendages."""
    everything = np.concatenate([np.empty((0, 3, 3)), *parts.values()])
    check_count(len(everything))
    notes.say(f"Read as {format}: {len(everything):,} triangles.")
    length = np.ptp(everything, axis=(0, 1)).max()
    named = [name for name, part in parts.items() if _is_appendage(name, part, length)]
    if not named:
        return Source(format=format, triangles=everything)
    listed = ", ".join(repr(name[:40]) for name in named[:8]) + ", ..." * (len(named) > 8)
    if len(named) == len(parts):
        raise UnusableError(f"it holds only appendages ({listed}). Export the hull too.")
    notes.say(f"Left out by name: {listed}.")
    return Source(
        format=format,
        triangles=np.concatenate([part for name, part in parts.items() if name not in named]),
        appendages=np.concatenate([parts[name] for name in named]),
    )


def _is_appendage(name: str, part: Floats, length: float) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower()
    if not _APPENDAGE.search(words) or _NEGATED.search(words):
        return False
    return bool(np.ptp(part, axis=(0, 1)).max() < 0.7 * length)


def check_count(triangles: int) -> None:
    if not triangles:
        raise UnusableError("it holds no faces, or is cut short. Export the hull's surface again.")
    if triangles > MAX_TRIANGLES:
        raise UnusableError(
            f"it has over {MAX_TRIANGLES:,} triangles, the limit. Export a coarser mesh."
        )


def triangles_of_grid(points: Floats) -> Floats:
    """The triangles of a structured grid of shape (rows, columns, xyz)."""
    return points.reshape(-1, 3)[grid_triangles(*points.shape[:2])]


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
