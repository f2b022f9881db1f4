"""Equation 2.19 of Okamoto's thesis, with no more terms than the points can bear."""

import math
from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats

LEAST_PAIRS = 3
LEAST_FOR_A_SLOPE = 5
# Factors are reported to three decimals, so a few can agree exactly by luck.
_LEAST_SCATTER = 0.001 / math.sqrt(12)
# Values that span less than their own rounding say nothing of a slope.
_LEAST_SPAN = 0.002
# On so few points a slope that only just wins has been fitted to the noise.
_SLOPE_MUST_LEAVE = 0.8


@dataclass(frozen=True, kw_only=True)
class Line:
    """reference = slope × computed + intercept, fitted on computed values from `low` to `high`.

    Without `sloped` it is an offset: the slope is 1. `leave_one_out` has each pair's error when
    the fit, and the choice of a slope, are made without it.
    """

    slope: float
    intercept: float
    sloped: bool
    low: float
    high: float
    leave_one_out: tuple[float, ...]
    uncorrected_rmse: float
    _centre: float
    _width: float
    _leverage: float

    @property
    def pairs(self) -> int:
        return len(self.leave_one_out)

    @property
    def leave_one_out_rmse(self) -> float:
        return _rms(np.array(self.leave_one_out))

    def __call__(self, computed: float) -> float:
        return self.slope * computed + self.intercept

    def half_width(self, computed: float) -> float:
        """Of the 90% prediction interval for one more hull."""
        beyond = max(self.low - computed, computed - self.high, 0.0)
        distance = computed - self._centre if self.sloped else beyond
        return self._width * math.sqrt(1 + 1 / self.pairs + self._leverage * distance**2)

    def covers(self, computed: float) -> bool:
        margin = max(0.1 * (self.high - self.low), _LEAST_SPAN)
        return self.low - margin <= computed <= self.high + margin


def fit_line(computed: Floats, reference: Floats) -> Line | None:
    """None with fewer than `LEAST_PAIRS`, which leave nothing to estimate the error from."""
    from scipy.special import stdtrit

    x, y = np.asarray(computed, dtype=float), np.asarray(reference, dtype=float)
    if (count := len(x)) < LEAST_PAIRS:
        return None
    may_slope = count >= LEAST_FOR_A_SLOPE
    slope, intercept, sloped = _chosen(x, y, may_slope)
    errors = []
    for row in range(count):
        own_slope, own_intercept, _ = _chosen(np.delete(x, row), np.delete(y, row), may_slope)
        errors.append(float(own_slope * x[row] + own_intercept - y[row]))
    freedom = count - 1 - sloped
    scatter = math.sqrt(np.sum((slope * x + intercept - y) ** 2) / freedom)
    squares = max(float(np.sum((x - x.mean()) ** 2)), _LEAST_SPAN**2)
    width = float(stdtrit(freedom, 0.95)) * max(scatter, _LEAST_SCATTER)
    # An offset takes its slope on trust, so it widens beyond the pairs, by slopes of 1 ± 1 at most.
    leverage = 1 / squares if sloped else min(1 / squares, width**-2)
    return Line(
        slope=slope,
        intercept=intercept,
        sloped=sloped,
        low=float(x.min()),
        high=float(x.max()),
        leave_one_out=tuple(errors),
        uncorrected_rmse=_rms(x - y),
        _centre=float(x.mean()),
        _width=width,
        _leverage=leverage,
    )


def _chosen(x: Floats, y: Floats, may_slope: bool) -> tuple[float, float, bool]:
    """Slope and intercept: the line's if it rises and clearly predicts better than an offset."""
    count, dx, dy = len(x), x - x.mean(), y - y.mean()
    if may_slope and np.ptp(x) >= _LEAST_SPAN:
        slope = float(dx @ dy / (dx @ dx))
        kept = 1 - 1 / count - dx**2 / (dx @ dx)
        if slope > 0 and kept.min() > 1e-9:
            with_slope, without = _rms((dy - slope * dx) / kept), _rms((dy - dx) / (1 - 1 / count))
            if with_slope < _SLOPE_MUST_LEAVE * without - 1e-12:
                return slope, float(y.mean() - slope * x.mean()), True
    return 1.0, float(y.mean() - x.mean()), False


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
