"""A study as plain data, as lines for a person, and as a CSV curve."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from models.correlation import SYMBOLS
from pipelines.powering._study import PowerStudy
from solvers.powering import HullForm, Power, WaveTable
from solvers.series import Fit, Propeller
from wakedb.formats.tables import write_csv


def summarise(study: PowerStudy) -> dict[str, Any]:
    """What `wakedb power --json` prints."""
    power = asdict(study.power)
    propeller = power.pop("propeller")
    propeller["blade_reynolds"] = propeller.pop("reynolds")
    summary = power | propeller
    if study.bare:
        summary["bare_bhp_kw"] = study.bare.bhp_kw
        summary["duct_saving"] = 1 - study.power.bhp_kw / study.bare.bhp_kw
    if study.fit:
        summary["fit"] = {
            name: getattr(study.fit, name) for name in ("points", "propellers", "terms", "orders")
        } | {"kt_error": asdict(study.fit.kt_error), "kq_error": asdict(study.fit.kq_error)}
    return summary | {
        "bhp_interval_90_kw": study.bhp_interval_kw,
        "corrections": {name: asdict(each) for name, each in study.corrections.items()},
        "inputs": {name: asdict(one) for name, one in study.inputs.items()},
        "curve": [_row(study, point) for point in study.curve],
        "warnings": study.warnings,
    }


def _row(study: PowerStudy, point: Power) -> dict[str, Any]:
    return {
        "speed_kn": point.speed_kn,
        "bhp_kw": point.bhp_kw,
        "rpm": point.propeller.rpm,
        "service_bhp_kw": point.service_bhp_kw,
        "service_rpm": point.propeller.service_rpm,
        "ehp_kw": point.ehp_kw,
        "resistance_kn": point.resistance_kn,
        "thrust_kn": point.thrust_kn,
        "j": point.propeller.j,
        "eta0": point.propeller.eta0,
        "cw": point.cw,
        "cw_source": _wave_source(study, point),
        "cavitation_acceptable": point.propeller.cavitation.acceptable,
        "warnings": " ".join(point.warnings),
    }


def _wave_source(study: PowerStudy, point: Power) -> str:
    if isinstance(study.ship.waves, HullForm):
        return "estimated: Holtrop and Mennen (1982)"
    if isinstance(study.ship.waves, WaveTable) or point.speed_kn == study.ship.speed_kn:
        return "given"
    return "estimated: the given Cw as speed^4"


def write_curve(study: PowerStudy, folder: Path) -> tuple[Path, Path]:
    """The speed-power curve, and beside it the inputs with their sources and the warnings."""
    folder.mkdir(parents=True, exist_ok=True)
    curve, inputs = folder / "speed_power.csv", folder / "power_inputs.csv"
    rows = [_row(study, point) for point in study.curve]
    write_csv(curve, list(rows[0]), ([_short(value) for value in row.values()] for row in rows))
    sources = [
        (name, _short(one.value), one.source, one.note) for name, one in study.inputs.items()
    ]
    if study.bhp_interval_kw:
        note = "from the scatter of the correlations alone"
        ends = zip(("bhp_p05_kw", "bhp_p95_kw"), study.bhp_interval_kw, strict=True)
        sources += [(name, _short(value), "correlated", note) for name, value in ends]
    cautions = [("warning", "", "", warning) for warning in study.warnings]
    write_csv(inputs, ("name", "value", "source", "note"), [*sources, *cautions])
    return curve, inputs


def _short(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def describe(study: PowerStudy) -> Iterator[str]:
    power, propeller = study.power, study.power.propeller
    yield f"BHP {power.bhp_kw:,.0f} kW at {propeller.rpm:.1f} rpm, {power.speed_kn:g} kn, calm sea"
    if study.bhp_interval_kw:
        yield _correlation_line(study, *study.bhp_interval_kw)
    if study.ship.sea_margin:
        yield (
            f"With {100 * study.ship.sea_margin:g}% sea margin: {power.service_bhp_kw:,.0f} kW "
            f"at {propeller.service_rpm:.1f} rpm"
        )
    if study.bare:
        saving = 1 - power.bhp_kw / study.bare.bhp_kw
        yield f"Without the duct: {study.bare.bhp_kw:,.0f} kW, so the duct saves {saving:.1%}"
    yield (
        f"Resistance {power.resistance_kn:,.1f} kN (waves {power.cw / power.ct:.0%}), EHP "
        f"{power.ehp_kw:,.0f} kW, thrust {power.thrust_kn:,.1f} kN, etaH {power.eta_hull:.3f}"
    )
    yield from _propeller_lines(propeller)
    if study.fit:
        yield from _fit_lines(study.fit)
    yield "\n      kn    BHP kW     rpm   Cw"
    for point in study.curve:
        figures = f"{point.speed_kn:8.2f}{point.bhp_kw:10,.0f}{point.propeller.rpm:8.1f}"
        flag = "" if point.propeller.cavitation.acceptable else "; over the cavitation limit"
        yield f"{figures}   {_wave_source(study, point)}{flag}"
    yield "\nWhere the numbers came from:"
    for name, one in study.inputs.items():
        note = f": {one.note}" if one.note else ""
        yield f"  {name.replace('_', '-'):<22}{_short(one.value):<14} {one.source}{note}"


def _correlation_line(study: PowerStudy, low: float, high: float) -> str:
    groups: dict[str, list[str]] = {}
    for name, each in study.corrections.items():
        words = "your tank results" if each.reference == "tank" else "the fine mesh"
        groups.setdefault(words, []).append(SYMBOLS[name])
    done = " and ".join(f"{', '.join(names)} to {words}" for words, names in groups.items())
    return f"Corrected {done}. That step alone leaves {low:,.0f} to {high:,.0f} kW (90%)"


def _propeller_lines(propeller: Propeller) -> Iterator[str]:
    yield (
        f"Propeller: D {propeller.diameter:.2f} m, P/D {propeller.pitch_ratio:.3f}, AE/A0 "
        f"{propeller.area_ratio:.3f}; J {propeller.j:.3f}, KT {propeller.kt:.4f}, 10KQ "
        f"{10 * propeller.kq:.4f}, eta0 {propeller.eta0:.3f}"
    )
    limits = propeller.cavitation
    yield (
        f"Least AE/A0: Burrill {limits.burrill_area_ratio:.3f}, Keller "
        f"{limits.keller_area_ratio:.3f} ({'met' if limits.acceptable else 'NOT met'})"
    )
    stresses = "; ".join(
        f"{one.stress_mpa:.0f} MPa at {one.r_R:g}R, {1e3 * one.thickness_m:.0f} mm thick"
        for one in propeller.stresses
    )
    yield f"Blade stress (a beam estimate, not a class check): {stresses}"


def _fit_lines(fit: Fit) -> Iterator[str]:
    yield f"Fit: {fit.terms} of 36 terms, {fit.points} points, {fit.propellers} propeller(s)"
    for name, error in (("KT", fit.kt_error), ("KQ", fit.kq_error)):
        yield (
            f"  {name} error: rms {error.rms:.2g}, largest {error.largest:.2g}, "
            f"leave-one-out {error.leave_one_out:.2g}"
        )
