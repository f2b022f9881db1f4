"""What is known of a ship, as the ratios by which ships of any size are compared."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from wakedb.arrays import Floats
from wakedb.errors import InputError

Span = tuple[float, float]

RATIO_NAMES = ("L/B", "B/T", "D/T", "Cb")
# One step of unlikeness, in the logarithms of L/B, B/T, D/T and 1 / (1 - Cb). Each is about half
# of what one type of ship spans.
_STEPS = np.array([0.12, 0.15, 0.12, 0.2])
# Each ratio of two dimensions, as powers of L/B, B/T and D/T.
_QUOTIENTS = {
    ("lpp", "beam"): (1, 0, 0),
    ("beam", "draught"): (0, 1, 0),
    ("diameter", "draught"): (0, 0, 1),
    ("lpp", "draught"): (1, 1, 0),
    ("beam", "diameter"): (0, 1, -1),
    ("lpp", "diameter"): (1, 1, -1),
}
_FULLEST = 0.99
_SWEEPS = 200


class Stern(StrEnum):
    """The most U-shaped third of similar hulls, the middle third, or the most V-shaped."""

    U = "u"
    MEDIUM = "medium"
    V = "v"


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Each is a value, a (low, high) range whose ends may be 0 and infinity, or None for free."""

    lpp: float | Span | None = None
    beam: float | Span | None = None
    draught: float | Span | None = None
    block_coefficient: float | Span | None = None
    diameter: float | Span | None = None
    length_beam: float | Span | None = None
    beam_draught: float | Span | None = None
    ship_type: str | None = None
    stern: Stern | None = None

    def __post_init__(self) -> None:
        for name in vars(self).keys() - {"ship_type", "stern"}:
            low, high = self._span(name)
            if not (0 <= low <= high and low < math.inf and high > 0):
                raise InputError(
                    f"The {name.replace('_', ' ')} is {getattr(self, name)}. Give a positive "
                    "number, or a range with its lower end first."
                )
        if self._span("block_coefficient")[0] >= _FULLEST:
            raise InputError("The block coefficient must be under 1, such as 0.82.")

    def _span(self, name: str) -> Span:
        value = getattr(self, name)
        if value is None:
            return 0.0, math.inf
        return (value[0], value[1]) if isinstance(value, tuple | list) else (value, value)


def position(
    *, lpp: Floats, beam: Floats, draught: Floats, diameter: Floats, block_coefficient: Floats
) -> Floats:
    """Ships as points, shape (ship, 4), in steps of unlikeness."""
    fullness = 1 / (1 - np.minimum(block_coefficient, _FULLEST))
    return np.log(np.stack([lpp / beam, beam / draught, diameter / draught, fullness], -1)) / _STEPS


def ratios(positions: Floats) -> Floats:
    """The values of `RATIO_NAMES` at these points."""
    values = np.exp(positions * _STEPS)
    values[..., 3] = 1 - 1 / values[..., 3]
    return values


def nearest_allowed(constraints: Constraints, positions: Floats) -> Floats:
    """Each point moved to meet the constraints, by projecting on each of them in turn."""
    moved, slabs = positions.copy(), _slabs(constraints)
    for _ in range(_SWEEPS):
        worst = 0.0
        for normal, low, high in slabs:
            along = moved @ normal
            short = np.clip(along, low, high) - along
            moved += short[:, None] * normal / (normal @ normal)
            worst = max(worst, float(np.abs(short).max()))
        if worst < 1e-6:
            return moved
    raise InputError("No ship has both these dimensions and these ratios. Leave one of them out.")


def idle_dimensions(constraints: Constraints) -> list[str]:
    """A dimension on its own sets no ratio."""
    names = ("lpp", "beam", "draught", "diameter")
    given = [name for name in names if constraints._span(name) != (0, math.inf)]
    return given if len(given) == 1 else []


def _slabs(constraints: Constraints) -> list[tuple[Floats, float, float]]:
    """Each holds the points whose product with its normal is from low to high."""

    def logs(name: str) -> Floats:
        return np.log(np.array(constraints._span(name), dtype=float))

    with np.errstate(divide="ignore"):
        block = np.minimum(constraints._span("block_coefficient"), _FULLEST)
        rows = [
            ((*powers, 0), logs(over) - logs(under)[::-1])
            for (over, under), powers in _QUOTIENTS.items()
        ]
        rows += [((1, 0, 0, 0), logs("length_beam")), ((0, 1, 0, 0), logs("beam_draught"))]
        rows += [((0, 0, 0, 1), -np.log(1 - block))]
    return [(np.array(powers) * _STEPS, low, high) for powers, (low, high) in rows]
