"""What the optimisers are given, and what they return."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from wakedb.arrays import Floats
from wakedb.errors import InputError

# The value and the constraints at a point; None if the evaluation failed.
Outcome = tuple[float, Sequence[float]] | None


def _nothing(point: Floats | None = None) -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """One evaluation. A failed one has NaN for its value, and a constraint not known is NaN."""

    point: Floats
    value: float
    constraints: Floats = field(default_factory=_nothing)
    limits: Floats = field(default_factory=_nothing)

    @property
    def failed(self) -> bool:
        return not math.isfinite(self.value)

    @property
    def feasible(self) -> bool:
        return not self.failed and bool((self.constraints <= 0).all() and (self.limits <= 0).all())


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Least value within the bounds, with every constraint and limit at most zero.

    `evaluate` takes a batch of points, shape (point, variable), and gives an `Outcome` for each.
    Constraints come with the value and cost as much. `limits` are cheap enough to ask at will.
    `resolution` is the least step, as a share of each range, that shows above the value's noise.
    """

    lower: Floats
    upper: Floats
    evaluate: Callable[[Floats], Sequence[Outcome]]
    limits: Callable[[Floats], Floats] = _nothing
    resolution: float = 1e-7

    def __post_init__(self) -> None:
        ranges = self.upper - self.lower
        if ranges.ndim != 1 or not ranges.size or not (np.isfinite(ranges) & (ranges > 0)).all():
            raise InputError("Each variable needs finite bounds, the lower below the upper.")

    @classmethod
    def of(
        cls,
        function: Callable[[Floats], float | Outcome],
        bounds: Sequence[tuple[float, float]],
        *,
        limits: Callable[[Floats], Floats] = _nothing,
    ) -> Problem:
        """From a function of one point, which gives its value alone or an `Outcome`."""

        def outcome(point: Floats) -> Outcome:
            found = function(point)
            return found if found is None or isinstance(found, tuple) else (found, ())

        lower, upper = np.array(bounds, dtype=float).reshape(-1, 2).T
        return cls(
            lower=lower,
            upper=upper,
            evaluate=lambda points: [outcome(point) for point in points],
            limits=limits,
        )

    @property
    def dimensions(self) -> int:
        return len(self.lower)

    def to_unit(self, points: ArrayLike) -> Floats:
        return (np.asarray(points, dtype=float) - self.lower) / (self.upper - self.lower)

    def from_unit(self, units: Floats) -> Floats:
        return np.clip(self.lower + units * (self.upper - self.lower), self.lower, self.upper)

    def unit_limits(self, unit: Floats) -> Floats:
        return np.asarray(self.limits(self.from_unit(unit)), dtype=float)

    def trials(self, units: Sequence[Floats]) -> list[Trial]:
        """Evaluates these points of the unit cube as one batch."""
        points = self.from_unit(np.reshape(units, (-1, self.dimensions)))
        outcomes = self.evaluate(points) if len(points) else []
        trials = []
        for point, outcome in zip(points, outcomes, strict=True):
            value, constraints = outcome or (math.nan, ())
            trials.append(
                Trial(
                    point=point,
                    value=float(value) if math.isfinite(value) else math.nan,
                    constraints=np.array(constraints, dtype=float),
                    limits=np.asarray(self.limits(point), dtype=float),
                )
            )
        return trials


@dataclass(frozen=True, eq=False, kw_only=True)
class Search:
    """The new evaluations in their order, and the kernel that SBO last chose for the value."""

    trials: tuple[Trial, ...]
    known: tuple[Trial, ...] = ()
    kernel: str | None = None

    @property
    def best(self) -> Trial | None:
        """Of the new and the known; None if none is feasible."""
        feasible = (trial for trial in (*self.known, *self.trials) if trial.feasible)
        return min(feasible, key=lambda trial: trial.value, default=None)
