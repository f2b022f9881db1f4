"""A propeller series: KT and KQ as polynomials in pitch ratio, area ratio and J."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wakedb.arrays import Floats
from wakedb.errors import InputError

Terms = Mapping[tuple[int, ...], float]

ADVANCE_POWERS = np.arange(5)
TEST_REYNOLDS = 2e6
GREATEST_REYNOLDS = 2e9
OUTLINE_RADII = np.linspace(0.2, 1.0, 9)
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class OpenWater:
    j: Floats
    kt: Floats
    kq: Floats

    @property
    def eta0(self) -> Floats:
        return self.j * self.kt / (2 * np.pi * self.kq)


@dataclass(frozen=True, eq=False, kw_only=True)
class Outline:
    """At OUTLINE_RADII: chord as c Z / (D AE/A0), and greatest thickness over D."""

    chord: Floats
    thickness: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Series:
    """Propellers of one blade number. Made by `wageningen_b`, `mau` or `fit_series`."""

    name: str
    blades: int
    pitch_range: tuple[float, float]
    area_range: tuple[float, float]
    tested_area_range: tuple[float, float]  # A choice stays inside it.
    caution: str = ""
    outline: Outline
    # Axes: power of pitch, power of area, KT or KQ, power of J.
    _terms: Floats
    # The same, with the power of the Reynolds term after that of area.
    _reynolds_terms: Floats | None = None
    # The polynomials take (P/D, AE/A0) less the centre, over the spread.
    _centre: tuple[float, float] = (0.0, 0.0)
    _spread: tuple[float, float] = (1.0, 1.0)
    # Rows (a, b, c), with a P/D + b AE/A0 + c >= 0 among the tested propellers.
    _region: Floats | None = None
    # Rows (P/D, least J, greatest J) of the tests, by rising pitch.
    _tested_advance: Floats | None = None

    @property
    def corrects_for_reynolds(self) -> bool:
        return self._reynolds_terms is not None

    def open_water(
        self, j: ArrayLike, *, pitch_ratio: float, area_ratio: float, reynolds: float | None = None
    ) -> OpenWater:
        """`reynolds` is on the chord at 0.75R. Only Wageningen B uses it, and only above 2e6."""
        self.check(pitch_ratio=pitch_ratio, area_ratio=area_ratio)
        advance = np.asarray(j, dtype=np.float64)
        scale = None if reynolds is None else np.array([reynolds])
        thrust, torque = self._curves(np.array([pitch_ratio]), np.array([area_ratio]), scale)[0]
        powers = advance[..., None] ** ADVANCE_POWERS
        return OpenWater(j=advance, kt=powers @ thrust, kq=powers @ torque)

    def check(self, *, pitch_ratio: float | None, area_ratio: float | None) -> None:
        """Raise InputError for a propeller that the series does not cover."""
        for what, value, (low, high) in (
            ("pitch ratio", pitch_ratio, self.pitch_range),
            ("area ratio", area_ratio, self.area_range),
        ):
            if value is not None and not low - _ROUNDING <= value <= high + _ROUNDING:
                covered = f"{low:g} to {high:g}" if low < high else f"only {low:g}"
                raise InputError(
                    f"The {what} {value:g} is outside the range of {self.name}, {covered}. "
                    "Give one inside it, or leave it out to have it chosen."
                )
        if pitch_ratio is None or area_ratio is None or self._region is None:
            return
        if (self._region @ (pitch_ratio, area_ratio, 1.0)).min() < -_ROUNDING:
            raise InputError(
                f"Pitch ratio {pitch_ratio:g} with area ratio {area_ratio:g} does not lie between "
                f"the propellers of {self.name}. Give a pair that does, or add tests."
            )

    def _curves(self, pitch: Floats, area: Floats, reynolds: Floats | None = None) -> Floats:
        """Coefficients of J's powers, shape (propellers, 2, 5), for KT and KQ."""
        pitches, areas = self._terms.shape[:2]
        across = ((pitch - self._centre[0]) / self._spread[0])[:, None] ** np.arange(pitches)
        along = ((area - self._centre[1]) / self._spread[1])[:, None] ** np.arange(areas)
        basis = (across[:, :, None] * along[:, None, :]).reshape(len(pitch), -1)
        curves = basis @ self._terms.reshape(pitches * areas, -1)
        if reynolds is not None and self._reynolds_terms is not None:
            parts = (basis @ self._reynolds_terms.reshape(pitches * areas, -1)).reshape(-1, 3, 10)
            term = np.log10(np.minimum(reynolds, GREATEST_REYNOLDS))[:, None] - 0.301
            correction = parts[:, 0] + term * (parts[:, 1] + term * parts[:, 2])
            curves += correction * (reynolds > TEST_REYNOLDS)[:, None]
        return curves.reshape(-1, 2, len(ADVANCE_POWERS))

    def _advance_range(self, pitch: float) -> tuple[float, float] | None:
        if self._tested_advance is None:
            return None
        pitches, least, greatest = self._tested_advance.T
        return float(np.interp(pitch, pitches, least)), float(np.interp(pitch, pitches, greatest))
