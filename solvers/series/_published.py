"""The Wageningen B and MAU series."""

from functools import cache

import numpy as np

from solvers.series import _mau_terms, _wageningen_terms
from solvers.series._series import ADVANCE_POWERS, OUTLINE_RADII, Outline, Series, Terms
from wakedb.arrays import Floats, frozen
from wakedb.errors import InputError

MAU_CAUTION = (
    "The MAU polynomials come from one unattributed copy: against an independent MAU4-55 chart, "
    "KT is 2.2% and KQ 3.8% high on average."
)

# The polynomials are published for 0.30 to 1.05, but each blade number was tested over less.
_B_TESTED_AREAS = {
    2: (0.30, 0.38),
    3: (0.35, 0.80),
    4: (0.40, 1.00),
    5: (0.45, 1.05),
    6: (0.50, 0.80),
    7: (0.55, 0.85),
}
_B_CHORD = (1.662, 1.882, 2.050, 2.152, 2.187, 2.144, 1.970, 1.582, 0.0)
_B_CHORD_THREE_BLADES = (1.633, 1.832, 2.000, 2.120, 2.186, 2.168, 2.127, 1.657, 0.0)
_MAU_CHORD = (0.6654, 0.7770, 0.8708, 0.9434, 0.9911, 0.9964, 0.9292, 0.7362, 0.0)
_MAU_GREATEST_CHORD = 2.26


def b_outline(blades: int) -> Outline:
    from_tip = 1 - OUTLINE_RADII
    return Outline(
        chord=frozen(_B_CHORD_THREE_BLADES if blades <= 3 else _B_CHORD),
        thickness=frozen(0.003 + (0.062 - 0.005 * blades) * from_tip),
    )


@cache
def wageningen_b(blades: int, *, reynolds_correction: bool = True) -> Series:
    """Oosterveld and van Oossanen (1975), for 2 to 7 blades."""
    if blades not in _B_TESTED_AREAS:
        raise InputError(f"The Wageningen B series has 2 to 7 blades, not {blades}.")
    terms = _wageningen_terms
    correction = _dense(terms.THRUST_CORRECTION, terms.TORQUE_CORRECTION, blades)
    return Series(
        name=f"Wageningen B{blades}",
        blades=blades,
        pitch_range=(0.5, 1.4),
        area_range=(0.30, 1.05),
        tested_area_range=_B_TESTED_AREAS[blades],
        outline=b_outline(blades),
        _terms=frozen(_dense(terms.THRUST, terms.TORQUE, blades)[:, :, 0]),
        _reynolds_terms=frozen(correction) if reynolds_correction else None,
    )


@cache
def mau(blades: int) -> Series:
    """For 4 or 5 blades, at model scale. See MAU_CAUTION."""
    if blades == 4:
        thrust, torque, areas = _mau_terms.THRUST_4, _mau_terms.TORQUE_4, (0.40, 0.70)
    elif blades == 5:
        thrust, torque, areas = _mau_terms.THRUST_5, _mau_terms.TORQUE_5, (0.50, 0.80)
    else:
        raise InputError(
            f"The MAU series has 4 or 5 blades here, not {blades}. Wageningen B has 2 to 7."
        )
    return Series(
        name=f"MAU{blades}",
        blades=blades,
        pitch_range=(0.5, 1.2),
        area_range=areas,
        tested_area_range=areas,
        caution=MAU_CAUTION,
        outline=Outline(
            chord=frozen(_MAU_GREATEST_CHORD * np.array(_MAU_CHORD)),
            thickness=frozen(0.003 + 0.047 * (1 - OUTLINE_RADII)),
        ),
        _terms=frozen(_dense(thrust, torque, blades)[:, :, 0] * [[1.0], [0.1]]),
    )


def _dense(thrust: Terms, torque: Terms, blades: int) -> Floats:
    """Axes: powers of pitch, area and the Reynolds term; KT or KQ; power of J."""
    dense = np.zeros((8, 4, 3, 2, len(ADVANCE_POWERS)))
    for quantity, terms in enumerate((thrust, torque)):
        for powers, value in terms.items():
            pitch, area, advance, blade, reynolds = (*powers, 0, 0)[:5]
            dense[pitch, area, reynolds, quantity, advance] += value * blades**blade
    return dense
