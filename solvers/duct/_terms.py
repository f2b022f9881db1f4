"""What the ring wing says of a duct's effect, for the RANS runs to correct."""

from dataclasses import dataclass

import numpy as np

from solvers.duct._loading import Loading
from solvers.duct._ring import RingFlow, chord_point, ring_flow
from solvers.duct._vortices import ring_flux
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.wake import ANGLES_DEG, SHAPE, mean_axial


@dataclass(frozen=True, eq=False, kw_only=True)
class Terms:
    """`parts` and `place` have a row a hull. `area` is the ring's radius times its chord.

    The parts are per area. Towed and then propelled, they are four forces aft: the thrust of the
    uneven part of the lift, the sections' drag, the drag of the open ring's frontal area, and the
    pressure put on the overhang by a ring that lifts more at the top. Even lift gives no part: its
    thrust is paid for by suction on the stern. Last comes the flow that circulation draws through
    the disc. The place is the nominal 1-w, the propeller's thrust and the duct's three sizes.
    """

    ring: RingFlow
    parts: Floats
    place: Floats
    area: float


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
    sizes = np.tile([duct.opening_angle_deg, radius, chord], (len(drawn), 1))
    thrust = np.broadcast_to(loading.thrust, drawn.shape)
    return Terms(
        ring=ring,
        parts=np.column_stack([forces(towed), forces(ring), drawn]) / (radius * chord),
        place=np.column_stack([mean_axial(velocity[..., 0]), thrust, sizes]),
        area=radius * chord,
    )
