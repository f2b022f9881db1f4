"""The ships that an unknown hull might be."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import FACTORS
from wakedb.statistics._catalogue import AXIAL, Catalogue
from wakedb.statistics._constraints import Constraints, idle_dimensions
from wakedb.statistics._departures import DRAWS, departures
from wakedb.statistics._gap import Gap, parent_gap
from wakedb.statistics._similarity import effective_count, similarity
from wakedb.store import Table
from wakedb.wake import SIZE, mean_axial

# No extrapolation may take a factor outside what ships have.
_FACTOR_LIMITS = np.array([(1.0, 2.0), (0.6, 0.98), (0.25, 1.0)]).T
_AXIAL_LIMITS = (-0.2, 1.05)
_SURPRISING = 3.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Population:
    """Stored `hulls` with their `weights`, and equally likely ships drawn from them.

    `hull_wakes` are those hulls' wakes at the asked ratios. `wakes`, `factors` and `reynolds` have
    a row a ship, at model scale, and include the `gap` and whatever has been observed. Rows go by
    their hulls' 1-w, so every n-th row, for odd n, is a fair small sample.
    """

    hulls: Table
    weights: Floats
    hull_wakes: Floats
    wakes: Floats
    factors: Mapping[str, Floats]
    reynolds: Floats
    gap: Gap | None
    widening: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def effective_hulls(self) -> float:
        return effective_count(self.weights)

    @property
    def mean_axial(self) -> Floats:
        return mean_axial(self.wakes[:, AXIAL])

    def observing(
        self, predicted: Floats, observed: Floats, *, error: float, what: str
    ) -> Population:
        """Narrowed by an ensemble Kalman update, which keeps every ship and moves it.

        `predicted` is (ship, observation): what each ship would have shown. `error` is the
        standard error of each observation.
        """
        values = np.column_stack([self.wakes, *self.factors.values()])
        spread = predicted - predicted.mean(axis=0)
        covariance = spread.T @ spread / len(values) + error**2 * np.eye(len(observed))
        noise = np.random.default_rng(len(self.notes)).standard_normal(predicted.shape)
        misses = observed + error * (noise - noise.mean(axis=0)) - predicted
        gain = spread.T @ (values - values.mean(axis=0)) / len(values)
        moved = values + np.linalg.solve(covariance, misses.T).T @ gain

        surprise = np.sqrt(np.mean(misses.mean(axis=0) ** 2 / np.diag(covariance)))
        doubt = (
            f"The {what} and similar ships disagree by {surprise:.1f} standard deviations. Check "
            "the input; if it is right, this ship is unlike the stored ones."
        )
        wakes, factors = _split(moved)
        return replace(
            self,
            wakes=wakes,
            factors=factors,
            warnings=(*self.warnings, doubt) if surprise > _SURPRISING else self.warnings,
            notes=(*self.notes, f"Narrowed by the {what}."),
        )


def population(
    catalogue: Catalogue, constraints: Constraints, *, other_parent: bool = True
) -> Population:
    """Similar hulls, moved along their family's trend to the asked ratios.

    Without `other_parent` the ship is taken to be a variant of a stored parent, with no gap.
    """
    similar = similarity(catalogue, constraints)
    used = similar.weights > 0
    values, weights = catalogue._values[used], similar.weights[used]
    for trend in catalogue._trends.values():
        values[trend.rows[used]] += similar.shift[used & trend.rows] @ trend.slopes

    order = np.argsort(mean_axial(values[:, AXIAL]), kind="stable")
    picks = order[np.searchsorted(np.cumsum(weights[order]), (np.arange(DRAWS) + 0.5) / DRAWS)]
    drawn = values[picks]
    gap = parent_gap(catalogue, strangeness=similar.strangeness) if other_parent else None
    if gap:
        doubt = np.hypot(1, similar.outside[used][picks])[:, None]
        drawn += doubt * departures(drawn, gap, factor_slopes=catalogue._factor_fit[1])
    hulls, (wakes, factors) = catalogue.table.where(used), _split(drawn)
    idle = [
        f"The {name} has no effect on its own: ships are compared by ratios. Give a second size."
        for name in idle_dimensions(constraints)
    ]
    return Population(
        hulls=hulls,
        weights=weights,
        hull_wakes=_split(values)[0],
        wakes=wakes,
        factors=factors,
        reynolds=hulls.reynolds[picks],
        gap=gap,
        widening=similar.widening,
        warnings=(*similar.warnings, *idle),
        notes=_notes(catalogue, hulls, gap),
    )


def _split(values: Floats) -> tuple[Floats, dict[str, Floats]]:
    wakes = values[:, :SIZE].copy()
    wakes[:, AXIAL] = np.clip(wakes[:, AXIAL], *_AXIAL_LIMITS)
    factors = np.clip(values[:, SIZE:], _FACTOR_LIMITS[0], _FACTOR_LIMITS[1])
    return wakes, dict(zip(FACTORS, factors.T, strict=True))


def _notes(catalogue: Catalogue, hulls: Table, gap: Gap | None) -> tuple[str, ...]:
    if gap is None:
        notes = ["The bands hold only for a variant of a stored parent: they have no gap in them."]
    elif gap.pairs:
        families = ", ".join(sorted({name for pair in gap.pairs for name in pair}))
        notes = [
            f"The bands allow for the gap between parents, from our own sterns: {families}. "
            "Another designer's hull may fall outside them more often than they say."
        ]
    else:
        notes = ["The gap between parents is assumed: there is no shipped family here."]
    if catalogue.left_out:
        notes.append(f"Entries left out as partial or not at model scale: {catalogue.left_out}.")
    if lacking := int(np.isnan([getattr(hulls, name) for name in FACTORS]).any(axis=0).sum()):
        notes.append(f"Hulls whose factors are estimated from their wake and ratios: {lacking}.")
    return tuple(notes)
