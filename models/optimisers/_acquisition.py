"""How much a point is worth evaluating. All in logarithms, which keep their slope far from hope."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.special import erfcx, log_ndtr

from models.optimisers._kernels import squared_distances
from models.optimisers._process import Process
from wakedb.arrays import Floats

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
# Past this many deviations the tails' ratios are lost to rounding.
_FARTHEST = 1e6


class Acquisition(StrEnum):
    """Expected improvement, or the shifted probability of improvement of eq. 2.39 to 2.42."""

    EI = "ei"
    PI = "pi"


def _mills(z: float) -> float:
    """The normal distribution over its density."""
    return math.sqrt(math.pi / 2) * float(erfcx(-max(z, -_FARTHEST) / math.sqrt(2)))


def log_probability(z: float) -> tuple[float, float]:
    """The logarithm of the normal distribution, and its slope."""
    return float(log_ndtr(z)), 1 / _mills(z)


def log_improvement(z: float) -> tuple[float, float]:
    """The logarithm of a unit normal's expected improvement, and its slope."""
    if z > 8:
        return math.log(z), 1 / z
    mills = _mills(z)
    over_density = 1 + z * mills if z > -1e3 else 1 / z**2
    return math.log(over_density) - z * z / 2 - _LOG_ROOT_TWO_PI, mills / over_density


def _log_improvements(z: Floats) -> Floats:
    near = np.clip(z, -1e3, 8)
    over_density = 1 + near * math.sqrt(math.pi / 2) * erfcx(-near / math.sqrt(2))
    tail = np.log(over_density) - z * z / 2 - _LOG_ROOT_TWO_PI
    return np.where(z > 8, np.log(np.maximum(z, 8)), tail)


@dataclass(frozen=True, eq=False, kw_only=True)
class Worth:
    """The acquisition, times the chances of meeting each constraint and of not failing.

    With no `target`, nothing feasible is known, and the chances alone count. Each of `failures`
    repels over its `reach`.
    """

    acquisition: Acquisition
    value: Process
    target: float | None
    constraints: tuple[Process, ...]
    failures: Floats
    reach: Floats

    def of(self, points: Floats) -> Floats:
        total = np.zeros(len(points))
        mean, deviation = self.value.predict(points)
        if self.target is None:
            total += 0 if self.constraints else np.log(deviation)
        elif self.acquisition == Acquisition.EI:
            total += np.log(deviation) + _log_improvements((self.target - mean) / deviation)
        else:
            total += log_ndtr((self.target - mean) / deviation)
        for constraint in self.constraints:
            mean, deviation = constraint.predict(points)
            total += log_ndtr(-mean / deviation)
        squares = squared_distances(points, self.failures) / self.reach**2
        return np.asarray(total + np.log(1e-300 - np.expm1(-(squares**2))).sum(axis=1))

    def with_slope(self, point: Floats) -> tuple[float, Floats]:
        total, slope = self._chance_of_success(point)
        terms = [(constraint, 0.0, False) for constraint in self.constraints]
        if self.target is not None:
            terms.append((self.value, self.target, self.acquisition == Acquisition.EI))
        for process, target, expected in terms:
            mean, deviation, mean_slope, deviation_slope = process.slopes(point)
            z = (target - mean) / deviation
            term, rate = log_improvement(z) if expected else log_probability(z)
            total += term + expected * math.log(deviation)
            slope += ((expected - rate * z) * deviation_slope - rate * mean_slope) / deviation
        return total, slope

    def _chance_of_success(self, point: Floats) -> tuple[float, Floats]:
        if not len(self.failures):
            return 0.0, np.zeros(len(point))
        gaps = (point - self.failures) / self.reach[:, None]
        squares = np.sum(gaps**2, axis=1)
        chances = 1e-300 - np.expm1(-(squares**2))
        rates = 4 * squares * (1 - chances) / chances / self.reach
        return float(np.log(chances).sum()), rates @ gaps

    def believing(self, point: Floats) -> Worth:
        """For the rest of a batch, once this point is in it."""
        constraints = tuple(each.believing(point) for each in self.constraints)
        target = self.target
        if target is not None and all(each.slopes(point)[0] <= 0 for each in self.constraints):
            target = min(target, self.value.slopes(point)[0])
        value = self.value.believing(point)
        return replace(self, value=value, constraints=constraints, target=target)
