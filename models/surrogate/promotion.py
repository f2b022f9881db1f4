"""Whether a new surrogate may replace the champion."""

from dataclasses import dataclass

import numpy as np

from models.surrogate._model import Surrogate
from models.surrogate.scoring import HeldOut, hold_out, rms
from wakedb.arrays import Mask
from wakedb.entry import FACTORS

__all__ = ["Decision", "decide"]

_NAMES = {
    "axial": "axial error",
    "wake": "wake error",
    "form_factor": "error of 1+K",
    "one_minus_t": "error of 1-t",
    "one_minus_wt": "error of 1-wT",
}
_ROUNDING = 1e-6
# Sound new entries move these figures by chance, and by drawing the fit to another region.
_SLACK_ON_OLD_HULLS = 0.05
_SLACK_ON_FACTORS = 0.2
# An entry is suspect at this many times the error that the champion expects of it.
_SUSPECT_RATIO = 6.0
# Tank and CFD wakes of one hull can differ by nearly this much.
_ORIGINS_MAY_DIFFER = 0.1
_LISTED = 5


@dataclass(frozen=True, kw_only=True)
class Decision:
    """`champion_errors` are on the same hulls as the new model's; empty with no champion."""

    promoted: bool
    reason: str
    champion_errors: dict[str, float]
    suspects: tuple[str, ...] = ()


def decide(new: HeldOut, champion: Surrogate | None, *, vouched: Mask) -> Decision:
    """Each fold is predicted by both models as trained without it.

    Bad entries are held out too, where a model that has learned their fault looks the better one.
    So the hulls that the champion already had are also judged alone. Entries that are `vouched`
    for are never suspect.
    """
    if champion is None:
        return _first(new)
    old = hold_out(champion.tunings, champion.samples, new.samples)
    familiar = np.isin(new.samples.ids, champion.samples.ids)
    suspects = _suspects(old, champion, ~familiar & ~vouched)
    faults = [
        *_worse(new, old, True, "held-out hulls", slack=_ROUNDING),
        *_worse(new, old, familiar, "the champion's own hulls", slack=_SLACK_ON_OLD_HULLS),
    ][:1]
    if suspects:
        more = f" and {len(suspects) - _LISTED} more" if len(suspects) > _LISTED else ""
        faults.append(
            f"The wakes of {', '.join(suspects[:_LISTED])}{more} are far from what their hulls "
            "should give. Check them, and leave out the wrong ones with --exclude."
        )
    before = old.errors()
    passed = (
        f"It is no worse than the champion on held-out hulls: axial error "
        f"{new.errors()['axial']:.4f} against {before['axial']:.4f}."
    )
    return Decision(
        promoted=not faults,
        reason=" ".join(faults) or passed,
        champion_errors=before,
        suspects=suspects,
    )


def _first(new: HeldOut) -> Decision:
    wakes = new.samples.wakes[new.samples.scored()]
    error, spread = new.errors()["wake"], rms(wakes - wakes.mean(axis=0))
    learned = error < 0.9 * spread
    reason = "There was no champion."
    if not learned:
        reason = (
            f"Its held-out wake error, {error:.4f}, is about that of the mean wake, {spread:.4f}. "
            "Check that each wake belongs to its hull, or add more hulls."
        )
    return Decision(promoted=learned, reason=reason, champion_errors={})


def _worse(
    new: HeldOut, old: HeldOut, among: Mask | bool, hulls: str, *, slack: float
) -> list[str]:
    after, before = new.errors(among), old.errors(among)
    return [
        f"On {hulls} its {words} is {after[name]:.4g} and the champion's {before[name]:.4g}."
        for name, words in _NAMES.items()
        if after[name] > before[name] * (1 + (_SLACK_ON_FACTORS if name in FACTORS else slack))
    ]


def _suspects(old: HeldOut, champion: Surrogate, among: Mask) -> tuple[str, ...]:
    """Worst first."""
    errors = np.sqrt(np.mean(old.residuals["wake"] ** 2, axis=1))
    allowed = _SUSPECT_RATIO * old.deviations["wake"] * rms(champion.calibration.errors)
    allowed = np.maximum(allowed, np.where(old.samples.origins == 0, 0.0, _ORIGINS_MAY_DIFFER))
    rows = np.flatnonzero(among & (errors > allowed))
    return tuple(old.samples.ids[rows[np.argsort(-errors[rows])]].tolist())
