"""The stored hulls as arrays, with each family's trend against the ratios."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from weakref import WeakKeyDictionary

import numpy as np

from wakedb.arrays import Floats, Mask
from wakedb.entry import FACTORS, GREATEST_MODEL_REYNOLDS
from wakedb.errors import InputError
from wakedb.statistics._constraints import position
from wakedb.store import Store, Table
from wakedb.wake import SIZE

AXIAL = slice(0, SIZE, 3)

_MOST_A_FAMILY = 3000
_LEAST_WITH_FACTORS = 10
# A trend is followed this many steps beyond its family's hulls, and no further.
_REACH = 1.0
# Draws a trend that few hulls support towards the one that all families share.
_RIDGE = 1.0

_recent: WeakKeyDictionary[Store, tuple[str, Catalogue]] = WeakKeyDictionary()


def slopes(positions: Floats, values: Floats, prior: Floats | float = 0.0) -> Floats:
    """Ridge regression towards `prior`, shape (ratio, value)."""
    centred = positions - positions.mean(axis=0)
    normal = centred.T @ centred + _RIDGE * np.eye(4)
    return np.linalg.solve(normal, centred.T @ values + _RIDGE * prior)


@dataclass(frozen=True, eq=False, kw_only=True)
class Trend:
    """How one family's wakes and factors change with the ratios, which span `low` to `high`.

    `scatter` is what the trend leaves of each hull: the effect of its stern.
    """

    rows: Mask
    low: Floats
    high: Floats
    centre: Floats
    mean: Floats
    slopes: Floats
    scatter: Floats

    def within_reach(self, positions: Floats) -> Floats:
        return np.clip(positions, self.low - _REACH, self.high + _REACH)

    def beyond(self, positions: Floats) -> Floats:
        """How far outside the family each ratio lies, in steps."""
        return positions - np.clip(positions, self.low, self.high)

    def at(self, point: Floats) -> Floats:
        return np.asarray(self.mean + (self.within_reach(point) - self.centre) @ self.slopes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Catalogue:
    """The entries with a complete wake at model scale. `left_out` counts the others."""

    table: Table
    wakes: Floats
    ship_types: Mapping[str, str]
    left_out: int
    _uv_index: Callable[[str], float]

    @classmethod
    def of(cls, store: Store) -> Catalogue:
        """Read once for each revision of the store."""
        revision, catalogue = _recent.get(store, ("", None))
        if catalogue is None or revision != store.revision:
            revision = store.revision
            catalogue = _read(store)
            _recent[store] = revision, catalogue
        return catalogue

    def where(self, keep: Mask) -> Catalogue:
        """Only these rows, as for a leave-one-out test."""
        return replace(self, table=self.table.where(keep), wakes=self.wakes[keep])

    @cached_property
    def _positions(self) -> Floats:
        names = ("lpp", "beam", "draught", "diameter", "block_coefficient")
        return position(**{name: getattr(self.table, name) for name in names})

    @cached_property
    def _factor_fit(self) -> tuple[Floats, Floats]:
        """Each hull's factors with the missing ones estimated, and their slopes against 1-w."""
        factors = np.stack([getattr(self.table, name) for name in FACTORS], axis=1)
        against_wake = np.zeros(len(FACTORS))
        predictors = np.column_stack(
            [self.table.mean_axial, self._positions, np.ones(len(factors))]
        )
        for index, column in enumerate(factors.T):
            known = np.isfinite(column)
            if known.sum() < _LEAST_WITH_FACTORS:
                column[:] = np.nan
                continue
            fit = np.linalg.lstsq(predictors[known], column[known], rcond=1e-6)[0]
            estimate = predictors[~known] @ fit
            column[~known] = np.clip(estimate, column[known].min(), column[known].max())
            against_wake[index] = fit[0]
        return factors, against_wake

    @cached_property
    def _values(self) -> Floats:
        """A row a hull: its wake, then its factors."""
        return np.hstack([self.wakes, self._factor_fit[0]])

    @cached_property
    def _trends(self) -> dict[str, Trend]:
        members = {name: self.table.family == name for name in sorted(set(self.table.family))}
        within = self._positions.copy()
        for rows in members.values():
            within[rows] -= within[rows].mean(axis=0)
        shared, trends = slopes(within, self._values), {}
        for family, rows in members.items():
            positions, values = self._positions[rows], self._values[rows]
            mean, own = values.mean(axis=0), slopes(positions, values, shared)
            trends[family] = Trend(
                rows=rows,
                low=positions.min(axis=0),
                high=positions.max(axis=0),
                centre=positions.mean(axis=0),
                mean=mean,
                slopes=own,
                scatter=values - mean - within[rows] @ own,
            )
        return trends


def _read(store: Store) -> Catalogue:
    table = store.table()
    usable = table.complete & (table.reynolds <= GREATEST_MODEL_REYNOLDS)
    left_out = int((~usable).sum())
    if not usable.any():
        raise InputError(
            f"The workspace {store.home} has no complete wake at model scale. Add some with "
            "`wakedb generate` or `wakedb add`."
        )
    for family in set(table.family):
        rows = np.flatnonzero(usable & (table.family == family))
        if len(rows) > _MOST_A_FAMILY:
            usable[np.random.default_rng(0).permutation(rows)[_MOST_A_FAMILY:]] = False
    table, home = table.where(usable), store.home
    # Its own Store, opened if ever needed: holding the caller's would keep that alive for good.
    reopened = cache(lambda: Store(home, load_catalogue=False))

    @cache
    def uv_index(id_: str) -> float:
        from wakedb.forms.checks import uv_index

        return uv_index(reopened().hulls([id_])[0])

    return Catalogue(
        table=table,
        wakes=store.wakes(table.id),
        ship_types={family.name: family.ship_type for family in store.families()},
        left_out=left_out,
        _uv_index=uv_index,
    )
