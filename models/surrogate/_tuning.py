"""Finds a process's hyper-parameters by greatest marginal likelihood."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Hyperparameter, Kernel
from sklearn.linear_model import Ridge
from threadpoolctl import threadpool_limits

from models.surrogate._process import TERMS, Tuning, entry_terms, squared_distances
from models.surrogate._samples import Samples
from wakedb.arrays import Floats, Ints
from wakedb.entry import FACTORS

SETTINGS = {
    "least_feature_spread": 0.1,
    "shape_modes": 40,
    "wake_modes": 24,
    "directions": 12,
    "direction_prior": 10.0,
    "iterations": 80,
    "most_hulls_for_the_wake": 400,
    "most_hulls_for_a_factor": 300,
}
# Logarithms of the amplitudes after the first, which is 1, and of the broad term's scale.
_START = np.array([-3.0, -4.0, -7.0, -2.0, -4.0, -1.0])
_LOG_BOUNDS = (-13.0, 4.0)
_TINY = 1e-9


def tune(samples: Samples) -> Tuning:
    """The cost grows with the cube of the hulls, so past a few hundred a subset is used."""
    # One thread is no slower at this size, and gives the same result on every run.
    with threadpool_limits(1):
        tuning = _tune_wake(_subset(samples, "wake"))
        rows = [_tune_factor(tuning, _subset(samples, name), name) for name in FACTORS]
    tuning = replace(tuning, amplitudes=np.vstack([tuning.amplitudes, *rows]))
    # As it will be saved, so that a loaded surrogate is the very one that was judged.
    return Tuning(**{name: np.float32(each).astype(float) for name, each in vars(tuning).items()})


def _subset(samples: Samples, target: str) -> Samples:
    known = samples.where(samples.known(target))
    most = int(SETTINGS[f"most_hulls_for_{'the_wake' if target == 'wake' else 'a_factor'}"])
    return known.where(np.sort(np.argsort(known.hashes)[:most]))


def _modes(values: Floats, most: float) -> PCA:
    with np.errstate(invalid="ignore"):  # Rows that are all alike explain 0/0 of the variance.
        return PCA(min(int(most), len(values) - 1), svd_solver="full").fit(values)


def _feature_weights(features: Floats) -> Floats:
    """Else the wide changes that other particulars bring would drown the thin skeg's."""
    spreads = features.std(axis=0)
    return 1 / (spreads / max(spreads.max(), _TINY) + SETTINGS["least_feature_spread"])


