"""From the forces on the ring to the hull's propulsion factors and the power."""

from dataclasses import dataclass

import numpy as np

from solvers.duct._loading import FactorChanges, Loading
from solvers.duct._ring import RingFlow
from solvers.duct._terms import duct_terms
from solvers.duct.calibration import shipped
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.wake import SIZE, Wake

_SIZE_NAMES = {
    "diameter_ratio": "diameter ratios",
    "chord_ratio": "chord ratios",
    "opening_angle_deg": "opening angles",
}
_WAKE_MARGIN = 0.03
_UNSURE = 0.015


@dataclass(frozen=True, eq=False, kw_only=True)
class DuctEffects:
    """One item a hull. `saving` is a fraction of the power, and `saving_error` the model's
    standard error in it. `thrust_share` is the ring wing's own thrust over the propeller's.
    """

    changes: FactorChanges
    saving: Floats
    saving_error: Floats
    thrust_share: Floats
    ring: RingFlow
    warnings: tuple[str, ...]


def calibrated_range() -> dict[str, tuple[float, float]]:
    """The least and greatest of each of `Duct`'s fields that RANS has checked."""
    return {name: (low, high) for name, (low, high) in shipped().ducts.items()}


def _warnings(wakes: Floats, duct: Duct, saving_error: float) -> tuple[str, ...]:
    found = [
        f"The fast duct model is calibrated for {_SIZE_NAMES[name]} from {low:g} to {high:g}, and "
        f"this duct has {getattr(duct, name):g}. Check it by RANS."
        for name, (low, high) in calibrated_range().items()
        if not low <= getattr(duct, name) <= high
    ]
    if not found and not shipped().covers(duct):
        found.append(
            "The fast duct model is not calibrated for this diameter, chord and angle together. "
            "Check the duct by RANS."
        )
    low, high = shipped().mean_axial
    mean_axial = Wake.from_vector(np.reshape(wakes, (-1, SIZE)).mean(axis=0)).mean_axial
    if not low - _WAKE_MARGIN <= mean_axial <= high + _WAKE_MARGIN:
        found.append(
            f"The fast duct model is calibrated for a nominal 1-w from {low:.2f} to {high:.2f}, "
            f"and here it is {mean_axial:.2f}. The saving is less sure than its stated error."
        )
    if saving_error > _UNSURE:
        found.append(
            f"The fast duct model's standard error is over {100 * _UNSURE:g} points here: RANS has "
            "run little like this duct on such a ship. Check it by RANS."
        )
    return tuple(found)


def duct_effects(wakes: Floats, duct: Duct, loading: Loading) -> DuctEffects:
    """`wakes` are complete nominal wakes at model scale, shape (hull, 1080)."""
    terms = duct_terms(wakes, duct, loading)
    effects, errors = shipped().correction.predict(terms)
    changes, saving_error = loading.changes(effects), loading.saving_error(effects, errors)
    return DuctEffects(
        changes=changes,
        saving=loading.saving(changes),
        saving_error=saving_error,
        thrust_share=terms.ring.thrust / loading.thrust,
        ring=terms.ring,
        warnings=_warnings(wakes, duct, float(np.median(saving_error))),
    )
