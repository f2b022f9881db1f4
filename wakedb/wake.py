"""The nominal wake on the standard grid: 10 radii, 36 angles, 3 components."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats, Mask, frozen
from wakedb.errors import InputError

RADII = frozen(np.arange(2, 12) / 10)
ANGLES_DEG = frozen(np.arange(0, 360, 10))
COMPONENTS = ("vx", "vt", "vr")
SHAPE = (len(RADII), len(ANGLES_DEG), len(COMPONENTS))
SIZE = 1080


@dataclass(frozen=True, eq=False)
class Wake:
    """Velocity over ship speed, shape (radius, angle, component). NaN means "not given".

    The angle is 0 at the top and grows clockwise seen from aft. `vx` is positive aft,
    `vt` towards growing angle and `vr` outwards.
    """

    velocity: Floats

    def __post_init__(self) -> None:
        velocity = frozen(self.velocity)
        if velocity.shape != SHAPE:
            raise InputError(f"A wake has shape {SHAPE}, not {velocity.shape}.")
        if np.isinf(velocity).any() or np.isnan(velocity).all():
            raise InputError("A wake needs at least one value, and none may be infinite.")
        object.__setattr__(self, "velocity", velocity)

    @classmethod
    def from_vector(cls, vector: Floats) -> Wake:
        return cls(np.reshape(vector, SHAPE))

    @property
    def vector(self) -> Floats:
        """The 1,080 numbers, in the order of the plain CSV."""
        return self.velocity.reshape(SIZE)

    @property
    def given(self) -> Mask:
        """Which of the 1,080 numbers are known."""
        return ~np.isnan(self.vector)

    @property
    def complete(self) -> bool:
        return bool(self.given.all())

    @property
    def vx(self) -> Floats:
        return self.velocity[..., 0]

    @property
    def vt(self) -> Floats:
        return self.velocity[..., 1]

    @property
    def vr(self) -> Floats:
        return self.velocity[..., 2]

    @property
    def mean_axial(self) -> float:
        """The nominal 1-w: the area-weighted mean of `vx` over r/R 0.2 to 1.0, or NaN."""
        return float(mean_axial(self.vx)[0])

    def error(self, other: Wake, *, axial: bool = False) -> float:
        """Root mean square difference over the numbers that both wakes give."""
        difference = self.vx - other.vx if axial else self.velocity - other.velocity
        shared = difference[~np.isnan(difference)]
        if not shared.size:
            raise InputError("The two wakes have no point in common to compare.")
        return float(np.sqrt(np.mean(shared**2)))


def mean_axial(axial: Floats) -> Floats:
    """`Wake.mean_axial` for each 360 axial velocities."""
    radii, rings = RADII[:9], np.reshape(axial, (-1, *SHAPE[:2]))[:, :9].mean(axis=2)
    return np.asarray(np.trapezoid(rings * radii, radii) / np.trapezoid(radii, radii))
