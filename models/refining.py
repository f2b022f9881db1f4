"""Blending weights that make the expected wake error least, by a surrogate's account."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from models._weights import WeightProblem
from models.surrogate import Prediction, Surrogate
from wakedb.arrays import Floats
from wakedb.wake import Wake

__all__ = ["Refiner"]

_SHARES = np.array([0.0, 0.15, 0.3, 0.5, 0.75, 1.0])
_PROBE = 0.01
# Large weights of opposite sign magnify whatever the shape modes miss.
_WEIGHT_COST = 0.0015


@dataclass(frozen=True, eq=False)
class _Same:
    """An array as a key that is equal only to itself."""

    values: Floats

    def __hash__(self) -> int:
        return id(self.values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.values is self.values


@lru_cache(maxsize=12)
def _wake_products(wakes: _Same, given: bytes) -> Floats:
    """The mean product of each pair of wakes over the given numbers: the same for most targets."""
    known = wakes.values.compress(np.frombuffer(given, dtype=bool), axis=1)
    return known @ known.T / known.shape[1]


class Refiner:
    """Minimises the predicted misfit plus the prediction's variance, over the target's numbers.

    The variance is what keeps the search away from where the surrogate is unsure.
    """

    def __init__(self, surrogate: Surrogate, target: Wake) -> None:
        self._process, given = surrogate.process(), target.given
        self._target = target
        self._variance_scale = float(np.mean(surrogate.calibration.errors[given] ** 2))
        self._given_share = self._variance_scale / float(np.mean(surrogate.calibration.errors**2))
        # With these, a misfit needs no predicted wake.
        wakes, wanted = self._process.values, np.where(given, target.vector, 0.0)
        self._wake_products = _wake_products(_Same(wakes), given.tobytes())
        self._target_products = wakes @ wanted / given.sum()
        self._target_square = wanted @ wanted / given.sum()

    def expected_error(self, features: Floats) -> float:
        """The root mean square error against the target that solving this hull should give."""
        (values,), (variance,) = self._process.predict(features[None])
        misfit = Wake.from_vector(values).error(self._target)
        return float(np.sqrt(misfit**2 + self._variance_scale * variance))

    def expected_error_of(self, prediction: Prediction) -> float:
        """`expected_error` for a hull that the surrogate has predicted already."""
        misfit = prediction.wake.error(self._target)
        return float(np.sqrt(misfit**2 + self._given_share * prediction.expected_error**2))

    def step(
        self, features: Floats, start: Floats, *, margins: Floats, extrapolation: float
    ) -> Floats:
        """One Gauss-Newton step from `start`, for hulls with these `features` (hull, feature).

        The weights sum to 1, and each row of `margins` asks for `row @ weights >= 0`.
        """
        corners = self._process.tuning.scores(features)
        problem = WeightProblem(len(start), margins, extrapolation)
        goal = problem.solve(self._linearised(corners, start))
        if (margins @ start < -1e-9).any():  # Such a start must be left, even for a worse point.
            return goal
        trials = start + _SHARES[:, None] * (goal - start)
        costs = np.diag(self._products(*self._process.posterior(trials @ corners)))
        return trials[np.argmin(costs + _WEIGHT_COST**2 * np.sum(trials**2, axis=1))]

    def _products(self, shares: Floats, covariance: Floats) -> Floats:
        """The expected mean product of the errors of each pair of these predictions."""
        crossed = shares @ self._target_products
        misfits = shares @ self._wake_products @ shares.T - crossed - crossed[:, None]
        return misfits + self._target_square + self._variance_scale * covariance

    def _linearised(self, corners: Floats, weights: Floats) -> Floats:
        """The cost as `w @ result @ w`, were the process linear about these weights."""
        count, here = len(weights), weights @ corners
        probes = np.vstack([here, here + _PROBE * (corners - here)])
        to_corners = np.column_stack([np.full(count, 1 - 1 / _PROBE), np.eye(count) / _PROBE])
        shares, covariance = self._process.posterior(probes)
        cost = self._products(to_corners @ shares, to_corners @ covariance @ to_corners.T)
        return (cost + cost.T) / 2 + _WEIGHT_COST**2 * np.eye(count)
