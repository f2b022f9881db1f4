"""The numbered variants that fill a family's catalogue."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import Family
from wakedb.errors import InputError
from wakedb.forms.checks import EXTRA_WAVINESS_DEG, waviness
from wakedb.forms.stern import STERN_BOUNDS, SternVariation, vary_stern
from wakedb.hull import Hull, PropellerDisc

STERN_DIMENSIONS = 20
_SOBOL_BITS = 30
_LAST_INDEX = 1_000_000

# Breadths over the parent's, within which a CFD mesh still morphs well.
THICKNESS_RANGE = (0.5, 1.7)

# The strongest U shape: the logarithm of its breadth over the parent's on the four waterlines, and
# its bilge shift. The strongest V is its opposite.
_U_SHAPE = np.array([0.45, 0.43, -0.03, -0.07])
_U_SHAPE_BILGE = 0.015


@dataclass(frozen=True, eq=False, kw_only=True)
class Variant:
    """A hull of a family, its propeller, and the numbers it was made from."""

    hull: Hull
    disc: PropellerDisc
    parameters: Mapping[str, float]


def sample_variant(family: Family, index: int) -> Variant:
    """Stern variant number `index`, at the parent's particulars. Number 0 is the parent."""
    point = sobol_point(index, dimensions=STERN_DIMENSIONS, stream="stern")
    if index == 0:
        parameters = SternVariation().parameters
        return Variant(hull=family.parent, disc=family.disc, parameters=parameters)
    return fair_variant(family.parent, family.disc, point)


def sobol_point(index: int, *, dimensions: int, stream: str) -> Floats:
    """A point of the Sobol sequence in [−1, 1), digitally shifted by the stream's name.

    The shift is a hash, not a random generator, so that no library release can change it.
    """
    from scipy.stats import qmc

    if not 0 <= index <= _LAST_INDEX:
        raise InputError(f"A variant's number must be from 0 to {_LAST_INDEX}, not {index}.")
    sequence = qmc.Sobol(dimensions, scramble=False, bits=_SOBOL_BITS)
    if index:
        sequence.fast_forward(index)
    digits = (sequence.random(1)[0] * 2**_SOBOL_BITS).astype(np.int64)
    shift = np.frombuffer(hashlib.shake_128(stream.encode()).digest(4 * dimensions), "<u4")
    return np.asarray(2 * (digits ^ (shift >> (32 - _SOBOL_BITS))) / 2**_SOBOL_BITS - 1)


def fair_variant(parent: Hull, disc: PropellerDisc, point: Floats) -> Variant:
    """The stern at this point of the unit cube, toned down until it is fair and can be meshed."""
    # The detail gives way before the U-V axis does, which keeps the range of wakes wide.
    for detail, shape in [(1, 1), (0.7, 1), (0.45, 1), (0.45, 0.85), (0.3, 0.65), (0.15, 0.35)]:
        variation = _variation(shape * point[0], detail * point[1:])
        hull = vary_stern(parent, disc, variation)
        if _acceptable(hull, parent):
            return Variant(hull=hull, disc=disc, parameters=variation.parameters)
    raise InputError(
        "No fair variant of this parent hull was found. Check that its stern was imported whole, "
        "without rudder or other appendages."
    )


def _variation(u_shape: float, detail: Floats) -> SternVariation:
    aperture, sole, shoulder, skeg, overhang, bilge, place = detail[:7]
    own_c, own_d, own_b = detail[7:].reshape(3, 4)
    # Neighbouring waterlines share most of their change, or the sections would wave.
    swell = u_shape * _U_SHAPE + skeg * np.array([0.08, 0.1, 0.06, 0.0])
    swell += own_c * np.array([0.14, 0.08, 0.06, 0.05])
    c = _within_bounds(1 - np.exp(swell), "c")
    d = _within_bounds(1 - np.exp(swell + own_d * np.array([0.25, 0.18, 0.12, 0.12])), "d")
    b = 0.73 + 0.11 * place + 0.05 * own_b
    values = {
        f"{letter}{waterline}": value
        for letter, row in (("b", b), ("c", c), ("d", d))
        for waterline, value in enumerate(row, start=1)
    }
    values |= {
        "aperture": 0.12 * aperture,
        "sole": 0.17 * sole,
        "overhang": 0.18 * overhang,
        "shoulder": 0.006 * shoulder,
        "bilge": _U_SHAPE_BILGE * u_shape + 0.005 * bilge,
    }
    return SternVariation(**{name: float(value) for name, value in values.items()})


def _within_bounds(values: Floats, letter: str) -> Floats:
    """Eased into the bounds: clipping would pile variants up on them."""
    bound = np.array([STERN_BOUNDS[f"{letter}{waterline}"][1] for waterline in "1234"])
    return values / (1 + (values / bound) ** 4) ** 0.25


def _acceptable(hull: Hull, parent: Hull) -> bool:
    waves, parent_waves = waviness(hull), waviness(parent)
    solid = parent.half_breadths > 0.02 * parent.beam
    thickness = hull.half_breadths[solid] / parent.half_breadths[solid]
    return bool(
        waves.sections_deg <= parent_waves.sections_deg + EXTRA_WAVINESS_DEG[0]
        and waves.waterlines_deg <= parent_waves.waterlines_deg + EXTRA_WAVINESS_DEG[1]
        and THICKNESS_RANGE[0] <= thickness.min()
        and thickness.max() <= THICKNESS_RANGE[1]
    )
