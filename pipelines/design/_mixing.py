"""From weights to a real hull that keeps its limits, its propeller clearances and its fairness."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from models.blending import EXTRAPOLATION, Fit, fit_weights, patent_weights
from pipelines.design._candidates import Candidates
from pipelines.design._hulls import blended, stored_thickness, stored_waviness, thickness
from pipelines.limits import hull_particulars, table_particulars
from wakedb.arrays import Floats, Ints
from wakedb.entry import Entry
from wakedb.errors import InputError
from wakedb.forms.checks import (
    EXTRA_WAVINESS_DEG,
    LEAST_FRAME_CLEARANCE,
    LEAST_TIP_CLEARANCE,
    clearances,
    waviness,
)
from wakedb.hull import Hull, PropellerDisc
from wakedb.store import Store
from wakedb.wake import Wake

# Tip, stern frame, wake plane and baseline, in propeller diameters.
_LEAST_CLEARANCES = (LEAST_TIP_CLEARANCE, LEAST_FRAME_CLEARANCE, 0.05, 0.0)
# Breadths over the parent's: a little past the generated variants', and still fit to morph a mesh.
_THICKNESS_RANGE = (0.45, 1.8)
_ROUNDING = 1e-6
_HALVINGS = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Blend:
    """`weights` follow the mixer's hulls, nearest first."""

    weights: Floats
    hull: Hull
    disc: PropellerDisc
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Mixer:
    """Blends the nearest hulls of one family. Only hulls with some weight are decoded."""

    def __init__(self, store: Store, candidates: Candidates, target: Wake) -> None:
        self.candidates, self._store, self._target = candidates, store, target
        self.ids = [neighbour.id for neighbour in candidates.nearest]
        self.wakes = store.wakes(self.ids)
        self._entries: dict[int, Entry] = {}
        self._state = store.home, store.revision

    @cached_property
    def _rows(self) -> Ints:
        return np.searchsorted(self.candidates.table.id, np.array(self.ids, dtype=object))

    @cached_property
    def mean_axials(self) -> Floats:
        return self.candidates.table.mean_axial[self._rows]

    @cached_property
    def _particulars(self) -> dict[str, Floats]:
        columns = table_particulars(self.candidates.table)
        return {name: each[self._rows] for name, each in columns.items()}

    @cached_property
    def _discs(self) -> Floats:
        table = self.candidates.table
        return np.stack([table.diameter, table.shaft_height, table.propeller_x], 1)[self._rows]

    def entry(self, index: int) -> Entry:
        if index not in self._entries:
            if not (slot := _decoded(self._state, self.ids[index])):
                slot.append(self._store.entry(self.ids[index]))
            self._entries[index] = slot[0]
        return self._entries[index]

    def wake(self, weights: Floats) -> Wake:
        used = np.flatnonzero(weights)
        return Wake.from_vector(weights[used] @ self.wakes[used])

    @cached_property
    def first_fit(self) -> Fit:
        """The fit before any real hull is looked at: cheap enough to compare families by."""
        return self._fit(EXTRAPOLATION, {})

    def best(self) -> Blend:
        """Fit, build the hull and check it; on a fault, fit again with less freedom."""
        notes: tuple[str, ...] = ()
        for extrapolation in (EXTRAPOLATION, EXTRAPOLATION / 2, EXTRAPOLATION / 5, 0.0):
            weights = (self._fit(extrapolation, {}) if notes else self.first_fit).weights
            blend = self._within_limits(weights, extrapolation)
            faults = self.faults(blend)
            if blend and not faults:
                return replace(blend, notes=notes)
            notes = (f"A closer blend was set aside for its {' and '.join(faults)}.",)
        return replace(self._retreat(weights, self.faults), notes=notes)

    def patent(self, *, hold_limits: bool) -> Blend:
        """The published rule. Only the user's limits, or a hull that cannot exist, change it."""
        distances = np.array([neighbour.distance for neighbour in self.candidates.nearest[:3]])
        weights = np.zeros(len(self.ids))
        weights[:3] = patent_weights(distances)
        blend, warnings = self.mix(weights, hold_beam=False), []
        if blend is None or (hold_limits and self._breaches(blend)):
            warnings.append(
                f"The published weights ({', '.join(f'{w:.3f}' for w in weights[:3])}) give no "
                "hull within the limits, so they were moved towards the nearest hull."
            )
            blend = self._retreat(weights, self._breaches)
        if blend.weights.min() < 0:
            warnings.append(
                f"The rule gives {self.ids[int(blend.weights.argmin())]} a negative weight, "
                f"{blend.weights.min():.3f}: the design lies beyond the stored hulls."
            )
        if faults := self.faults(blend):
            warnings.append(
                f"Check this hull's {' and '.join(faults)}: the published rule does not hold "
                "that, and the method `best` does."
            )
        return replace(blend, notes=_rule_notes(distances), warnings=tuple(warnings))

    def _fit(self, extrapolation: float, offsets: dict[str, float]) -> Fit:
        margins, target = self.margins(offsets), self._target.vector
        return fit_weights(self.wakes, target, margins=margins, extrapolation=extrapolation)

    def margins(self, offsets: dict[str, float]) -> Floats:
        """Limits are linear in the weights, but for `offsets` measured on an earlier blend."""
        margins = []
        for name, limit in self.candidates.limits.ranges.items():
            if name in self._varying:
                values = self._particulars[name] + offsets.get(name, 0.0)
                margins.append(values - limit.low)
                if limit.high < np.inf:
                    margins.append(limit.high - values)
        beams = self._particulars["beam"]
        if (beams != beams[0]).any():
            margins.append(beams.max() - beams)
        return np.reshape(margins, (-1, len(self.ids)))

    @cached_property
    def _varying(self) -> set[str]:
        values = np.array(list(self._particulars.values()))
        varies = np.ptp(values, axis=1) > _ROUNDING * values[:, 0]
        return set(itertools.compress(self._particulars, varies))

    def offsets(self, blend: Blend) -> dict[str, float]:
        """How far the blend's particulars are from linear in its weights."""
        real, weights = hull_particulars(blend.hull, blend.disc), blend.weights
        # Half as much again, since the next blend's offsets will not be quite the same.
        return {name: 1.5 * float(real[name] - weights @ self._particulars[name]) for name in real}

    def nearest(self) -> Blend:
        entry = self.entry(0)
        return Blend(weights=np.eye(len(self.ids))[0], hull=entry.hull, disc=entry.disc)

    def _within_limits(self, weights: Floats, extrapolation: float) -> Blend | None:
        """Displacement and ratios are not quite linear in the weights: correct for that once."""
        blend = self.mix(weights)
        if blend is None or not self._breaches(blend):
            return blend
        return self.mix(self._fit(extrapolation, self.offsets(blend)).weights)

    def _retreat(self, weights: Floats, faults: Callable[[Blend | None], list[str]]) -> Blend:
        """Move towards the nearest hull, which has no fault by definition, until none is left."""
        sound, share = self.nearest(), 0.0
        nearest = sound.weights
        for step in 0.5 ** np.arange(1, _HALVINGS + 1):
            blend = self.mix(nearest + (share + step) * (weights - nearest))
            if blend and not faults(blend):
                sound, share = blend, share + step
        return sound

    def mix(self, weights: Floats, *, hold_beam: bool = True) -> Blend | None:
        """None where negative weights turn the hull or its propeller inside out."""
        used = np.flatnonzero(weights)
        entries, shares = [self.entry(int(index)) for index in used], weights[used]
        if len(entries) == 1:
            return Blend(weights=weights, hull=entries[0].hull, disc=entries[0].disc)
        try:
            hull = blended([entry.hull for entry in entries], shares, hold_beam=hold_beam)
            diameter, height, x = np.round(weights @ self._discs, 9)
            disc = PropellerDisc(diameter=float(diameter), shaft_height=float(height), x=float(x))
        except InputError:
            return None
        return Blend(weights=weights, hull=hull, disc=disc)

    def _breaches(self, blend: Blend | None) -> list[str]:
        if blend is None:
            return ["shape"]
        real, ranges = hull_particulars(blend.hull, blend.disc), self.candidates.limits.ranges
        broken = [name for name, limit in ranges.items() if not limit.holds(real[name])]
        if not broken:
            return []
        return ["displacement" if broken == ["volume"] else "particulars"]

    def faults(self, blend: Blend | None) -> list[str]:
        faults = self._breaches(blend)
        if blend is None or blend.hull is self.entry(0).hull:
            return faults
        if blend.hull.beam > self._particulars["beam"].max() * (1 + _ROUNDING):
            faults.append("beam")
        # The usual standards come first: easing them costs a look at two more hulls.
        gaps = np.add(astuple(clearances(blend.hull, blend.disc)), _ROUNDING)
        if (gaps < _LEAST_CLEARANCES).any() and (gaps < self._least_clearances).any():
            faults.append("propeller clearance")
        waves = np.subtract(astuple(waviness(blend.hull)), _ROUNDING)
        if (waves > EXTRA_WAVINESS_DEG).any() and (waves > self._most_waviness).any():
            faults.append("fairness")
        if self._too_thin_or_thick(blend):
            faults.append("stern thickness")
        return faults

    def _too_thin_or_thick(self, blend: Blend) -> bool:
        """Outside the usual range, and further out than any hull that it is made of."""
        parent = self.candidates.family.parent
        least, most = thickness(blend.hull, parent)
        if _THICKNESS_RANGE[0] <= least and most <= _THICKNESS_RANGE[1]:
            return False
        hulls = [self.entry(int(index)).hull for index in np.flatnonzero(blend.weights > 0)]
        known = np.array([_THICKNESS_RANGE, *(stored_thickness(hull, parent) for hull in hulls)])
        return least < known.min() - _ROUNDING or most > known.max() + _ROUNDING

    @cached_property
    def _least_clearances(self) -> Floats:
        """The usual ones, eased to what the parent or the nearest hull already has."""
        family, nearest = self.candidates.family, self.entry(0)
        gaps = [clearances(family.parent, family.disc), clearances(nearest.hull, nearest.disc)]
        return np.min([_LEAST_CLEARANCES, *map(astuple, gaps)], axis=0)

    @cached_property
    def _most_waviness(self) -> Floats:
        allowed = np.add(stored_waviness(self.candidates.family.parent), EXTRA_WAVINESS_DEG)
        return np.maximum(allowed, stored_waviness(self.entry(0).hull))


@lru_cache(maxsize=1024)
def _decoded(state: object, id_: str) -> list[Entry]:
    """A place for an entry between queries: decoding two dozen takes a quarter of a design."""
    return []


def _rule_notes(distances: Floats) -> tuple[str, ...]:
    count, notes = len(distances), []
    if count < 3:
        notes.append(f"The rule needs three hulls. With only {count}, its 2/3 becomes 2/{count}.")
    if count > 1 and not distances.any():
        notes.append("The nearest wakes all equal the target, so they have equal weights.")
    return tuple(notes)
