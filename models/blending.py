"""Weights for blending hulls so that their wakes add up to a target."""

from dataclasses import dataclass

import numpy as np

from models._weights import NOISE, WeightProblem
from wakedb.arrays import Floats

__all__ = ["EXTRAPOLATION", "SAME_WAKE", "Fit", "fit_weights", "least_cost", "patent_weights"]

# The most that the negative weights may add up to.
EXTRAPOLATION = 1.0
# Wakes this close (root mean square) differ by no more than rounding to four decimals does.
SAME_WAKE = 5e-5

# A wake at distance s from the blend misleads by about _CURVATURE * s**2.
_CURVATURE = 5.0
_ROUNDS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """`cost` joins the misfit and the locality penalty; it is a wake error, for ranking fits."""

    weights: Floats
    cost: float


def patent_weights(distances: Floats) -> Floats:
    """Japanese patent 7178077, eq. 2: a_i = 2/3 − d_i/(d_1 + d_2 + d_3).

    With k < 3 hulls 2/3 becomes 2/k, which keeps the sum at 1. Distances that are all zero count
    as equal.
    """
    count, total = len(distances), distances.sum()
    return 2 / count - distances / total if total > 0 else np.full(count, 1 / count)


def fit_weights(
    wakes: Floats,
    target: Floats,
    *,
    margins: Floats | None = None,
    extrapolation: float = EXTRAPOLATION,
) -> Fit:
    """Weights that sum to 1, for `wakes` (hull, number) with the nearest first.

    NaN in `target` is not matched. Each row of `margins` (constraint, hull) asks for
    `row @ weights >= 0`.
    """
    misfit = _mean_products(wakes - target)
    weights = np.eye(len(wakes))[0]
    if (nearest := float(np.sqrt(misfit[0, 0]))) <= SAME_WAKE:
        return Fit(weights=weights, cost=nearest)
    # Locality is judged on whole wakes, however little of them the target gives.
    products = _mean_products(wakes - wakes[0])
    problem = WeightProblem(len(wakes), margins, extrapolation)
    for _ in range(_ROUNDS):
        squared_spreads = np.diag(products) - 2 * products @ weights + weights @ products @ weights
        cost = misfit + np.diag((_CURVATURE * squared_spreads) ** 2 + NOISE**2)
        weights = problem.solve(cost)
    return Fit(weights=weights, cost=float(np.sqrt(weights @ cost @ weights)))


def least_cost(wakes: Floats, target: Floats) -> float:
    """A quick bound below `fit_weights(...).cost`, unless the first wake is the target itself."""
    cost = _mean_products(wakes - target) + NOISE**2 * np.eye(len(wakes))
    return float(np.linalg.solve(cost, np.ones(len(wakes))).sum() ** -0.5)


def _mean_products(rows: Floats) -> Floats:
    """Of every pair of rows, over the columns that all of them give."""
    given = ~np.isnan(rows.sum(axis=0))
    known = rows if given.all() else rows.compress(given, axis=1)
    return known @ known.T / known.shape[1]
