"""A target wake from the database's best wakes for a duct and for a propeller."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pipelines.duct_ranking import duct_warnings, predicted_savings
from pipelines.limits import Limits, meeting, of_type
from wakedb.arrays import Floats
from wakedb.entry import Family
from wakedb.errors import InputError, WakedbError
from wakedb.rankings import Criteria, Scores, pareto_set, wake_scores
from wakedb.store import Store
from wakedb.wake import Wake

if TYPE_CHECKING:
    from pipelines.pulses import PulseScreen

__all__ = ["Target", "choose_target"]

SHORTLIST = 8
_LONGEST_SHORTLIST = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class Target:
    """`wake` is a mix of two stored wakes: an aim, which no hull has been shown to have."""

    wake: Wake
    family: Family
    duct_best: str
    propeller_best: str
    duct_weight: float
    scores: Scores
    pulses: Mapping[str, float] = field(default_factory=dict)  # Kp of a short list, least first.
    warnings: tuple[str, ...] = ()  # The duct model's, about the saving of `duct_best`.

    @property
    def pareto(self) -> list[str]:
        """From the best for a duct to the best for a propeller."""
        chosen = pareto_set(self.scores.for_duct, self.scores.for_propeller)
        return [self.scores.ids[row] for row in np.argsort(self.scores.for_duct) if chosen[row]]


def _best(scores: Scores, values: Floats) -> str:
    if np.isnan(values).all():
        raise InputError(
            f"None of the {len(values)} wakes gives the radius and components needed to rank it. "
            "Choose another radius, or add complete wakes."
        )
    return scores.ids[int(np.nanargmin(values))]


def _pulses(
    store: Store, scores: Scores, screen: "PulseScreen", count: int, progress: Callable[[str], None]
) -> dict[str, float]:
    """Of the best wakes by the propeller's score, leaving out any that no propeller can use."""
    from solvers.propeller import complete_wake

    entries = []
    for row in np.argsort(scores.for_propeller):
        with suppress(InputError):
            complete_wake((entry := store.entry(scores.ids[row])).wake)
            entries.append(entry)
        if len(entries) == count:
            break
    if not entries:
        raise InputError("No wake here covers enough of the disc to run a propeller in.")
    # Two ways to an effective wake differ by more than two hulls do, so all take the same.
    known = all(entry.factors.one_minus_wt for entry in entries)
    levels = {}
    for number, entry in enumerate(entries, start=1):
        progress(f"Pulses in {entry.id}, {number} of {len(entries)}")
        one_minus_w = entry.factors.one_minus_wt if known else None
        try:
            levels[entry.id] = screen.level(entry.wake, one_minus_w=one_minus_w)
        except WakedbError as error:
            raise type(error)(f"In the wake of {entry.id}: {error}") from None
    return dict(sorted(levels.items(), key=lambda item: item[1]))


def choose_target(
    store: Store,
    family: str,
    *,
    duct_weight: float = 0.5,
    limits: Limits | None = None,
    criteria: Criteria | None = None,
    screen: "PulseScreen | None" = None,
    shortlist: int = SHORTLIST,
    progress: Callable[[str], None] = lambda message: None,
) -> Target:
    """Patent 7178077, ¶0055-56. Without ranges in `limits`, the parent's particulars hold.

    With a `screen`, the best for a propeller is the quietest of the `shortlist` best by score.
    """
    if not 2 <= shortlist <= _LONGEST_SHORTLIST:
        raise InputError(f"The short list takes 2 to {_LONGEST_SHORTLIST} hulls, not {shortlist}.")
    if not 0 <= duct_weight <= 1:
        raise InputError(f"The duct's weight must be from 0 to 1, not {duct_weight:g}.")
    limits = limits or Limits()
    (chosen,) = of_type([store.family(family)], limits.ship_type)
    limits = limits if limits.ranges else Limits.like(chosen.parent, chosen.disc)
    ids = list(meeting(store.table(family), limits).id)
    if not ids:
        raise InputError(f"The family {family} has no hulls. Add some with `wakedb generate`.")

    criteria = criteria or Criteria()
    savings, angles = predicted_savings(store, ids, diameter_ratio=criteria.duct_radius).T
    if criteria.duct_by_saving and np.isnan(savings).all():
        raise InputError(
            "No saving can be predicted here: that needs a duct radius of 0.4 to 1.1, and hulls "
            "with a complete wake at model scale, 1+K, 1-t and 1-wT. Rank by variance instead."
        )
    scores = replace(
        wake_scores(store, ids, criteria),
        duct_saving_pct=100 * savings,
        duct_opening_deg=angles,
        duct_by_saving=criteria.duct_by_saving,
    )
    winners = [_best(scores, scores.for_duct), _best(scores, scores.for_propeller)]
    pulses = _pulses(store, scores, screen, shortlist, progress) if screen else {}
    winners[1] = next(iter(pulses), winners[1])
    shares = zip((duct_weight, 1 - duct_weight), store.wakes(winners), strict=True)
    return Target(
        wake=Wake.from_vector(np.sum([share * wake for share, wake in shares if share], axis=0)),
        family=chosen,
        duct_best=winners[0],
        propeller_best=winners[1],
        duct_weight=duct_weight,
        scores=scores,
        pulses=pulses,
        warnings=duct_warnings(
            store,
            winners[0],
            diameter_ratio=criteria.duct_radius,
            opening_angle_deg=angles[ids.index(winners[0])],
        ),
    )
