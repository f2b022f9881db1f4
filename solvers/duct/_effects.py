"""From the forces on the ring to the hull's propulsion factors and the power."""

from dataclasses import dataclass

import numpy as np

from solvers.duct._loading import FactorChanges, Loading
from solvers.duct._ring import RingFlow, chord_point, ring_flow
from solvers.duct._vortices import ring_flux
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.wake import SHAPE


@dataclass(frozen=True, eq=False, kw_only=True)
class DuctEffects:
    """One item a hull. `saving` is a fraction of the power, and `saving_error` the model's
    standard error in it. `thrust_share` is the duct's thrust over the propeller's.
    """

    changes: FactorChanges
    saving: Floats
    saving_error: Floats
    thrust_share: Floats
    ring: RingFlow
    warnings: tuple[str, ...]


def duct_effects(wakes: Floats, duct: Duct, loading: Loading) -> DuctEffects:
    """`wakes` are complete nominal wakes at model scale, shape (hull, 1080)."""
    velocity = np.reshape(wakes, (-1, *SHAPE))
    advance, thrust = loading.one_minus_wt, loading.thrust
    excess = np.sqrt(advance**2 + thrust) - advance
    towed, ring = (ring_flow(velocity, duct, each) for each in (0 * excess, excess))
    through = ring.circulation.mean(axis=1) * ring_flux(*chord_point(duct, 0.25))
    changes = FactorChanges(
        form_factor=-towed.thrust / loading.model_friction,
        one_minus_t=(ring.thrust - towed.thrust) / thrust,
        one_minus_wt=through - ring.drag_force.sum(axis=1) / (2 * advance),
    )
    saving = loading.saving(changes)
    return DuctEffects(
        changes=changes,
        saving=saving,
        saving_error=np.full_like(saving, np.nan),
        thrust_share=ring.thrust / thrust,
        ring=ring,
        warnings=(),
    )
