"""Correlation functions on the unit cube, with the derivatives that fitting and searching need."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from wakedb.arrays import Floats

# From weights on a correlation matrix to the gradient of their weighted sum in the parameters.
Pullback = Callable[[Floats], Floats]


class Kernel(Protocol):
    """Its parameters are a log inverse length for each variable, then `rank` free directions."""

    @property
    def rank(self) -> int: ...

    def between(self, parameters: Floats, first: Floats, second: Floats) -> Floats: ...

    def among(self, parameters: Floats, points: Floats) -> tuple[Floats, Pullback]: ...

    def slopes(self, parameters: Floats, point: Floats, points: Floats) -> tuple[Floats, Floats]:
        """One point's correlations with the others, and their gradients in that point."""
        ...


def _gaussian(squares: Floats) -> tuple[Floats, Floats]:
    values = np.exp(-squares)
    return values, -values


def _matern(squares: Floats) -> tuple[Floats, Floats]:
    distance = np.sqrt(5 * squares)
    decay = np.exp(-distance)
    return (1 + distance + 5 / 3 * squares) * decay, -5 / 6 * (1 + distance) * decay


@dataclass(frozen=True)
class _Radial:
    """A function of distance. `profile` gives its value and slope against the squared distance."""

    profile: Callable[[Floats], tuple[Floats, Floats]]
    rank: int = 0

    def _stretch(self, parameters: Floats, size: int) -> Floats:
        scales = np.diag(np.exp(parameters[:size]))
        return np.hstack([scales, parameters[size:].reshape(size, -1)]) if self.rank else scales

    def between(self, parameters: Floats, first: Floats, second: Floats) -> Floats:
        stretch = self._stretch(parameters, first.shape[1])
        return self.profile(squared_distances(first @ stretch, second @ stretch))[0]

    def among(self, parameters: Floats, points: Floats) -> tuple[Floats, Pullback]:
        size = points.shape[1]
        stretch = self._stretch(parameters, size)
        stretched = points @ stretch
        values, slopes = self.profile(squared_distances(stretched, stretched))

        def pullback(weights: Floats) -> Floats:
            pulls = weights * slopes
            whole = 4 * points.T @ (pulls.sum(axis=1)[:, None] * stretched - pulls @ stretched)
            return np.concatenate([np.diag(whole) * np.diag(stretch), whole[:, size:].ravel()])

        return values, pullback

    def slopes(self, parameters: Floats, point: Floats, points: Floats) -> tuple[Floats, Floats]:
        stretch = self._stretch(parameters, len(point))
        gaps = (point - points) @ stretch
        values, slopes = self.profile(np.einsum("ij,ij->i", gaps, gaps))
        return values, (2 * slopes[:, None] * gaps) @ stretch.T


@dataclass(frozen=True)
class _Additive:
    """The mean of one squared exponential for each variable: eq. 2.38 of first order."""

    rank: int = 0

    def between(self, parameters: Floats, first: Floats, second: Floats) -> Floats:
        total = np.zeros((len(first), len(second)))
        for scale, own, other in zip(np.exp(parameters), first.T, second.T, strict=True):
            total += np.exp(-((scale * (own[:, None] - other)) ** 2))
        return total / len(parameters)

    def among(self, parameters: Floats, points: Floats) -> tuple[Floats, Pullback]:
        columns = (points * np.exp(parameters)).T
        total, slopes = np.zeros((len(points), len(points))), []
        for column in columns:
            squares = (column[:, None] - column) ** 2
            term = np.exp(-squares) / len(columns)
            total += term
            slopes.append(squares * term)
        return total, lambda weights: np.array([-2 * np.vdot(weights, each) for each in slopes])

    def slopes(self, parameters: Floats, point: Floats, points: Floats) -> tuple[Floats, Floats]:
        scales = np.exp(parameters)
        gaps = (point - points) * scales
        terms = np.exp(-(gaps**2)) / len(point)
        return terms.sum(axis=1), -2 * terms * gaps * scales


def squared_distances(first: Floats, second: Floats) -> Floats:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.maximum(squares, 0.0)


# Eq. 2.36 to 2.38. The Matérn kernel stands for the rougher exponents of eq. 2.36, and the
# Mahalanobis matrix is a diagonal plus one of rank one, since a whole one would outnumber the data.
KERNELS: dict[str, Kernel] = {
    "squared exponential": _Radial(_gaussian),
    "Matérn 5/2": _Radial(_matern),
    "Mahalanobis": _Radial(_gaussian, rank=1),
    "additive": _Additive(),
}
