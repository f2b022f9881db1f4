"""Velocities induced by the propeller's slipstream and by the duct's vortices.

Lengths are in propeller radii. x points aft from the propeller plane.
"""

from functools import lru_cache

import numpy as np

from wakedb.arrays import Floats
from wakedb.wake import ANGLES_DEG

_ANGLES = np.radians(ANGLES_DEG)
_FAR = 200.0
_GAUSS = np.polynomial.legendre.leggauss(24)


def _points(x: Floats | float, radius: Floats | float, angle: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(x, -radius * np.sin(angle), radius * np.cos(angle)), -1)


def _segments(start: Floats, end: Floats, at: Floats) -> Floats:
    """Biot-Savart for unit circulation, shape (point, segment, xyz)."""
    first, second = at[:, None] - start, at[:, None] - end
    near, far = np.linalg.norm(first, axis=-1), np.linalg.norm(second, axis=-1)
    size = (near + far) / (near * far * (near * far + np.sum(first * second, axis=-1)))
    return np.asarray(np.cross(first, second) * size[..., None] / (4 * np.pi))


@lru_cache(maxsize=4096)
def slipstream(x: float, radius: float) -> tuple[float, float]:
    """Axial and inward velocity ahead of an actuator disc, over its far slipstream's excess."""
    # Ahead of it the disc acts as a sheet of sinks.
    nodes, weights = _GAUSS
    rings, angles = (nodes + 1) / 2, (np.arange(96) + 0.5) * np.pi / 48
    to_sinks = _points(0.0, rings[:, None], angles) - np.array([x, 0.0, radius])
    strengths = (weights * rings / 2)[:, None] / (2 * len(angles))
    pull = to_sinks * (strengths / np.linalg.norm(to_sinks, axis=-1) ** 3)[..., None]
    return float(pull[..., 0].sum()), -float(pull[..., 2].sum())


@lru_cache(maxsize=1024)
def ring_downwash(chord_over_radius: float) -> Floats:
    """Outward velocity at each section's three-quarter chord from unit circulation round each.

    Weissinger's model of a ring wing of unit radius. Positive circulation lifts inwards.
    """
    half = _ANGLES[1] / 2
    corner = 1 / np.sqrt(np.cos(half))
    left, right = (_points(0.0, corner, _ANGLES + side * half) for side in (-1, 1))
    downstream = np.array([_FAR, 0.0, 0.0])
    at = _points(chord_over_radius / 2, 1 / corner, _ANGLES)
    legs = [(left + downstream, left), (left, right), (right, right + downstream)]
    velocity = np.sum([_segments(start, end, at) for start, end in legs], axis=0)
    return np.asarray(np.einsum("psc,pc->ps", velocity, _points(0.0, 1.0, _ANGLES)))


@lru_cache(maxsize=4096)
def ring_flux(x: float, radius: float) -> float:
    """The mean axial velocity over the disc from a ring vortex of unit circulation."""
    angles = (np.arange(128) + 0.5) * np.pi / 64
    gaps = np.sqrt(x**2 + radius**2 + 1 - 2 * radius * np.cos(angles))
    return float(radius * np.mean(np.cos(angles) / gaps))
