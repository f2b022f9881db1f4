"""A stern's propeller, power and pressure pulses."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from models.correlation import Mesh
from pipelines.correlating import load_correlations
from pipelines.powering import PowerRequest, PowerStudy, SeriesName, study_power
from pipelines.ship_design._basis import Basis
from pipelines.ship_design._journal import Journal, Record
from pipelines.ship_design._spec import ShipSpec
from pipelines.ship_design._stern import NORMAL_90, Stern
from solvers.series import mau, wageningen_b
from wakedb.entry import Entry, Factors

if TYPE_CHECKING:
    from wakedb.blade import Blade

_PASSED_ON = ("speed_kn", "blades", "rpm", "area_ratio", "sea_margin_pct")
_ALLOWANCES = ("cw", "delta_cf", "ca", "eta_r", "eta_transmission")
_SKEWS_DEG = (15.0, 30.0)
_STEP = 0.005


@dataclass(frozen=True, eq=False, kw_only=True)
class Rating:
    """A stern with the best series propeller for it `bare`, and the best for it `ducted`.

    `fitted` is whether the ship gets the duct. `bare_error` is the half-width of the 90% interval
    that the surrogate leaves on the power, as a fraction. `pulse_kpa` is None until computed.
    """

    stern: Stern
    bare: PowerStudy
    ducted: PowerStudy | None
    fitted: bool
    bare_error: float
    skew_deg: float
    pulse_kpa: float | None = None

    @property
    def built(self) -> PowerStudy:
        return self.ducted if self.ducted and self.fitted else self.bare

    @property
    def duct_saving(self) -> float | None:
        return 1 - self.ducted.power.bhp_kw / self.bare.power.bhp_kw if self.ducted else None

    @property
    def power_error(self) -> float:
        """As `bare_error`, with the duct model's own where the duct is fitted."""
        return math.hypot(self.bare_error, self.fitted * NORMAL_90 * self.stern.duct_error)


def blade_of(spec: ShipSpec, rating: Rating) -> Blade:
    from pipelines.series_blades import draw_blade

    propeller = rating.built.power.propeller
    return draw_blade(
        mau(spec.blades) if spec.series == "mau" else wageningen_b(spec.blades),
        pitch_ratio=propeller.pitch_ratio,
        area_ratio=propeller.area_ratio,
        skew_deg=rating.skew_deg,
    )


class Rater:
    """`slopes` are those of the logarithm of the bare parent's power, against each factor."""

    def __init__(self, basis: Basis, journal: Journal, parent: Stern) -> None:
        self._spec, self._family, self._journal = basis.spec, basis.family.name, journal
        self._correlations = load_correlations(basis.store) if basis.spec.correlation else None
        self._skews = _SKEWS_DEG if basis.spec.skew_deg is None else (basis.spec.skew_deg,)
        self.slopes = self._slopes(parent)

    def rate(self, stern: Stern, *, curve: bool = False) -> Rating:
        bare = self.power(stern, ducted=False, curve=curve)
        ducted = self.power(stern, ducted=True, curve=curve) if stern.duct else None
        pays = ducted is not None and ducted.power.bhp_kw < bare.power.bhp_kw
        doubts = (self.slopes[name] * width for name, width in stern.half_widths.items())
        return Rating(
            stern=stern,
            bare=bare,
            ducted=ducted,
            fitted=ducted is not None and (pays or self._spec.duct == "always"),
            bare_error=math.hypot(*doubts),
            skew_deg=self._skews[0],
        )

    def _slopes(self, stern: Stern) -> dict[str, float]:
        def log_power(**changed: float) -> float:
            moved = replace(stern, factors=stern.factors | changed)
            return math.log(self.power(moved, ducted=False).power.bhp_kw)

        here = log_power()
        return {
            name: (log_power(**{name: value + _STEP}) - here) / _STEP
            for name, value in stern.factors.items()
        }

    def power(self, stern: Stern, *, ducted: bool, curve: bool = False) -> PowerStudy:
        """By `wakedb power`, to which the hull is shown as an entry that is never stored."""
        spec, factors = self._spec, Factors(**stern.factors)
        given: dict[str, Any] = {name: getattr(spec, name) for name in (*_PASSED_ON, *_ALLOWANCES)}
        if ducted and stern.duct_changes:
            given |= {f"duct_{k}": stern.factors[k] + v for k, v in stern.duct_changes.items()}
        if self._correlations and stern.origin.source == "rans":
            mesh = Mesh.of(stern.origin)
            if self._correlations.correct(factors, family=self._family, mesh=mesh).corrections:
                given["correlate_given"] = mesh
        request = PowerRequest(
            series=SeriesName(spec.series), speeds_kn=None if curve else (spec.speed_kn,), **given
        )
        entry = Entry(
            id="this hull" if stern.solved else "the predicted hull",
            family=self._family,
            hull=stern.hull,
            disc=stern.disc,
            wake=stern.wake,
            provenance=stern.origin,
            factors=factors,
        )
        study = study_power(request, entry=entry, correlations=self._correlations)
        return _with_true_sources(study, stern, entry.id)

    def quietened(self, rating: Rating) -> Rating:
        """With its pulses. Unless the spec fixes the skew, more is tried if they are too strong."""
        tried = []
        for skew in self._skews:
            tried.append(self.with_pulses(replace(rating, skew_deg=skew)))
            if (tried[-1].pulse_kpa or 0) <= (self._spec.max_pulse_kpa or math.inf):
                break
        return min(tried, key=lambda each: each.pulse_kpa or 0)

    def with_pulses(self, rating: Rating) -> Rating:
        stern, power = rating.stern, rating.built.power
        propeller, depth = power.propeller, rating.built.ship.shaft_depth
        one_minus_w = min(power.one_minus_ws, 0.98)

        def compute() -> Record:
            from pipelines.pulses import PulseScreen, Running

            running = Running.of(diameter=propeller.diameter, rpm=propeller.rpm, shaft_depth=depth)
            screen = PulseScreen(blade_of(self._spec, rating), running, kt=propeller.kt)
            return {"kpa": running.kpa * screen.level(stern.wake, one_minus_w=one_minus_w)}

        blade = propeller.diameter, propeller.pitch_ratio, propeller.area_ratio, rating.skew_deg
        numbers = [
            f"{each:.5g}" for each in (*blade, propeller.rpm, propeller.kt, one_minus_w, depth)
        ]
        inputs = self._spec.series, self._spec.blades, numbers, stern.wake.vector.tobytes()
        return replace(rating, pulse_kpa=self._journal.step("pulses", inputs, compute)["kpa"])


def _with_true_sources(study: PowerStudy, stern: Stern, id: str) -> PowerStudy:
    """The chain takes the hull's numbers for a stored entry's, and the duct's for typed ones."""
    flow, duct = ("RANS", "RANS") if stern.solved else ("the surrogate", "the fast duct model")
    inputs = dict(study.inputs)
    for name, one in study.inputs.items():
        if one.source == "correlated":
            note = one.note.replace(f"({id})", f"(by {flow})").replace("(given)", f"(by {duct})")
            inputs[name] = replace(one, note=note)
        elif name in stern.factors or name.startswith("duct_"):
            note = f"by {flow if name in stern.factors else duct}, at model scale"
            inputs[name] = replace(one, source="estimated", note=note)
        elif one.source == "entry":
            inputs[name] = replace(one, source="chosen", note="of the designed hull or its model")
    return replace(study, inputs=inputs)
