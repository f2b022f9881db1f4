"""Friction lines, and the difference between model and ship that a towing tank corrects for."""

import math

KNOT = 1852 / 3600
GRAVITY = 9.80665
SEA_WATER_VISCOSITY = 1.1892e-6  # m2/s at 15 degrees C
RUDDER_WAKE = 0.04  # In ITTC 1978 wake scaling
_HULL_ROUGHNESS = 150e-6  # m, the ITTC's standard value


def friction_coefficient(reynolds: float) -> float:
    """The ITTC 1957 model-ship correlation line."""
    return 0.075 / (math.log10(reynolds) - 2) ** 2


def roughness_allowance(length: float, reynolds: float) -> float:
    """Townsin's formula, as in the ITTC 1978 performance prediction method."""
    return 0.044 * ((_HULL_ROUGHNESS / length) ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125


def typical_speed_kn(length: float, block_coefficient: float) -> float:
    """The service speed that suits this fullness, from Alexander's Cb = 1.08 - 1.68 Fn."""
    froude = min(max((1.08 - block_coefficient) / 1.68, 0.1), 0.35)
    return froude * math.sqrt(GRAVITY * length) / KNOT


def skin_friction_correction(
    *, form_factor: float, model_reynolds: float, length: float, speed_kn: float
) -> float:
    """How much of the model's resistance coefficient its propeller need not overcome."""
    ship_reynolds = speed_kn * KNOT * length / SEA_WATER_VISCOSITY
    extra_friction = friction_coefficient(model_reynolds) - friction_coefficient(ship_reynolds)
    return form_factor * extra_friction - roughness_allowance(length, ship_reynolds)
