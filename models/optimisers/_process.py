"""A Gaussian process that is refitted cheaply as points arrive (eq. 2.31 to 2.35).

scikit-learn's gives no gradient in the point, which the search for the next point needs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.optimize import minimize

from models.optimisers._kernels import KERNELS, Kernel
from wakedb.arrays import Floats

_LOG_SCALES = (-5.0, 4.5)
_LOG_NOISE = (math.log(1e-12), 0.0)
_FIRST_LOG_NOISE = math.log(1e-4)
# A weak prior keeps the lengths sane while the points are few.
_PRIOR_DEVIATION = 2.0
_LEAST_VARIANCE = 1e-13
_ITERATIONS_TO_CHOOSE, _ITERATIONS_TO_FOLLOW = 40, 6
_GROWTH_BEFORE_CHOOSING_AGAIN = 1.3


def _whitener(correlations: Floats, noise: float) -> Floats:
    """The inverse of the Cholesky factor, with more noise if rounding needs it."""
    while True:
        factor, fault = dpotrf(correlations + noise * np.eye(len(correlations)), lower=True)
        if not fault:
            return np.asarray(dtrtri(factor, lower=True)[0])
        noise *= 10


def _usual_log_scale(size: int) -> float:
    return math.log(2 / math.sqrt(size))


def cost(
    parameters: Floats, kernel: Kernel, points: Floats, values: Floats
) -> tuple[float, Floats]:
    """Minus the log likelihood at the best amplitude, and its gradient. The last is log noise."""
    count, size = points.shape
    correlations, pullback = kernel.among(parameters[:-1], points)
    noise = math.exp(parameters[-1])
    whitener = _whitener(correlations, noise)
    whitened = whitener @ values
    weights, amplitude = whitener.T @ whitened, whitened @ whitened / count + 1e-300
    pulls = (whitener.T @ whitener - np.outer(weights, weights) / amplitude) / 2
    gradient = np.append(pullback(pulls), noise * np.trace(pulls))
    strays = (parameters[:size] - _usual_log_scale(size)) / _PRIOR_DEVIATION
    gradient[:size] += strays / _PRIOR_DEVIATION
    misfit = count / 2 * math.log(amplitude) - np.log(np.diag(whitener)).sum()
    return float(misfit + strays @ strays / 2), gradient


@dataclass(frozen=True, eq=False)
class Process:
    kernel: Kernel
    parameters: Floats
    points: Floats
    whitener: Floats
    weights: Floats
    mean: float
    amplitude: float

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation, without the noise."""
        links = self.kernel.between(self.parameters, points, self.points)
        left = 1 - np.sum((links @ self.whitener.T) ** 2, axis=1)
        deviation = np.sqrt(self.amplitude * np.maximum(left, _LEAST_VARIANCE))
        return self.mean + links @ self.weights, deviation

    def slopes(self, point: Floats) -> tuple[float, float, Floats, Floats]:
        """The same at one point, and then their gradients."""
        links, slopes = self.kernel.slopes(self.parameters, point, self.points)
        whitened = self.whitener @ links
        left = 1 - float(whitened @ whitened)
        deviation = math.sqrt(self.amplitude * max(left, _LEAST_VARIANCE))
        scale = -self.amplitude / deviation if left > _LEAST_VARIANCE else 0.0
        mean = self.mean + float(links @ self.weights)
        return mean, deviation, self.weights @ slopes, scale * (whitened @ self.whitener @ slopes)

    def believing(self, point: Floats) -> Process:
        """As if the point had given just what was expected: the same mean, and no doubt there."""
        whitened = self.whitener @ self.kernel.slopes(self.parameters, point, self.points)[0]
        pivot = math.sqrt(max(1 - float(whitened @ whitened), 0.0) + 1e-10)
        whitener = np.pad(self.whitener, (0, 1))
        whitener[-1] = np.append(-whitened @ self.whitener, 1) / pivot
        points, weights = np.vstack([self.points, point]), np.append(self.weights, 0.0)
        return Process(
            self.kernel, self.parameters, points, whitener, weights, self.mean, self.amplitude
        )


class Fitter:
    """Fits one output again and again, each time from the last fit's parameters."""

    def __init__(self) -> None:
        self.kernel: str | None = None
        self._parameters: dict[str, Floats] = {}
        self._chosen_with = 0

    def fit(self, points: Floats, values: Floats) -> Process:
        mean = float(values.mean())
        values = values - mean
        if not np.ptp(values):
            # Nothing to learn from yet: only distance from the points can guide the search.
            name, amplitude = next(iter(KERNELS)), 1.0
            parameters = np.append(np.full(points.shape[1], 1.0), _FIRST_LOG_NOISE)
        else:
            name, amplitude = self._tune(points, values / values.std()), 0.0
            parameters = self._parameters[name]
        kernel = KERNELS[name]
        correlations = kernel.between(parameters[:-1], points, points)
        whitener = _whitener(correlations, math.exp(parameters[-1]))
        whitened = whitener @ values
        amplitude = amplitude or float(whitened @ whitened / len(points))
        weights = whitener.T @ whitened
        return Process(kernel, parameters[:-1], points, whitener, weights, mean, amplitude)

    def _tune(self, points: Floats, values: Floats) -> str:
        if self.kernel and len(points) < _GROWTH_BEFORE_CHOOSING_AGAIN * self._chosen_with:
            self._improve(self.kernel, points, values, _ITERATIONS_TO_FOLLOW)
            return self.kernel
        # Each further parameter must earn one unit of log likelihood, as in Akaike's criterion.
        costs = {
            name: self._improve(name, points, values, _ITERATIONS_TO_CHOOSE)
            + kernel.rank * points.shape[1]
            for name, kernel in KERNELS.items()
        }
        self.kernel, self._chosen_with = min(costs, key=costs.__getitem__), len(points)
        return self.kernel

    def _improve(self, name: str, points: Floats, values: Floats, iterations: int) -> float:
        kernel, size = KERNELS[name], points.shape[1]
        start = self._parameters.get(name)
        # A fit to few points may have taken all for noise, and could not climb out.
        if start is None or (iterations == _ITERATIONS_TO_CHOOSE and start[-1] > _FIRST_LOG_NOISE):
            start = self._first_guess(kernel, points, values)
        found = minimize(
            cost,
            start,
            args=(kernel, points, values),
            jac=True,
            method="L-BFGS-B",
            bounds=[_LOG_SCALES] * size + [(-30, 30)] * (kernel.rank * size) + [_LOG_NOISE],
            options={"maxiter": iterations, "maxfun": 2 * iterations, "maxls": 6, "ftol": 1e-4},
        )
        self._parameters[name] = found.x
        return float(found.fun)

    @staticmethod
    def _first_guess(kernel: Kernel, points: Floats, values: Floats) -> Floats:
        scales = np.full(points.shape[1], _usual_log_scale(points.shape[1]))
        if not kernel.rank:
            return np.append(scales, _FIRST_LOG_NOISE)
        trend = (points - points.mean(axis=0)).T @ values
        return np.concatenate([scales, trend / (np.linalg.norm(trend) or 1), [_FIRST_LOG_NOISE]])
