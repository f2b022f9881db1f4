"""The population at full scale: the chain of `solvers.powering`, for all its ships at once."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from pipelines.retrofit._request import RetrofitRequest
from solvers.duct import FactorChanges, Loading
from solvers.friction import KNOT, RUDDER_WAKE, SEA_WATER_VISCOSITY, friction_coefficient
from solvers.powering import HullFactors, Power, Ship, assume_hull_form, predict_power
from solvers.series import SEA_WATER_DENSITY, PropellerSpec, Series, wageningen_b
from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.statistics import Population

BULB_SHARE = 0.08  # Of the midship section.
_FOREMOST_LCB_PCT = 3.0
_EFFICIENCY = Ship.relative_rotative_efficiency * Ship.transmission_efficiency
_ADVANCE_STEPS = np.linspace(0.02, 1.15, 227)


@dataclass(frozen=True, eq=False, kw_only=True)
class Duties:
    """What each ship asks of its propeller in calm water: newtons, and metres a second."""

    thrust: Floats
    advance: Floats

    def __getitem__(self, rows: slice) -> Duties:
        return Duties(thrust=self.thrust[rows], advance=self.advance[rows])


@dataclass(frozen=True, kw_only=True)
class Screw:
    """One series propeller."""

    series: Series
    diameter: float
    pitch_ratio: float
    area_ratio: float

    def run(self, duties: Duties) -> tuple[Floats, Floats]:
        """Each ship's brake power in kW, and its rpm."""
        load = duties.thrust / (SEA_WATER_DENSITY * (duties.advance * self.diameter) ** 2)
        j, kt, kq = self._curves(None)
        typical = np.interp(-np.log(load.mean()), np.log(j**2 / kt), j)
        j, kt, kq = self._curves(self._reynolds(float(duties.advance.mean()), float(typical)))
        working = np.exp(np.interp(-np.log(load), np.log(j**2 / kt), np.log(j)))
        rate = duties.advance / (working * self.diameter)
        torque = np.interp(working, j, kq) * SEA_WATER_DENSITY * rate**2 * self.diameter**5
        return 2 * np.pi * rate * torque / _EFFICIENCY / 1e3, 60 * rate

    def advance_at(self, *, power_kw: float, rpm: float) -> float:
        """The speed of advance at which it absorbs this power, by torque identity; else NaN."""
        rate = rpm / 60
        absorbed = 1e3 * power_kw * _EFFICIENCY / (2 * np.pi * SEA_WATER_DENSITY * rate**3)
        usual = 0.6 * self.pitch_ratio
        j, _, kq = self._curves(self._reynolds(usual * rate * self.diameter, usual))
        working = np.interp(-absorbed / self.diameter**5, -kq, j, left=np.nan, right=np.nan)
        return float(working * rate * self.diameter)

    def _curves(self, reynolds: float | None) -> tuple[Floats, Floats, Floats]:
        """J, KT and KQ, for as long as there is thrust."""
        curves = self.series.open_water(
            _ADVANCE_STEPS * self.pitch_ratio,
            pitch_ratio=self.pitch_ratio,
            area_ratio=self.area_ratio,
            reynolds=reynolds,
        )
        thrusting = np.minimum.accumulate(curves.kt) > 0
        return curves.j[thrusting], curves.kt[thrusting], curves.kq[thrusting]

    def _reynolds(self, advance: float, j: float) -> float:
        chord = 2.073 / self.series.blades * self.area_ratio * self.diameter
        return float(chord * advance * np.hypot(1, 0.75 * np.pi / j) / SEA_WATER_VISCOSITY)


