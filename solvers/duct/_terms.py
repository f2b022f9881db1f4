"""The parts of a duct's effect, each of which RANS gives a weight."""

from dataclasses import dataclass

import numpy as np

from solvers.duct._loading import Loading
from solvers.duct._ring import RingFlow, chord_point, ring_flow
from solvers.duct._vortices import ring_flux
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.wake import SHAPE


@dataclass(frozen=True, eq=False, kw_only=True)
class Terms:
    """Each is (hull, part).

    `towed` and `propelled` are forces aft on hull and duct together: the lift's thrust, the
    sections' drag, and the suction that the ring's circulation puts on the stern. `wake` changes
    1-wT: the flow that circulation draws through the disc, the drag's wake, and blockage.
    """

    ring: RingFlow
    towed: Floats
    propelled: Floats
    wake: Floats


def duct_terms(wakes: Floats, duct: Duct, loading: Loading) -> Terms:
    velocity = np.reshape(wakes, (-1, *SHAPE))
    advance = loading.one_minus_wt
    excess = np.sqrt(advance**2 + loading.thrust) - advance
    towed, ring = (ring_flow(velocity, duct, each) for each in (0 * excess, excess))
    x, radius = chord_point(duct, 0.25)

    def forces(flow: RingFlow) -> Floats:
        suction = radius * flow.circulation.mean(axis=1)
        return np.column_stack([-flow.lift_thrust.sum(1), flow.drag_force.sum(1), suction])

    drawn = ring.circulation.mean(axis=1) * ring_flux(x, radius)
    drag_wake = -ring.drag_force.sum(axis=1) / (2 * advance)
    blockage = -radius * (2 * duct.chord_ratio) ** 2 * ring.speed.mean(axis=1)
    return Terms(
        ring=ring,
        towed=forces(towed),
        propelled=forces(ring),
        wake=np.column_stack([drawn, drag_wake, blockage]),
    )
