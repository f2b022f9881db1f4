"""A Gaussian process on a hull's leading shape modes, conditioned with numpy alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.surrogate._samples import TARGETS, Samples
from wakedb.arrays import Floats, Ints, Mask

# The terms of the covariance. The last three are in `entry_terms`.
TERMS = ("directed", "broad", "linear", "noise", "origin_offset", "origin_noise")
_MATERN_SLOPE = 5 / 3


def squared_distances(first: Floats, second: Floats) -> Floats:
    return _from_products(first, first @ second.T, (second**2).sum(axis=1))


def _from_products(first: Floats, products: Floats, second_squares: Floats) -> Floats:
    return np.maximum((first**2).sum(axis=1)[:, None] + second_squares - 2 * products, 0.0)


def matern(squares: Floats) -> Floats:
    """Matérn 5/2, of squared distances."""
    distance = np.sqrt(5 * squares)
    return (1 + distance + _MATERN_SLOPE * squares) * np.exp(-distance)


def entry_terms(origins: Ints) -> Iterator[Floats]:
    """Every entry has noise. Each other origin has an offset of its own, and more noise."""
    other = origins != 0
    yield np.eye(len(origins))
    yield 1.0 * ((origins[:, None] == origins) & other)
    yield np.diag(1.0 * other)


class _Placed(NamedTuple):
    """Scores, their part along the directions, and the squared length of each."""

    scores: Floats
    squares: Floats
    along: Floats
    along_squares: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Tuning:
    """The hyper-parameters.

    `basis` (feature, mode) holds the modes of the features times their `weights`, and `size` is the
    hulls' spread along them. `directions` (mode, direction) gives the combinations that the wake
    depends on, each over its length scale. `amplitudes` has shape (`TARGETS`, `TERMS`).
    """

    centre: Floats
    weights: Floats
    basis: Floats
    size: Floats
    directions: Floats
    broad_scale: Floats
    amplitudes: Floats

    def scores(self, features: Floats) -> Floats:
        return self._scaled(features) @ self.basis

    def _scaled(self, features: Floats) -> Floats:
        return (features - self.centre) * (self.weights / self.size)

    def unexplained(self, features: Floats) -> Floats:
        """How much of each shape the modes miss, as a share of the spread."""
        rest = self._scaled(features) - self.scores(features) @ self.basis.T
        return np.asarray(np.linalg.norm(rest, axis=-1))

    def shape_terms(self, first: Floats, second: Floats) -> Iterator[Floats]:
        return self.terms_with(first, self.placed(second))

    def placed(self, scores: Floats) -> _Placed:
        along = scores @ self.directions
        return _Placed(scores, np.sum(scores**2, axis=1), along, np.sum(along**2, axis=1))

    def terms_with(self, scores: Floats, others: _Placed) -> Iterator[Floats]:
        along, products = scores @ self.directions, scores @ others.scores.T
        yield matern(_from_products(along, along @ others.along.T, others.along_squares))
        yield matern(self.broad_scale * _from_products(scores, products, others.squares))
        yield 1 + products


@dataclass(frozen=True, eq=False, kw_only=True)
class Probe:
    """Hulls to predict: their shape terms with the samples, and their shapes' squared size within
    the modes and outside them.
    """

    terms: Floats
    inside: Floats
    outside: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Process:
    """One target, given the samples that are `used`. A prediction is a weighted sum of `values`,
    so it has every symmetry that they all share. Variances are relative, until calibrated.
    """

    tuning: Tuning
    amplitudes: Floats
    scores: Floats
    values: Floats
    used: Mask
    reference: Mask
    inverse: Floats
    known: _Placed
    # `without` leaves `inverse` as it is: the true one is `inverse - removed.T @ removed`.
    removed: Floats

    @classmethod
    def condition(cls, tuning: Tuning, samples: Samples, target: str) -> Process:
        amplitudes, used = tuning.amplitudes[TARGETS.index(target)], samples.known(target)
        scores = tuning.scores(samples.features)
        rows = scores[used]
        covariance = _weighted(amplitudes[:3], tuning.shape_terms(rows, rows))
        covariance += _weighted(amplitudes[3:], entry_terms(samples.origins[used]))
        inverse = np.zeros((len(samples), len(samples)))
        inverse[np.ix_(used, used)] = np.linalg.inv(covariance)
        return cls(
            tuning=tuning,
            amplitudes=amplitudes,
            scores=scores,
            values=np.nan_to_num(samples.values(target)),
            used=used,
            reference=samples.origins == 0,
            inverse=inverse,
            known=tuning.placed(scores),
            removed=np.empty((0, len(samples))),
        )

    def without(self, dropped: Mask) -> Process:
        """As if conditioned on the others alone, at a small part of the cost."""
        rows = np.flatnonzero(dropped & self.used)
        if not rows.size:
            return self
        links = self.inverse[rows] - self.removed[:, rows].T @ self.removed
        more = np.linalg.solve(np.linalg.cholesky(links[:, rows]), links)
        return replace(self, used=self.used & ~dropped, removed=np.vstack([self.removed, more]))

    def _weights(self, links: Floats) -> Floats:
        if not len(self.removed):
            return links @ self.inverse
        links = links * self.used
        return (links @ self.inverse - links @ self.removed.T @ self.removed) * self.used

    @cached_property
    def _mean_weights(self) -> Floats:
        counted = self.used & self.reference
        return counted / max(counted.sum(), 1)

    def posterior(self, scores: Floats) -> tuple[Floats, Floats]:
        """The weights of `values` at each of these points, and the points' covariance."""
        links = _weighted(self.amplitudes[:3], self.tuning.terms_with(scores, self.known))
        weights = self._weights(links)
        prior = _weighted(self.amplitudes[:3], self.tuning.shape_terms(scores, scores))
        return self._centred(weights), prior - weights @ links.T

    def _centred(self, weights: Floats) -> Floats:
        return weights + np.outer(1 - weights.sum(axis=1), self._mean_weights)

    def probe(self, features: Floats) -> Probe:
        scores = self.tuning.scores(features)
        return Probe(
            terms=np.stack(list(self.tuning.terms_with(scores, self.known)), axis=-1),
            inside=np.sum(scores**2, axis=1),
            outside=self.tuning.unexplained(features) ** 2,
        )

    def evaluate(self, probe: Probe) -> tuple[Floats, Floats]:
        """The values (hull, number), and each hull's variance with noise."""
        directed, broad, linear, noise = self.amplitudes[:4]
        links = probe.terms @ self.amplitudes[:3]
        weights = self._weights(links)
        left = directed + broad + linear * (1 + probe.inside) - np.sum(weights * links, axis=1)
        # Shape outside the modes is taken to matter as much as the average mode does.
        slope = _MATERN_SLOPE * np.sum(self.tuning.directions**2) / len(self.tuning.directions)
        unknown = directed * np.minimum(slope * probe.outside, 1.0) + linear * probe.outside
        return self._centred(weights) @ self.values, np.maximum(left, 0.0) + noise + unknown

    def predict(self, features: Floats) -> tuple[Floats, Floats]:
        return self.evaluate(self.probe(features))


def _weighted(amplitudes: Floats, terms: Iterator[Floats]) -> Floats:
    total = amplitudes[0] * next(terms)
    for amplitude, term in zip(amplitudes[1:], terms, strict=True):
        total += amplitude * term
    return total
