"""One prediction: the design point, the curve, and what a duct saves."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

from models.correlation import SYMBOLS, Correction, Correlations
from pipelines.powering._correlating import correlate, power_interval
from pipelines.powering._entry import stored_inputs
from pipelines.powering._hull import factors_from, ship_from
from pipelines.powering._propeller import propeller_from
from pipelines.powering._request import Input, Ledger, PowerRequest, option
from solvers.powering import (
    HullFactors,
    HullForm,
    Power,
    Ship,
    WaveTable,
    predict_power,
    speed_power_curve,
)
from solvers.series import Fit, PropellerSpec
from wakedb.entry import Entry
from wakedb.errors import InputError

_MOST_SPEEDS = 500
_CURVE_PERCENT = range(70, 111, 5)
_NOTABLE_WAVE_SHARE = 0.10


@dataclass(frozen=True, kw_only=True)
class PowerStudy:
    """`bare` is the same ship without its duct, if it has one. `inputs` is keyed by option.

    `bhp_interval_kw` is the 90% interval that the `corrections` of the factors leave, if any.
    """

    ship: Ship
    power: Power
    curve: tuple[Power, ...]
    bare: Power | None
    fit: Fit | None
    inputs: Mapping[str, Input]
    warnings: tuple[str, ...]
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    bhp_interval_kw: tuple[float, float] | None = None


def study_power(
    request: PowerRequest, *, entry: Entry | None = None, correlations: Correlations | None = None
) -> PowerStudy:
    """What the request leaves out comes from the entry, else from a stated assumption.

    `correlations` correct a RANS entry's factors, and the request's only if it asks for that.
    """
    ledger = _ledger(request, entry)
    corrections = correlate(ledger, correlations, entry)
    ship, factors = ship_from(ledger), factors_from(ledger)
    spec, fit = propeller_from(ledger)
    power = predict_power(ship, factors, spec)
    _record(ledger, ship, factors, power)
    _warn_of_unused(ledger)
    if entry is not None:
        _warn_of_entry(ledger, entry, corrections)
    bare = predict_power(ship, replace(factors, duct=None), spec) if factors.duct else None
    fixed = power.propeller.fixed(spec)
    curve = _curve(ledger, ship, factors, fixed)
    interval = power_interval(ship, factors, fixed, power, corrections) if corrections else None
    return PowerStudy(
        ship=ship,
        power=power,
        curve=curve,
        bare=bare,
        fit=fit,
        inputs=ledger.inputs,
        warnings=(*ledger.warnings, *power.warnings),
        corrections=corrections,
        bhp_interval_kw=interval,
    )


def _ledger(request: PowerRequest, entry: Entry | None) -> Ledger:
    ledger = Ledger(request)
    if entry is None:
        return ledger
    for name in ("lpp", "beam", "draught", "cb"):
        if ledger.given(name):
            raise InputError(
                f"The entry's hull settles {option(name)}. Leave out one or the other."
            )
    ledger.stored = stored_inputs(entry)
    if ledger.given("rpm") and ledger.given("max_diameter"):
        del ledger.stored["diameter"]
    return ledger


def _record(ledger: Ledger, ship: Ship, factors: HullFactors, power: Power) -> None:
    """Enter the numbers that the chain itself settled."""
    if isinstance(ship.waves, WaveTable):
        ledger.inputs["cw"] = Input(power.cw, "given", f"from {ledger.request.cw_table}")
    ledger.take("cw", power.cw, "estimated", "Holtrop and Mennen (1982)")
    share = power.cw / power.ct
    if isinstance(ship.waves, HullForm) and share > _NOTABLE_WAVE_SHARE:
        ledger.warnings.append(
            f"Waves are {share:.0%} of the resistance, and only Holtrop and Mennen's estimate. "
            "Give --cw or --cw-table if you can."
        )
    ledger.take("delta_cf", power.delta_cf, "estimated", "Townsin's formula, 150 microns")
    if ship.delta_cf is None:
        ledger.take("ca", power.correlation_allowance, "estimated", "ITTC 1978")
    ledger.take("ca", 0.0, "default", "--delta-cf is taken as the whole allowance")
    if power.epsilon0 is not None:
        ledger.take("epsilon0", power.epsilon0, "estimated", "ITTC 1978 wake scaling")
        note = "epsilon0 (1-wT)" + (", less the duct's model wake" if factors.duct else "")
        ledger.take("one_minus_ws", power.one_minus_ws, "estimated", note)
    for name in ("diameter", "pitch_ratio", "area_ratio"):
        ledger.take(name, getattr(power.propeller, name), "chosen")


def _warn_of_unused(ledger: Ledger) -> None:
    numbers = (f.name for f in fields(ledger.request) if f.type == float | None)
    unused = [option(name) for name in numbers if ledger.given(name) and name not in ledger.inputs]
    if unused:
        ledger.warnings.append(f"With these options, nothing uses {', '.join(unused)}.")


def _warn_of_entry(ledger: Ledger, entry: Entry, corrections: Mapping[str, Correction]) -> None:
    tested = {name for name, each in corrections.items() if each.reference == "tank"}
    used = [name for name in SYMBOLS if name in ledger.inputs and not ledger.given(name)]
    untested = [SYMBOLS[name] for name in used if name not in tested]
    if entry.provenance.source == "rans" and untested:
        which = f" ({', '.join(untested)})" if tested else ""
        ledger.warnings.append(
            f"The factors of {entry.id}{which} come from RANS without waves or rudder, and are not "
            "correlated with any towing tank. Use them to compare hulls, not for a contract power."
        )
    diameter = float(ledger.inputs["diameter"].value)
    if abs(diameter / entry.disc.diameter - 1) > 0.02:
        ledger.warnings.append(
            f"The wake of {entry.id} is for a {entry.disc.diameter:.2f} m propeller, and is not "
            f"adjusted for {diameter:.2f} m."
        )


def _curve(
    ledger: Ledger, ship: Ship, factors: HullFactors, fixed: PropellerSpec
) -> tuple[Power, ...]:
    """A speed that the user named must work; one of ours may be left out."""
    if (speeds := ledger.request.speeds_kn) is not None:
        if not 0 < len(speeds) <= _MOST_SPEEDS:
            raise InputError(f"Give from 1 to {_MOST_SPEEDS} speeds for the curve.")
        return speed_power_curve(ship, factors, fixed, speeds_kn=sorted(set(speeds)))
    curve: list[Power] = []
    left_out = []
    for percent in _CURVE_PERCENT:
        speed = ship.speed_kn if percent == 100 else round(ship.speed_kn * percent / 100, 3)
        try:
            curve += speed_power_curve(ship, factors, fixed, speeds_kn=[speed])
        except InputError as error:
            left_out.append((f"{speed:g}", error))
    if left_out:
        named = ", ".join(speed for speed, _ in left_out)
        ledger.warnings.append(f"The curve leaves out {named} kn. {left_out[0][1]}")
    return tuple(curve)