def _tune_wake(samples: Samples) -> Tuning:
    weights = _feature_weights(samples.features)
    # With nearly as many modes as hulls, the directions could fit any wakes at all.
    most_shapes, most_wakes = max(2 * len(samples) // 3, 1), max(len(samples) // 2, 1)
    shapes = _modes(samples.features * weights, min(SETTINGS["shape_modes"], most_shapes))
    size = max(np.sqrt(shapes.explained_variance_.sum()), _TINY)
    scores = shapes.transform(samples.features * weights) / size
    modes = _modes(samples.wakes, min(SETTINGS["wake_modes"], most_wakes)).transform(samples.wakes)
    # Modes that hold only rounding error would count as much as real ones.
    spreads = modes.std(axis=0)
    modes = modes[:, spreads >= 1e-3 * spreads[0]] / max(spreads[0], _TINY)

    start = _linear_directions(scores, modes)
    found = minimize(
        _Likelihood(scores, modes, samples.origins),
        np.concatenate([_START, start.ravel()]),
        jac=True,
        method="L-BFGS-B",
        bounds=[_LOG_BOUNDS] * len(_START) + [(None, None)] * start.size,
        options={"maxiter": SETTINGS["iterations"]},
    ).x
    *amplitudes, broad_scale = np.exp(found[: len(_START)])
    return Tuning(
        centre=shapes.mean_ / weights,
        weights=weights,
        basis=shapes.components_.T,
        size=np.array(size),
        directions=found[len(_START) :].reshape(start.shape),
        broad_scale=np.array(broad_scale),
        amplitudes=np.array([[1.0, *amplitudes]]),
    )


def _linear_directions(scores: Floats, modes: Floats) -> Floats:
    """The search starts from the directions along which a linear fit changes most."""
    balanced = modes / np.sqrt(modes.std(axis=0) + _TINY)
    slopes = Ridge(alpha=0.3).fit(scores, balanced).coef_.reshape(-1, scores.shape[1])
    vectors, strengths, _ = np.linalg.svd(slopes.T, full_matrices=False)
    directions = (vectors * strengths)[:, : int(SETTINGS["directions"])]
    return directions / max(np.linalg.norm(scores @ directions) / np.sqrt(len(scores)), _TINY)


def _matern_with_slope(squares: Floats) -> tuple[Floats, Floats]:
    distance = np.sqrt(5 * squares)
    decay = np.exp(-distance)
    near = (1 + distance) * decay
    return near + 5 / 3 * squares * decay, -5 / 6 * near


class _Likelihood:
    """Minus the log posterior for a mode, and its gradient. Each mode has its own best variance.

    scikit-learn's process would hold an n × n matrix for each of the 500-odd parameters.
    """

    def __init__(self, scores: Floats, modes: Floats, origins: Ints) -> None:
        self._scores, self._modes = scores, modes
        self._squares = squared_distances(scores, scores)
        self._fixed = np.array([1 + scores @ scores.T, *entry_terms(origins)])

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        count, modes = self._modes.shape
        broad_amplitude, *amplitudes, broad_scale = np.exp(parameters[: len(_START)])
        directions = parameters[len(_START) :].reshape(self._scores.shape[1], -1)
        along = self._scores @ directions
        directed, directed_slope = _matern_with_slope(squared_distances(along, along))
        broad, broad_slope = _matern_with_slope(broad_scale * self._squares)
        covariance = directed + broad_amplitude * broad + np.tensordot(amplitudes, self._fixed, 1)

        root, _ = lapack.dpotrf(covariance, lower=True)
        inverse, _ = lapack.dpotri(root, lower=True)
        inverse = inverse + np.tril(inverse, -1).T
        solved = inverse @ self._modes
        variances = np.mean(self._modes * solved, axis=0) + _TINY
        prior = SETTINGS["direction_prior"] / modes
        cost = count / 2 * np.log(variances).mean() + np.log(np.diag(root)).sum()

        by_covariance = (inverse - (solved / (modes * variances)) @ solved.T) / 2
        pull = by_covariance * directed_slope
        by_directions = 4 * self._scores.T @ (pull.sum(axis=1)[:, None] * along - pull @ along)
        gradient = [
            [broad_amplitude * np.vdot(by_covariance, broad)],
            amplitudes * np.tensordot(self._fixed, by_covariance, 2),
            [broad_amplitude * broad_scale * np.vdot(by_covariance * broad_slope, self._squares)],
            (by_directions + prior * directions).ravel(),
        ]
        return cost + prior * np.sum(directions**2) / 2, np.concatenate(gradient)


class _Mixture(Kernel):
    """A weighted sum of covariance matrices that are already worked out."""

    def __init__(self, terms: Floats, amplitudes: Floats) -> None:
        self.terms, self.amplitudes = terms, amplitudes

    @property
    def hyperparameter_amplitudes(self) -> Hyperparameter:
        return Hyperparameter("amplitudes", "numeric", (1e-6, 1e3), len(self.amplitudes))

    def __call__(self, rows: Floats, others: None = None, eval_gradient: bool = False) -> object:
        total = self.terms @ self.amplitudes
        return (total, self.terms * self.amplitudes) if eval_gradient else total

    def diag(self, rows: Floats) -> Floats:
        return np.diag(self.terms @ self.amplitudes)

    def is_stationary(self) -> bool:
        return False


def _tune_factor(tuning: Tuning, samples: Samples, name: str) -> Floats:
    """One number a hull is too little to find directions from, so the wake's are used."""
    start = np.array([0.1, 1.0, 0.3, 1e-3, 1.0, 0.1])
    if len(samples) < len(TERMS):
        return start
    scores = tuning.scores(samples.features)
    terms = np.stack([*tuning.shape_terms(scores, scores), *entry_terms(samples.origins)], axis=-1)
    free = len(TERMS) if samples.origins.any() else TERMS.index("origin_offset")
    kernel = _Mixture(np.ascontiguousarray(terms[..., :free]), start[:free])
    process = GaussianProcessRegressor(kernel, optimizer=_search, normalize_y=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # A term that is not needed goes to 0.
        process.fit(scores, samples.values(name)[:, 0])
    return np.append(process.kernel_.amplitudes, start[free:])


def _search(cost: Callable[..., object], start: Floats, bounds: Floats) -> tuple[Floats, float]:
    """scikit-learn's own search goes on long after the likelihood has stopped changing."""
    found = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-4)
    return found.x, found.fun
