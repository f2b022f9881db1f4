"""The stored wakes that targets are mixed from: one for each aim."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice

import numpy as np

from pipelines.ship_design._basis import Basis
from pipelines.ship_design._rating import Rater
from pipelines.ship_design._requirements import geometry_checks
from pipelines.ship_design._steering import Mix, worst_miss
from pipelines.ship_design._stern import Stern, predicted, with_duct
from pipelines.targeting import choose_target
from solvers.duct import Loading, duct_effects
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.errors import InputError
from wakedb.hydrostatics import wetted_area
from wakedb.rankings import Criteria, Scores, wake_scores
from wakedb.store import Table
from wakedb.wake import Wake

_POWER_SHORTLIST = 8
_MOST_EXAMINED = 250
# Ratios that vary by less than this are sisters', and show no trend.
_SAME_RATIO = 0.002


class Targets:
    """Each winner is the best of the pool that has the required room once adjusted to the spec."""

    def __init__(self, basis: Basis, rater: Rater, parent: Stern) -> None:
        self._basis, self._rater, self._parent = basis, rater, parent
        self.winners: dict[str, str] = {}

    def shares(self, mix: Mix) -> dict[str, float]:
        """By entry. A winner is found when first needed."""
        shares: dict[str, float] = {}
        for aim, share in mix._asdict().items():
            if share:
                id_ = self.winners[aim] = self.winners.get(aim) or self._winner(aim)
                shares[id_] = shares.get(id_, 0) + share
        return shares

    def wake(self, mix: Mix) -> Wake:
        shares = self.shares(mix)
        return Wake.from_vector(np.array([*shares.values()]) @ self._basis.store.wakes(shares))

    @cached_property
    def _scores(self) -> Scores:
        basis, spec = self._basis, self._basis.spec
        if spec.min_duct_saving_pct is None or spec.max_inflow_range_deg is not None:
            return wake_scores(basis.store, basis.pool.id.tolist(), Criteria())
        name, criteria = basis.family.name, Criteria(duct_by_saving=True)
        return choose_target(basis.store, name, limits=basis.limits, criteria=criteria).scores

    def _winner(self, aim: str) -> str:
        if aim != "power":
            scores = self._scores
            return next(self._ranked(scores.for_duct if aim == "duct" else scores.for_propeller))
        return min(islice(self._ranked(self._power_index()), _POWER_SHORTLIST), key=self._power)

    def _ranked(self, scores: Floats) -> Iterator[str]:
        """Lowest score first. If no hull has the room, only the one that comes nearest."""
        basis, pool, misses = self._basis, self._basis.pool, {}
        order = np.argsort(scores)
        for id_ in pool.id[order[(np.isfinite(scores) & pool.complete)[order]]][:_MOST_EXAMINED]:
            entry = basis.store.entry(id_)
            with suppress(InputError):
                room = geometry_checks(basis, *basis.adjusted(entry.hull, entry.disc))
                misses[id_] = worst_miss(list(room))
            if misses.get(id_, np.inf) <= 0:
                yield id_
        if not misses:
            raise InputError(f"No hull of {basis.family.name} can be adjusted to this ship.")
        if min(misses.values()) > 0:
            yield min(misses, key=misses.__getitem__)

    def _power_index(self) -> Floats:
        """About the logarithm of the power, less what the particulars explain: the stern's part."""
        pool, slopes = self._basis.pool, self._rater.slopes
        index = np.sum([slope * getattr(pool, name) for name, slope in slopes.items()], axis=0)
        usable = np.isfinite(index) & pool.complete
        if self._parent.duct and usable.any():
            index[usable] -= np.maximum(self._savings(pool.where(usable), self._parent.duct), 0)
        sizes = pool.lpp / pool.beam, pool.beam / pool.draught, pool.diameter / pool.draught
        ratios, known = np.log([*sizes, pool.block_coefficient]).T, np.isfinite(index)
        if not known.any():
            return index
        ratios = (ratios - ratios[known].mean(axis=0))[:, np.ptp(ratios, axis=0) > _SAME_RATIO]
        trend = np.linalg.lstsq(ratios[known], index[known] - index[known].mean())[0]
        return index - ratios @ trend

    def _savings(self, hulls: Table, duct: Duct) -> Floats:
        """Of this duct on this ship, were its wake and factors those of each of the hulls."""
        parent = self._parent
        loading = Loading.of(
            lpp=parent.hull.lpp,
            wetted_area=wetted_area(parent.hull),
            diameter=parent.disc.diameter,
            speed_kn=self._basis.spec.speed_kn,
            model_reynolds=hulls.reynolds,
            **{name: getattr(hulls, name) for name in parent.factors},
        )
        return duct_effects(self._basis.store.wakes(hulls.id), duct, loading).saving

    def _power(self, id_: str) -> float:
        """Of that hull adjusted to the spec, with the parent's duct if it pays."""
        basis, entry = self._basis, self._basis.store.entry(id_)
        with suppress(InputError):
            stern = predicted(basis, entry.hull, entry.disc)
            if duct := self._parent.duct:
                stern = with_duct(basis, stern, vars(duct))
            studies = (self._rater.power(stern, ducted=each) for each in {False, bool(stern.duct)})
            return min(study.power.bhp_kw for study in studies)
        return np.inf
