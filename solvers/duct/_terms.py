"""The parts of a duct's effect, each of which RANS gives a weight."""

from dataclasses import dataclass

import numpy as np

from solvers.duct._loading import Loading
from solvers.duct._ring import RingFlow, chord_point, ring_flow
from solvers.duct._vortices import ring_flux
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.wake import ANGLES_DEG, SHAPE


@dataclass(frozen=True, eq=False, kw_only=True)
class Terms:
    """Each is (hull, part).

    `towed` and `propelled` are forces aft on hull and duct together: the thrust of the uneven part
    of the lift, the sections' drag, the drag of the open ring's frontal area, and the pressure put
    on the overhang by a ring that lifts more at the top. Even lift gives no part: its thrust is
    paid for by suction on the stern. `wake` changes 1-wT: the flow that circulation draws through
    the disc, and the slow water shed by the ring's surface.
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
    chord = 2 * duct.chord_ratio
    frontal = radius * chord * abs(np.sin(np.radians(duct.opening_angle_deg)))

    def forces(flow: RingFlow) -> Floats:
        top_heavy = radius * np.mean(flow.circulation * np.cos(np.radians(ANGLES_DEG)), axis=1)
        inward = flow.speed * np.sin(np.radians(flow.inflow_deg))
        uneven = 4 * radius * np.mean(flow.circulation * (inward - inward.mean(1)[:, None]), axis=1)
        drag = flow.drag_force.sum(axis=1)
        return np.column_stack([-uneven, drag, frontal * flow.speed.mean(axis=1), -top_heavy])

    drawn = ring.circulation.mean(axis=1) * ring_flux(x, radius)
    return Terms(
        ring=ring,
        towed=forces(towed),
        propelled=forces(ring),
        wake=np.column_stack([drawn, np.full_like(drawn, -radius * chord)]),
    )
