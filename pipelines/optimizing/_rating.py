"""From a hull's wake and factors to its brake power, the same way for every hull."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._result import Stern
from pipelines.powering import PowerRequest, SeriesName, study_power
from solvers.duct import DuctEffects, Loading, duct_effects
from solvers.powering import DuctFactors, HullFactors, Power, predict_power
from solvers.series import PropellerSpec, mau, wageningen_b
from wakedb.entry import FACTORS, Entry, Factors, Family, Provenance
from wakedb.hull import Hull
from wakedb.hydrostatics import wetted_area
from wakedb.wake import Wake
from wakedb.wake_metrics import axial_range

if TYPE_CHECKING:
    from pipelines.pulses import PulseScreen

_AFRESH = (
    "The optimum was meshed afresh, not morphed from its parent, so its gain may be no more than "
    "the difference between two meshes. Give --verify-fine."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Flow:
    """A bare hull's model test, solved or predicted.

    `duct` has what a resolved duct changes in each factor. `margins` has the half-widths of
    predicted factors' intervals, and `doubts` the reasons not to trust it as the optimum.
    """

    id: str
    parameters: Mapping[str, float]
    hull: Hull
    wake: Wake
    factors: Mapping[str, float]
    duct: Mapping[str, float] | None = None
    margins: Mapping[str, float] | None = None
    doubts: tuple[str, ...] = ()

    @property
    def source(self) -> Literal["rans", "predicted"]:
        return "rans" if self.margins is None else "predicted"

    @classmethod
    def of(cls, entry: Entry) -> Flow:
        factors = {name: getattr(entry.factors, name) for name in FACTORS}
        return cls(
            id=entry.id,
            parameters=entry.parameters,
            hull=entry.hull,
            wake=entry.wake,
            factors=factors,
            doubts=(_AFRESH,) if entry.provenance.details.get("meshed") == "afresh" else (),
        )


class Rater:
    """Every hull has its own wetted area and the parent's wave resistance, since the search would
    otherwise exploit the formula that estimates the waves.
    """

    def __init__(self, family: Family, request: OptimizeRequest, parent: Flow) -> None:
        self._family, self._request, self._parent = family, request, parent
        wanted = PowerRequest(
            speed_kn=family.speed_kn if request.speed_kn is None else request.speed_kn,
            cw=request.cw,
            series=request.series,
            blades=request.blades,
        )
        entry = Entry(
            id=parent.id,
            family=family.name,
            hull=parent.hull,
            disc=family.disc,
            wake=parent.wake,
            provenance=Provenance(source="rans", reynolds=family.reynolds),
            factors=Factors(**parent.factors),
        )
        study = study_power(wanted, entry=entry)
        self.ship, self._cw = study.ship, study.power.cw
        series = (mau if request.series == SeriesName.MAU else wageningen_b)(request.blades)
        self._propeller = PropellerSpec(series=series, diameter=family.disc.diameter)
        self._parents_power = self.power(parent)
        if request.fixed_propeller:
            self._propeller = self._parents_power.propeller.fixed(self._propeller)

    def power(self, flow: Flow, *, area: float | None = None, bare: bool = False) -> Power:
        area, duct = area or wetted_area(flow.hull), None
        ship = replace(self.ship, wetted_area=area, waves=self._cw * self.ship.wetted_area / area)
        if self._request.duct and not bare:
            changes = flow.duct or {
                name: float(values[0])
                for name, values in vars(self.duct_effects(flow, area).changes).items()
            }
            duct = DuctFactors(**{name: flow.factors[name] + changes[name] for name in FACTORS})
        factors = HullFactors(**flow.factors, model_reynolds=self._family.reynolds, duct=duct)
        return predict_power(ship, factors, self._propeller)

    def duct_effects(self, flow: Flow, area: float) -> DuctEffects:
        assert self._request.duct
        loading = Loading.of(
            lpp=self.ship.lpp,
            wetted_area=area,
            diameter=self._family.disc.diameter,
            speed_kn=self.ship.speed_kn,
            model_reynolds=self._family.reynolds,
            **flow.factors,
        )
        return duct_effects(flow.wake.vector[None], self._request.duct, loading)

    def rate(self, flow: Flow, *, thorough: bool = False) -> Stern:
        """Only if `thorough` does it add the power without the duct, and a prediction's margin."""
        area = wetted_area(flow.hull)
        power = self.power(flow, area=area)
        bare_kw = math.nan if self._request.duct else power.bhp_kw
        if thorough and self._request.duct:
            bare_kw = self.power(flow, area=area, bare=True).bhp_kw
        return Stern(
            id=flow.id,
            source=flow.source,
            parameters=flow.parameters,
            wake=flow.wake,
            form_factor=flow.factors["form_factor"],
            one_minus_t=flow.factors["one_minus_t"],
            one_minus_wt=flow.factors["one_minus_wt"],
            one_minus_ws=power.one_minus_ws,
            wetted_area_m2=area,
            ehp_kw=power.ehp_kw,
            bhp_kw=power.bhp_kw,
            bare_bhp_kw=bare_kw,
            bhp_margin_kw=self._margin_kw(flow, power) if thorough else math.nan,
            pitch_ratio=power.propeller.pitch_ratio,
            area_ratio=power.propeller.area_ratio,
            rpm=power.propeller.rpm,
            eta0=power.propeller.eta0,
            axial_range=axial_range(flow.wake),
        )

    def warnings(self, flow: Flow) -> tuple[str, ...]:
        """Of the propeller, and of a modelled duct."""
        modelled = self._request.duct and not flow.duct
        duct = self.duct_effects(flow, wetted_area(flow.hull)).warnings if modelled else ()
        return (*self.power(flow).warnings, *duct)

    def _margin_kw(self, flow: Flow, power: Power) -> float:
        """The factors' errors are taken as independent."""
        if flow.margins is None:
            return math.nan
        shifted = (
            replace(flow, factors={**flow.factors, name: flow.factors[name] + margin})
            for name, margin in flow.margins.items()
        )
        return math.hypot(*(self.power(each).bhp_kw - power.bhp_kw for each in shifted))

    def pulse_ratio(self, flow: Flow) -> float:
        """Seconds of work. The blade keeps the KT and rpm that the parent needs."""
        screen, parents = self._pulses
        if flow.wake is self._parent.wake:
            return 1.0
        return screen.level(flow.wake, one_minus_w=self.power(flow).one_minus_ws) / parents

    @cached_property
    def _pulses(self) -> tuple[PulseScreen, float]:
        from pipelines.pulses import PulseScreen, Running
        from wakedb.formats.blades import BladeOptions, read_blade

        file, blades = self._request.propeller, self._request.blades
        assert file
        blade = read_blade(file, BladeOptions(blades=blades)).blade
        power, depth = self._parents_power, self.ship.shaft_depth
        propeller = power.propeller
        running = Running.of(diameter=propeller.diameter, rpm=propeller.rpm, shaft_depth=depth)
        screen = PulseScreen(blade, running, kt=propeller.kt)
        return screen, screen.level(self._parent.wake, one_minus_w=power.one_minus_ws)