@dataclass(frozen=True, eq=False, kw_only=True)
class Ships:
    """A row a ship. `extra` is the resistance coefficient that the owner's power adds.

    `luck` is a standard normal number, for the duct model's error on that ship.
    """

    request: RetrofitRequest
    sample: Power  # Of one ship, for what all share: friction, waves and allowances.
    wakes: Floats
    form_factor: Floats
    one_minus_t: Floats
    one_minus_wt: Floats
    reynolds: Floats
    extra: Floats
    luck: Floats

    @classmethod
    def of(cls, request: RetrofitRequest, population: Population) -> Ships:
        factors, count = population.factors, len(population.wakes)
        if not np.isfinite(list(factors.values())).all():
            raise InputError(
                "Too few stored hulls have 1+K, 1-t and 1-wT to estimate a power. Add hulls with "
                "`wakedb generate`, or use `wakedb stats` for the wake alone."
            )
        half = np.random.default_rng(1).standard_normal(count // 2)
        return cls(
            request=request,
            sample=_sample_power(request),
            wakes=population.wakes,
            **factors,
            reynolds=population.reynolds,
            extra=np.zeros(count),
            luck=np.stack([half, -half], axis=1).ravel() / np.sqrt(np.mean(half**2)),
        )

    def __getitem__(self, rows: slice) -> Ships:
        names = [field.name for field in fields(self)[2:]]
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    @cached_property
    def loading(self) -> Loading:
        return Loading.of(
            lpp=self.request.lpp,
            wetted_area=self.request._area,
            diameter=self.request.diameter,
            speed_kn=self.request.speed_kn,
            model_reynolds=self.reynolds,
            form_factor=self.form_factor,
            one_minus_t=self.one_minus_t,
            one_minus_wt=self.one_minus_wt,
        )

    @cached_property
    def one_minus_ws(self) -> Floats:
        """The bare hull's, by ITTC 1978."""
        model = self.form_factor * np.vectorize(friction_coefficient)(self.reynolds)
        ship = self.form_factor * self.sample.cf + self.sample.delta_cf
        potential = self.one_minus_t - RUDDER_WAKE
        scaled = potential - (potential - self.one_minus_wt) * ship / model
        return np.asarray(np.maximum(scaled, self.one_minus_wt))

    @property
    def resistance(self) -> Floats:
        """The bare hull's coefficient."""
        sample = self.sample
        shared = sample.cw + sample.delta_cf + sample.correlation_allowance
        return self.form_factor * sample.cf + shared + self.extra

    def duties(self, duct: FactorChanges | None = None) -> Duties:
        """What a duct does to the wake is taken to be free of scale effect."""
        resistance, deduction, wake = self.resistance, self.one_minus_t, self.one_minus_ws
        if duct is not None:
            resistance = resistance + duct.form_factor * self.sample.cf
            deduction, wake = deduction + duct.one_minus_t, wake + duct.one_minus_wt
        speed = self.request.speed_kn * KNOT
        force = SEA_WATER_DENSITY / 2 * speed**2 * self.request._area
        return Duties(thrust=resistance * force / deduction, advance=speed * np.maximum(wake, 0.1))


def ship_of(request: RetrofitRequest) -> Ship:
    form = assume_hull_form(
        lpp=request.lpp,
        wetted_area=request._area,
        speed_kn=request.speed_kn,
        beam=request.beam,
        draught=request.draught,
        block_coefficient=request.cb,
    )
    return Ship(
        lpp=request.lpp,
        wetted_area=request._area,
        speed_kn=request.speed_kn,
        shaft_depth=request.draught - request._shaft,
        waves=replace(
            form,
            lcb_pct=min(form.lcb_pct, _FOREMOST_LCB_PCT),
            bulb_area=BULB_SHARE * request.beam * request.draught * form.midship_coefficient,
            bulb_height=0.4 * request.draught,
        ),
    )


def _sample_power(request: RetrofitRequest) -> Power:
    factors = HullFactors(form_factor=1.2, one_minus_t=0.83, one_minus_ws=0.7)
    propeller = PropellerSpec(
        series=wageningen_b(4), diameter=request.diameter, pitch_ratio=0.8, area_ratio=0.6
    )
    return predict_power(ship_of(request), factors, propeller)
