"""The duct as a ring wing in the wake: each section's lift, drag and stall."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from solvers.duct._vortices import ring_downwash, slipstream
from wakedb.arrays import Floats, Mask
from wakedb.duct import Duct
from wakedb.wake import RADII

# NACA 4420 in a turbulent stream. The zero-lift angle is thin-aerofoil theory's.
_ZERO_LIFT = np.radians(-4.15)
_MOST_LIFT, _LEAST_LIFT = 1.3, -0.8
_LEAST_DRAG, _BROADSIDE_DRAG = 0.03, 1.2
_SLOWEST = 0.03
_ITERATIONS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class RingFlow:
    """Each array is (hull, angle), at the wake's 36 angles.

    `lift` and `drag` are on the section's own dynamic pressure. `lift_thrust` (forward) and
    `drag_force` (aft) are on the ship's and on the propeller's disc, and sum over the ring to the
    whole. `circulation` is over ship speed and propeller radius.
    """

    speed: Floats
    inflow_deg: Floats
    attack_deg: Floats
    lift: Floats
    drag: Floats
    stalled: Mask
    circulation: Floats
    lift_thrust: Floats
    drag_force: Floats

    @property
    def thrust(self) -> Floats:
        return np.asarray((self.lift_thrust - self.drag_force).sum(axis=-1))


def chord_point(duct: Duct, along: float) -> tuple[float, float]:
    """x aft of the propeller plane, and the radius, in propeller radii."""
    ahead, radius = 2 * duct.place(np.array(along), np.array(0.0))
    return -float(ahead), float(radius)


def _at_radius(velocity: Floats, radius: float) -> Floats:
    weights = [np.interp(radius, RADII, row) for row in np.eye(len(RADII))]
    return np.asarray(np.einsum("r,nrac->nac", weights, velocity))


def _polar(attack: Floats) -> tuple[Floats, Floats, Floats]:
    """Lift, the share of it lost to separation, and the lift with no stall."""
    linear = 2 * np.pi * np.sin(attack - _ZERO_LIFT)
    limit = np.where(linear > 0, _MOST_LIFT, _LEAST_LIFT)
    squared = (linear / limit) ** 2
    attached = (1 + squared * squared * squared) ** (-1 / 6)
    return linear * attached, 1 - attached, linear


def ring_flow(velocity: Floats, duct: Duct, slipstream_excess: Floats) -> RingFlow:
    """`velocity` is (hull, radius, angle, component); the excess is 0 for a towed hull."""
    wake = _at_radius(velocity, duct.diameter_ratio)
    bound, control = chord_point(duct, 0.25), chord_point(duct, 0.75)
    (axial, inward), (_, control_inward) = slipstream(*bound), slipstream(*control)
    excess = slipstream_excess[:, None]
    aft = np.maximum(wake[..., 0] + axial * excess, _SLOWEST)
    inflow, control_inflow = inward * excess - wake[..., 2], control_inward * excess - wake[..., 2]

    chord, radius = 2 * duct.chord_ratio, bound[1]
    whole = ring_downwash(round(chord / radius, 3)) / radius
    # What the section's own vortex does is in its polar already.
    others = whole - np.eye(len(whole)) / (np.pi * chord)
    step = np.linalg.inv(np.pi * chord * whole)
    circulation, opening = np.zeros_like(aft), np.radians(duct.opening_angle_deg)
    speed = np.hypot(aft, inflow)
    for _ in range(_ITERATIONS):
        attack = np.arctan2(control_inflow - circulation @ others, aft) - opening
        lift, separated, linear = _polar(attack)
        circulation = circulation + (chord * speed * lift / 2 - circulation) @ step

    drag = _LEAST_DRAG + _BROADSIDE_DRAG * separated * np.sin(attack) ** 2
    # A ring of even load sheds no vortices, so only the uneven part tilts the lift back.
    downwash = circulation @ _shed_downwash(len(whole)) / radius
    span = 2 * radius / len(whole)
    return RingFlow(
        speed=speed,
        inflow_deg=np.degrees(np.arctan2(inflow, aft)),
        attack_deg=np.degrees(attack),
        lift=lift,
        drag=drag,
        stalled=(linear > _MOST_LIFT) | (linear < _LEAST_LIFT),
        circulation=circulation,
        lift_thrust=2 * circulation * (inflow - downwash) * span,
        drag_force=drag * chord * speed * aft * span,
    )


@cache
def _shed_downwash(count: int) -> Floats:
    """Lifting-line theory on a unit ring: harmonic n of the load has a downwash of n/4 of it."""
    return np.fft.irfft(np.fft.rfft(np.eye(count)) * np.arange(count // 2 + 1) / 4, count)
