"""What the owner knows of the ship, and what they ask for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

import numpy as np

from pipelines.powering import SeriesName
from solvers.friction import GRAVITY, KNOT
from solvers.series import Series, mau, wageningen_b
from solvers.series.bounds import require
from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.statistics import Constraints, Stern
from wakedb.wake import Wake

if TYPE_CHECKING:
    from wakedb.blade import Blade

_USUAL_BLADES = 4
_SHAFT_OVER_DIAMETER = 0.55
_FROUDE_RANGE = (0.05, 0.38)
_MOST_POINTS = 360
_WORST_SHARE = 0.05


class Objective(StrEnum):
    """The mean saving, or the mean of its worst 5%."""

    EXPECTED = "expected"
    WORST = "worst"


def merit(savings: Floats, objective: Objective) -> float:
    if objective is Objective.EXPECTED:
        return float(savings.mean())
    return float(np.sort(savings)[: math.ceil(_WORST_SHARE * len(savings))].mean())


@dataclass(frozen=True, kw_only=True)
class RetrofitRequest:
    """The options of `wakedb retrofit`, in full-scale metres, at the design draught.

    `power_kw` and `rpm` are the brake power and the shaft's rate at `speed_kn` in calm water.
    `blades`, `pitch_ratio` and `area_ratio` describe the present propeller. `wake` may be partial,
    and each of `wake_points` is (r/R, angle in degrees, vx); both are nominal, at model scale.
    """

    lpp: float
    beam: float
    draught: float
    cb: float
    diameter: float
    speed_kn: float
    type: str | None = None
    name: str = ""
    stern: Stern | None = None
    shaft_height: float | None = None
    wetted_area: float | None = None
    power_kw: float | None = None
    rpm: float | None = None
    blades: int | None = None
    pitch_ratio: float | None = None
    area_ratio: float | None = None
    wake: Wake | None = None
    wake_points: tuple[tuple[float, float, float], ...] = ()
    objective: Objective = Objective.EXPECTED
    series: SeriesName = SeriesName.B
    new_blades: int | None = None
    free_rpm: bool = False
    sea_margin_pct: float = 15.0
    max_pulse_kpa: float | None = None
    blade: Blade | None = None

    def __post_init__(self) -> None:
        for name, kind in (("stern", Stern), ("objective", Objective), ("series", SeriesName)):
            if (value := getattr(self, name)) is None and name == "stern":
                continue
            if str(value).lower() not in list(kind):
                raise InputError(f"The {name} is {value!r}; give one of {', '.join(kind)}.")
            object.__setattr__(self, name, kind(str(value).lower()))
        self._check_hull()
        self._check_machinery()
        self._check_points()

    def _check_hull(self) -> None:
        require("Lpp", self.lpp, 20, 500, " m, at full scale")
        require("The beam", self.beam, self.lpp / 15, self.lpp / 3, " m for this length")
        require("The draught", self.draught, self.beam / 8, self.beam / 1.2, " m for this beam")
        require("The block coefficient", self.cb, 0.4, 0.92)
        low, high = 0.2 * self.draught, min(0.95 * self.draught, 15)
        require("The propeller's diameter", self.diameter, low, high, " m for this draught")
        low, high = (each * math.sqrt(GRAVITY * self.lpp) / KNOT for each in _FROUDE_RANGE)
        require("The speed", self.speed_kn, round(low, 1), round(high, 1), " kn for this length")
        radius = self.diameter / 2
        require("The shaft's height", self.shaft_height, radius, self.draught - radius, " m")
        usual = self._mumford_area
        require("The wetted area", self.wetted_area, round(0.75 * usual), round(1.3 * usual), " m2")

    def _check_machinery(self) -> None:
        require("The power", self.power_kw, 10, 150_000, " kW")
        require("The rpm", self.rpm, 20, 1000, ", the propeller's and not a geared engine's")
        require("The sea margin", self.sea_margin_pct, 0, 100, " per cent")
        require("The pulse limit", self.max_pulse_kpa, 0.1, 100, " kPa")
        self._series(new=False).check(pitch_ratio=self.pitch_ratio, area_ratio=self.area_ratio)
        blades = self._series(new=True).blades
        if self.blade is not None and self.max_pulse_kpa is None:
            raise InputError("A blade file is used only for pulses: give --max-pulse-kpa too.")
        if self.blade is not None and self.blade.count != blades:
            raise InputError(
                f"The blade file has {self.blade.count} blades and the new propeller {blades}. "
                f"Give --new-blades {self.blade.count}."
            )

    def _check_points(self) -> None:
        require("The number of wake points", len(self.wake_points), 0, _MOST_POINTS)
        for radius, angle, axial in self.wake_points:
            require("A wake point's r/R", radius, 0.2, 1.1)
            require("A wake point's angle", angle, -360, 360, " degrees from the top")
            require("A wake point's vx", axial, -0.2, 1.1, ", over the ship's speed")

    def _series(self, *, new: bool) -> Series:
        counts = (self.new_blades if new else None, self.blades, _USUAL_BLADES)
        blades = next(count for count in counts if count is not None)
        return mau(blades) if self.series is SeriesName.MAU else wageningen_b(blades)

    @property
    def _constraints(self) -> Constraints:
        return Constraints(
            lpp=self.lpp,
            beam=self.beam,
            draught=self.draught,
            block_coefficient=self.cb,
            diameter=self.diameter,
            ship_type=self.type,
            stern=self.stern,
        )

    @property
    def _mumford_area(self) -> float:
        return 1.025 * self.lpp * (1.7 * self.draught + self.cb * self.beam)

    @property
    def _area(self) -> float:
        return self.wetted_area or self._mumford_area

    @property
    def _shaft(self) -> float:
        submerged = self.draught - self.diameter / 2
        return self.shaft_height or min(_SHAFT_OVER_DIAMETER * self.diameter, submerged)
