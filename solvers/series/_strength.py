"""Mean blade stress from cantilever-beam theory: an estimate, not a class check."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.series._series import OUTLINE_RADII, Series

_CHECKED_RADII = (0.25, 0.6)
_BRONZE_DENSITY = 7600.0
_SECTION_MODULUS = 0.09  # Over chord times thickness squared, for an aerofoil section.
_RADII = np.linspace(0.2025, 0.9975, 160)
_STEP = 0.005
_LOADING = _RADII**2 * np.sqrt(1 - _RADII)  # Thrust and torque along the blade, to any scale.


@dataclass(frozen=True, kw_only=True)
class SectionStress:
    """The stress at the series' own thickness, and the thickness that gives the allowed stress."""

    r_R: float
    thickness_m: float
    stress_mpa: float
    required_thickness_m: float
    acceptable: bool


def blade_stresses(
    series: Series,
    *,
    diameter: float,
    pitch: float,
    area: float,
    thrust: float,
    torque: float,
    rate: float,
    allowable_mpa: float,
) -> tuple[SectionStress, ...]:
    """Bending by thrust and torque, plus centrifugal pull, in a blade without rake or skew."""
    outline, radius = series.outline, diameter / 2
    radii = np.concatenate([_CHECKED_RADII, _RADII])
    chords = np.interp(radii, OUTLINE_RADII, outline.chord) * diameter * area / series.blades
    thicknesses = np.interp(radii, OUTLINE_RADII, outline.thickness) * diameter
    sections = (chords * thicknesses)[len(_CHECKED_RADII) :]
    shares = _LOADING / (_LOADING.sum() * series.blades)
    stresses = []
    for at, chord, thickness in zip(_CHECKED_RADII, chords, thicknesses, strict=False):
        levers = np.maximum(_RADII - at, 0)
        angle = math.atan(pitch / (math.pi * at))
        moment = thrust * radius * (shares @ levers) * math.cos(angle)
        moment += torque * (shares @ (levers / _RADII)) * math.sin(angle)
        bending = moment / (_SECTION_MODULUS * chord * thickness**2) / 1e6
        outboard = (sections * _RADII)[levers > 0].sum() * _STEP / (chord * thickness)
        pull = _BRONZE_DENSITY * (2 * math.pi * rate * radius) ** 2 * outboard / 1e6
        # Thickening the whole blade leaves the centrifugal stress as it is.
        spare = allowable_mpa - pull
        required = thickness * math.sqrt(bending / spare) if spare > 0 else math.inf
        stresses.append(
            SectionStress(
                r_R=at,
                thickness_m=float(thickness),
                stress_mpa=float(bending + pull),
                required_thickness_m=float(required),
                acceptable=bool(required <= thickness),
            )
        )
    return tuple(stresses)
