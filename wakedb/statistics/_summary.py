"""Means, spreads, percentiles, principal modes and nodes of a population."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.statistics._population import Population
from wakedb.wake import ANGLES_DEG, RADII, SHAPE

_MODES = 3
_MOST_HULLS_FOR_MODES = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class Band:
    """Of one quantity over the ships. Each has the quantity's own shape."""

    mean: Floats
    sd: Floats
    p05: Floats
    p50: Floats
    p95: Floats

    @classmethod
    def of(cls, values: Floats) -> Band:
        """`values` has a row a ship."""
        # Sorting whole rows is several times quicker than numpy's selection down columns.
        ordered = np.sort(np.ascontiguousarray(values.T))
        p05, p50, p95 = (ordered[..., int(share * len(values))].T for share in (0.05, 0.5, 0.95))
        return cls(mean=values.mean(axis=0), sd=values.std(axis=0), p05=p05, p50=p50, p95=p95)

    def plain(self) -> dict[str, float | list[float]]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}


@dataclass(frozen=True, eq=False, kw_only=True)
class Mode:
    """A principal mode: the change at one standard deviation, and its share of the variance."""

    change: Floats
    share: float


@dataclass(frozen=True, kw_only=True)
class Node:
    """An angle where hulls differ least. `relative` is its spread over the ring's mean spread."""

    angle_deg: float
    mean: float
    sd: float
    relative: float


@dataclass(frozen=True, eq=False)
class WakeStatistics:
    """Bands are of the drawn ships; modes and nodes are from hull to hull, without the gap.

    `radius` is the r/R of the ring on which axial velocity and inflow angle are followed.
    """

    population: Population
    radius: float = 0.7

    def __post_init__(self) -> None:
        if not RADII[0] <= self.radius <= RADII[-1]:
            raise InputError(f"The radius r/R {self.radius:g} is off the grid. Give 0.2 to 1.1.")

    @cached_property
    def wake(self) -> Band:
        """Each of the 1,080 numbers on its own: no ship has the whole `p05` wake."""
        return Band.of(self.population.wakes)

    @cached_property
    def mean_axial(self) -> Band:
        return Band.of(self.population.mean_axial)

    @cached_property
    def factors(self) -> dict[str, Band]:
        return {name: Band.of(values) for name, values in self.population.factors.items()}

    @cached_property
    def axial(self) -> Band:
        return Band.of(self._ring(self.population.wakes)[..., 0])

    @cached_property
    def inflow_deg(self) -> Band:
        return Band.of(self._inflow(self.population.wakes))

    @cached_property
    def axial_nodes(self) -> list[Node]:
        return _nodes(self._ring(self.population.hull_wakes)[..., 0], self.population.weights)

    @cached_property
    def inflow_nodes(self) -> list[Node]:
        return _nodes(self._inflow(self.population.hull_wakes), self.population.weights)

    @cached_property
    def wake_modes(self) -> list[Mode]:
        return _modes(self.population.hull_wakes, self.population.weights)

    @cached_property
    def inflow_modes(self) -> list[Mode]:
        return _modes(self._inflow(self.population.hull_wakes), self.population.weights)

    @cached_property
    def factor_modes(self) -> list[Mode]:
        """Of the drawn ships' 1+K, 1-t and 1-wT."""
        values = np.column_stack(list(self.population.factors.values()))
        return _modes(values, np.full(len(values), 1 / len(values)))

    def _ring(self, wakes: Floats) -> Floats:
        shares = np.array([np.interp(self.radius, RADII, row) for row in np.eye(len(RADII))])
        return np.tensordot(wakes.reshape(-1, *SHAPE), shares, axes=(1, 0))

    def _inflow(self, wakes: Floats) -> Floats:
        ring = self._ring(wakes)
        # Held to ±90°: in reversed flow the angle would jump between +180° and -180°.
        return np.degrees(np.arctan2(-ring[..., 2], np.maximum(ring[..., 0], 0)))


def _nodes(ring: Floats, weights: Floats) -> list[Node]:
    """The dips of the spread below its mean, on the starboard half, steadiest first."""
    mean = weights @ ring
    spread = np.sqrt(weights @ (ring - mean) ** 2)
    dips = (spread <= np.roll(spread, 1)) & (spread <= np.roll(spread, -1))
    chosen = np.flatnonzero(dips & (spread < spread.mean() - 1e-9) & (ANGLES_DEG <= 180))
    return [
        Node(
            angle_deg=float(ANGLES_DEG[index]),
            mean=float(mean[index]),
            sd=float(spread[index]),
            relative=float(spread[index] / spread.mean()),
        )
        for index in chosen[np.argsort(spread[chosen])]
    ]


def _modes(values: Floats, weights: Floats) -> list[Mode]:
    if not np.isfinite(values).all():
        return []
    if min(values.shape) > _MOST_HULLS_FOR_MODES:
        kept = np.argsort(-weights, kind="stable")[:_MOST_HULLS_FOR_MODES]
        values, weights = values[kept], weights[kept] / weights[kept].sum()
    scaled = np.sqrt(weights)[:, None] * (values - weights @ values)
    _, sizes, shapes = np.linalg.svd(scaled, full_matrices=False)
    return [
        Mode(
            change=size * shape * np.sign(shape[np.abs(shape).argmax()]),
            share=float(size**2 / (sizes @ sizes)),
        )
        for size, shape in zip(sizes[:_MODES], shapes, strict=False)
        if size > 1e-9
    ]
