"""From the ring wing's terms to what resolved RANS finds: a Gaussian process on its runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.duct._terms import Terms
from wakedb.arrays import Floats

_Rows = Sequence[Sequence[float]]
# The prior variance of a constant effect, over that of the smooth part: in effect, free.
_CONSTANT = 10.0


@dataclass(frozen=True, kw_only=True)
class Correction:
    """Effects per area of ring are linear in the `parts`, plus a smooth function of the `places`.

    A row a run. Its `effects` are the towed force, the propelled force and the change in 1-wT.
    The three share one covariance: the smooth part's `length`, and the variances of the `linear`
    part and of a run's `noise` over the smooth part's.
    """

    parts: _Rows
    places: _Rows
    areas: Sequence[float]
    effects: _Rows
    length: float = 2.0
    linear: float = 0.3
    noise: float = 0.01

    @classmethod
    def fitted(cls, terms: Sequence[Terms], effects: Floats) -> Correction:
        """By greatest marginal likelihood."""
        from scipy.optimize import minimize

        start = cls(
            parts=np.vstack([each.parts for each in terms]).round(6).tolist(),
            places=np.vstack([each.place for each in terms]).round(6).tolist(),
            areas=[round(each.area, 6) for each in terms],
            effects=effects.round(6).tolist(),
        )

        def having(values: Floats) -> Correction:
            length, linear, noise = values.tolist()
            return replace(start, length=length, linear=linear, noise=noise)

        first = np.log([start.length, start.linear, start.noise])
        found = minimize(lambda logs: having(np.exp(logs))._cost(), first).x
        return having(np.exp(found).round(4))

    def predict(self, terms: Terms) -> tuple[Floats, Floats]:
        """The effects (hull, 3), and three independent errors of them (3, hull, 3)."""
        parts, places = self._scaled(terms.parts, terms.place)
        links = self._links(parts, places)
        weights = links @ self._inverse
        prior = _CONSTANT + self.linear * np.sum(parts**2, axis=1) + 1 + self._noise(terms.area)
        deviation = terms.area * np.sqrt(prior - np.sum(weights * links, axis=1))
        return terms.area * weights @ self._values, self._errors(deviation)

    def left_out(self) -> tuple[Floats, Floats]:
        """As `predict`, for each run from the others."""
        areas, diagonal = np.array(self.areas), np.diag(self._inverse)
        values = self._values - self._inverse @ self._values / diagonal[:, None]
        return areas[:, None] * values, self._errors(areas / np.sqrt(diagonal))

    def _errors(self, deviation: Floats) -> Floats:
        return np.asarray(np.linalg.cholesky(self._spread).T[:, None] * deviation[:, None])

    def _scaled(self, parts: Floats, places: Floats) -> tuple[Floats, Floats]:
        first, second = (
            (rows - known.mean(axis=0)) / known.std(axis=0) / np.sqrt(known.shape[1])
            for rows, known in zip((parts, places), self._inputs, strict=True)
        )
        return first, second

    def _links(self, parts: Floats, places: Floats) -> Floats:
        known_parts, known = self._known
        squares = np.sum(places**2, 1)[:, None] + np.sum(known**2, 1) - 2 * places @ known.T
        smooth = np.exp(-squares / (2 * self.length**2))
        return np.asarray(_CONSTANT + self.linear * parts @ known_parts.T + smooth)

    def _noise(self, area: Floats | float) -> Floats:
        """Flutter and mesh error shrink more slowly than the ring does."""
        return np.asarray(self.noise * np.mean(self.areas) / area)

    def _cost(self) -> float:
        runs, effects = self._values.shape
        spread, inverse = (np.linalg.slogdet(each)[1] for each in (self._spread, self._inverse))
        return float(runs * spread - effects * inverse) / 2

    @cached_property
    def _inputs(self) -> tuple[Floats, Floats]:
        return np.array(self.parts), np.array(self.places)

    @cached_property
    def _known(self) -> tuple[Floats, Floats]:
        return self._scaled(*self._inputs)

    @cached_property
    def _values(self) -> Floats:
        return np.array(self.effects) / np.array(self.areas)[:, None]

    @cached_property
    def _inverse(self) -> Floats:
        noise = np.diag(self._noise(np.array(self.areas)))
        return np.asarray(np.linalg.inv(self._links(*self._known) + noise), dtype=float)

    @cached_property
    def _spread(self) -> Floats:
        """How the three effects vary together."""
        return self._values.T @ self._inverse @ self._values / len(self._values)
