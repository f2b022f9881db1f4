"""The energy-saving duct: a ring wing on the shaft's axis, just ahead of the propeller."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from wakedb.arrays import Floats, Ints
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc, grid_triangles

__all__ = ["DUCT_BOUNDS", "Duct", "buried_share", "check_fit"]

DUCT_BOUNDS: Mapping[str, tuple[float, float]] = MappingProxyType(
    {
        "diameter_ratio": (0.4, 1.1),
        "chord_ratio": (0.12, 0.4),
        "opening_angle_deg": (-5.0, 25.0),
    }
)
# From the trailing edge to the propeller plane, over the propeller's diameter.
GAP_RATIO = 0.12

# NACA 4420, as on the Japan Bulk Carrier's duct, with a trailing edge blunt enough to build.
_CAMBER, _CAMBER_PLACE, _THICKNESS, _EDGE_THICKNESS = 0.04, 0.4, 0.2, 0.02
MOST_BURIED = 0.15
_POINTS_A_SIDE, _POINTS_ROUND = 41, 96


@dataclass(frozen=True, kw_only=True)
class Duct:
    """The diameter at the trailing edge and the chord are over the propeller's diameter.

    The opening angle is between the chord and the shaft, positive where the mouth is the wider end.
    """

    diameter_ratio: float = 0.55
    chord_ratio: float = 0.25
    opening_angle_deg: float = 14.0

    def __post_init__(self) -> None:
        hints = {"opening_angle_deg": "degrees"}
        for name, (low, high) in DUCT_BOUNDS.items():
            if not low <= getattr(self, name) <= high:
                raise InputError(
                    f"The duct's {name.removesuffix('_deg').replace('_', ' ')} is "
                    f"{getattr(self, name):g}. Give {low:g} to {high:g} "
                    f"{hints.get(name, 'propeller diameters')}."
                )

    def place(self, along: Floats, inward: Floats) -> Floats:
        """Points given in chords from the leading edge and the chord line, as `section` does."""
        angle = np.radians(self.opening_angle_deg)
        forward, inward = self.chord_ratio * (1 - along), self.chord_ratio * inward
        ahead = GAP_RATIO + forward * np.cos(angle) + inward * np.sin(angle)
        radius = self.diameter_ratio / 2 + forward * np.sin(angle) - inward * np.cos(angle)
        return np.stack([ahead, radius], axis=-1)

    def section(self) -> Floats:
        """The outline as (distance ahead of the propeller, radius), in propeller diameters.

        It runs from the trailing edge along the inner, suction side and back along the outer.
        """
        along = (1 - np.cos(np.linspace(0, np.pi, _POINTS_A_SIDE))) / 2
        shape = 0.2969 * np.sqrt(along) + np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], along)
        half = 5 * _THICKNESS * shape + _EDGE_THICKNESS / 2 * along
        span = np.where(along < _CAMBER_PLACE, _CAMBER_PLACE, 1 - _CAMBER_PLACE)
        camber = _CAMBER * (1 - ((along - _CAMBER_PLACE) / span) ** 2)
        slope = np.arctan(-2 * _CAMBER * (along - _CAMBER_PLACE) / span**2)
        inner, outer = (
            self.place(along - side * half * np.sin(slope), camber + side * half * np.cos(slope))
            for side in (1, -1)
        )
        return np.concatenate([inner[::-1], outer[1:]])

    def surface(self, disc: PropellerDisc) -> tuple[Floats, Ints]:
        """Vertices in the hull's frame and outward triangles: a watertight ring."""
        ahead, radius = disc.diameter * self.section().T
        angles = 2 * np.pi * (np.arange(_POINTS_ROUND)[:, None] + 0.5) / _POINTS_ROUND
        y, z = radius * np.sin(angles), disc.shaft_height + radius * np.cos(angles)
        vertices = np.stack([np.broadcast_to(disc.x + ahead, y.shape), y, z], axis=-1)
        joined = np.pad(np.arange(y.size).reshape(y.shape), (0, 1), mode="wrap")
        return vertices.reshape(-1, 3), joined.ravel()[grid_triangles(*joined.shape)]


def buried_share(hull: Hull, disc: PropellerDisc, duct: Duct) -> float:
    """How much of the duct's chord surface lies inside the hull, where it would be welded on."""
    along = (np.arange(20) + 0.5) / 20
    ahead, radius = disc.diameter * duct.place(along, 0 * along).T
    angles = np.pi * (np.arange(48) + 0.5) / 48
    breadths = hull.sections(disc.x + ahead).T
    inside = [
        r * np.sin(angles)
        < np.interp(disc.shaft_height + r * np.cos(angles), hull.heights, section, left=0.0)
        for r, section in zip(radius, breadths, strict=True)
    ]
    return float(np.mean(inside))


def check_fit(hull: Hull, disc: PropellerDisc, duct: Duct) -> None:
    """A duct may meet the stern frame, but must stand mostly in the water."""
    if disc.shaft_height + disc.diameter * duct.section()[:, 1].max() > hull.draught:
        raise InputError("The duct reaches above the waterline. Give a smaller diameter.")
    if (share := buried_share(hull, disc, duct)) > MOST_BURIED:
        raise InputError(
            f"{share:.0%} of the duct would be inside the hull, and the limit is "
            f"{MOST_BURIED:.0%}. Give a shorter chord or a larger diameter."
        )
