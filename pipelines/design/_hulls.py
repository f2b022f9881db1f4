"""Blends stored hulls, and remembers what was measured on them from one query to the next."""

from collections.abc import Sequence
from dataclasses import astuple
from functools import lru_cache

import numpy as np

from wakedb.arrays import Floats
from wakedb.forms.checks import waviness
from wakedb.hull import Hull

# As many as the store keeps decoded. Hulls cannot change, and are told apart by identity.
_remembered = lru_cache(maxsize=1024)


def blended(hulls: Sequence[Hull], weights: Floats, *, hold_beam: bool) -> Hull:
    """As `blend_hulls`, but with no copy of all the hulls, which costs more than their sum."""
    breadths, part = np.zeros((2, *hulls[0].half_breadths.shape))
    for hull, weight in zip(hulls, weights, strict=True):
        breadths += np.multiply(hull.half_breadths, weight, out=part)
    aft, fore, sides = np.einsum("i,ijk", weights, np.array([_outline(hull) for hull in hulls]))
    # Extrapolating a shoulder makes it bulge past the flat of side, by millimetres.
    if hold_beam:
        np.minimum(breadths, np.round(sides, 10)[:, None], out=breadths)
    lpp, draught = (weights @ np.array([(hull.lpp, hull.draught) for hull in hulls])).tolist()
    # Rounded, so that hulls of one length blend to exactly that length.
    return Hull(
        lpp=round(lpp, 9),
        draught=round(draught, 9),
        aft=aft,
        fore=fore,
        half_breadths=np.maximum(breadths, 0.0, out=breadths),
    )


@_remembered
def _outline(hull: Hull) -> Floats:
    """Each waterline's ends, and the half-breadth that it may not pass."""
    return np.array([hull.aft, hull.fore, np.maximum(hull.half_breadths.max(1), hull.beam / 2)])


def thickness(hull: Hull, parent: Hull) -> tuple[float, float]:
    """The least and greatest local breadth over the parent's, at equal beam."""
    solid = parent.half_breadths > 0.02 * parent.beam
    ratios = hull.half_breadths[solid] / parent.half_breadths[solid] * (parent.beam / hull.beam)
    return float(ratios.min()), float(ratios.max())


stored_thickness = _remembered(thickness)


@_remembered
def stored_waviness(hull: Hull) -> tuple[float, ...]:
    return astuple(waviness(hull))
