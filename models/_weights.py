"""The quadratic programme for blending weights, which fitting and refining share."""

import daqp
import numpy as np

from wakedb.arrays import Floats

# Any stored wake misleads by about this much.
NOISE = 0.002

_NEGLIGIBLE_WEIGHT = 1e-9
# The solver needs every unknown to cost something; this is too little to sway the weights.
_NEGATIVE_PART_COST = 1e-3
_EQUALITY, _SOLVED = 5, 1  # DAQP's codes.


class WeightProblem:
    """Weights that sum to 1, the negative ones to no less than −`extrapolation`.

    Each row of `margins` (constraint, hull) asks for `row @ weights >= 0`. The unknowns are the
    weights' negative parts, and then the weights.
    """

    def __init__(self, count: int, margins: Floats | None, extrapolation: float) -> None:
        margins = np.empty((0, count)) if margins is None else margins
        scales = np.maximum(np.abs(margins).max(axis=1, keepdims=True), 1e-300)
        rows = self._rows = np.zeros((2 + count + len(margins), 2 * count))
        rows[0, count:] = rows[1, :count] = 1
        rows[2 : 2 + count, :count] = rows[2 : 2 + count, count:] = np.eye(count)
        rows[2 + count :, count:] = margins / scales
        # DAQP takes the bounds that have no row for those of the first unknowns.
        self._lower, self._upper = np.zeros(count + len(rows)), np.full(count + len(rows), np.inf)
        self._lower[count : count + 2] = 1, -np.inf
        self._upper[count : count + 2] = 1, extrapolation

    def solve(self, cost: Floats) -> Floats:
        """The least `w @ cost @ w`; the first hull alone if the constraints conflict."""
        count = len(cost)
        hessian = _NEGATIVE_PART_COST * np.eye(2 * count)
        hessian[count:, count:] = cost / NOISE**2
        kinds = np.where(self._lower == self._upper, _EQUALITY, 0).astype(np.intc)
        solution, _, outcome, _ = daqp.solve(
            hessian,
            np.zeros(2 * count),
            self._rows,
            self._upper,
            self._lower,
            kinds,
            primal_tol=1e-10,
        )
        if outcome != _SOLVED:
            return np.eye(count)[0]
        weights = np.where(np.abs(solution[count:]) < _NEGLIGIBLE_WEIGHT, 0, solution[count:])
        return weights / weights.sum()
