"""A ship design in words, as a table and as JSON, the same on every front end."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from pipelines import powering
from pipelines.ship_design._rating import Rating
from pipelines.ship_design._requirements import Check
from pipelines.ship_design._result import ShipDesign, Try
from wakedb.hydrostatics import hydrostatics
from wakedb.wake_metrics import axial_range, duct_inflow

# The patent's Table 1, and then the propeller and the wake.
ROWS = {
    "k": ("K", ".3f"),
    "cw_x1000": ("Cw × 1000", ".3f"),
    "ehp_kw": ("EHP, kW", ",.0f"),
    "eta_r": ("ηR", ".3f"),
    "one_minus_t": ("1−t", ".3f"),
    "one_minus_wt": ("1−wT", ".3f"),
    "one_minus_ws": ("1−ws", ".3f"),
    "eta0": ("η0", ".3f"),
    "bhp_kw": ("BHP, kW", ",.0f"),
    "saving_pct": ("Energy saving, %", "+z.1f"),
    "service_bhp_kw": ("BHP with sea margin, kW", ",.0f"),
    "rpm": ("rpm", ".1f"),
    "pitch_ratio": ("P/D", ".3f"),
    "area_ratio": ("AE/A0", ".3f"),
    "duct_diameter_m": ("Duct diameter, m", ".2f"),
    "duct_chord_m": ("Duct chord, m", ".2f"),
    "duct_opening_angle_deg": ("Duct opening, degrees", "g"),
    "pulse_kpa": ("Pressure pulse, kPa", ".2f"),
    "mean_axial": ("Nominal 1−w", ".3f"),
    "axial_range": ("Axial range at 0.7R", ".3f"),
    "inflow_range_deg": ("Inflow range, degrees", ".1f"),
}
COLUMNS = {
    "parent": "Parent",
    "parent_with_duct": "Parent + duct",
    "design": "Design",
    "design_with_duct": "Design + duct",
}
_ASCII = str.maketrans({"×": "x", "−": "-", "η": "eta", "°": " deg"})
_REMEDIES = {
    "power": "a lower speed, a finer hull or a larger propeller",
    "max_pulse_kpa": "more blades, skew or blade area",
    "max_area_needed": "a larger propeller, more blades or blade area, or a lower rpm",
    "min_tip_clearance_ratio": "a smaller propeller",
    "min_frame_clearance_ratio": "a smaller propeller",
}


def comparison(result: ShipDesign) -> dict[str, dict[str, float | None]]:
    """A column each for parent and design, bare and with its duct. Savings are on the first."""
    columns, reference = {}, result.parent.bare.power.bhp_kw
    for name, rating in (("parent", result.parent), ("design", result.design)):
        columns[name] = _column(rating, rating.bare, reference)
        if rating.ducted:
            columns[f"{name}_with_duct"] = _column(rating, rating.ducted, reference)
    return columns


def _column(
    rating: Rating, study: powering.PowerStudy, reference: float
) -> dict[str, float | None]:
    stern, power = rating.stern, study.power
    duct = stern.duct if study is rating.ducted else None
    factors = {
        name: float(study.inputs[f"duct_{name}" if duct else name].value) for name in stern.factors
    }
    known = vars(power) | vars(power.propeller) | factors
    known |= {
        "k": factors["form_factor"] - 1,
        "cw_x1000": 1000 * power.cw,
        "eta_r": study.ship.relative_rotative_efficiency,
        "saving_pct": 100 * (1 - power.bhp_kw / reference),
        "pulse_kpa": rating.pulse_kpa if study is rating.built else None,
    }
    if duct:
        known["duct_diameter_m"] = duct.diameter_ratio * stern.disc.diameter
        known["duct_chord_m"] = duct.chord_ratio * stern.disc.diameter
        known["duct_opening_angle_deg"] = duct.opening_angle_deg
    else:
        known["mean_axial"], known["axial_range"] = stern.wake.mean_axial, axial_range(stern.wake)
        known["inflow_range_deg"] = duct_inflow(stern.wake).range_deg
    return {name: known.get(name) for name in ROWS}


def verdict(result: ShipDesign) -> list[str]:
    """The headline, and then the sentences that bear on it."""
    ship, power = result.design, result.design.built.power
    saving = 1 - power.bhp_kw / result.parent.bare.power.bhp_kw
    figures = (
        f"{'With its' if ship.fitted else 'Without a'} duct it needs {power.bhp_kw:,.0f} kW at "
        f"{power.propeller.rpm:.1f} rpm and {power.speed_kn:g} kn in calm water, "
        f"{abs(saving):.1%} {'less' if saving >= 0 else 'more'} than the bare parent."
    )
    if result.parent.fitted:
        figures += f" The parent with a duct needs {result.parent.built.power.bhp_kw:,.0f} kW."
    return [_headline(result), figures, *_obstacles(result), *_doubts(result)]


def _headline(result: ShipDesign) -> str:
    number = result.best.number
    if result.met and result.verified:
        return f"Try {number} meets the spec, by RANS."
    if result.met:
        return f"Try {number} is predicted to meet the spec. RANS has not checked it."
    if result.best.met:
        return f"Try {number} was predicted to meet the spec, but by RANS it does not."
    return f"The spec is not met. Try {number} of {len(result.tries)} came nearest."


def _obstacles(result: ShipDesign) -> Iterator[str]:
    failed = [check for check in result.checks if not check.met]
    for check in failed:
        gap = check.shown(check.excess).replace("%", " points")
        yield (
            f"{check.label} is {check.shown(check.value)} and must be {check.required}: it misses "
            f"by {gap}.{'' if result.best.met else _elsewhere(result, check)}"
        )
    if failed and result.best.met:
        yield "Tighten what was missed by that much and run again: finished tries are kept."
    elif failed and not result.exhausted:
        yield "The tries ran out. Raise [search] tries and run again: finished ones are kept."
    elif failed:
        keys = ("power" if "bhp" in check.name else check.name for check in failed)
        remedies = dict.fromkeys(_REMEDIES[key] for key in keys if key in _REMEDIES)
        others = f", or try {'; '.join(remedies)}" if remedies else ""
        yield f"No other mix of the stored wakes promises better. Ease the requirement{others}."


def _elsewhere(result: ShipDesign, failed: Check) -> str:
    found = [(check, each) for each in result.tries for check in each.checks]
    check, best = min(
        (pair for pair in found if pair[0].name == failed.name), key=lambda pair: pair[0].excess
    )
    if not check.met:
        return f" No try met it; the best predicted was {check.shown(check.value)}."
    others = "; ".join(each.label for each in best.checks if not each.met)
    return f" Try {best.number} met it{f', but not: {others}' if others else ' as predicted'}."


def _doubts(result: ShipDesign) -> Iterator[str]:
    ship = result.design
    if not (ship.stern.familiar and result.parent.stern.familiar):
        yield "These figures cannot be trusted without RANS: the surrogate knows no such hull."
    if close := [check for check in result.checks if check.marginal]:
        listed = "; ".join(f"{each.label} (±{each.shown(each.error)})" for each in close)
        yield f"Nearer to the limit than the models' error, so it could go either way: {listed}."
    if ship.duct_saving is not None and not ship.fitted:
        yield f"The best duct found would cost {-ship.duct_saving:.1%}, so none is fitted."
    if result.unverified:
        yield f"RANS was asked for, and failed: {result.unverified}"


def _check(check: Check) -> dict[str, Any]:
    return asdict(check) | {"label": check.label, "met": check.met, "marginal": check.marginal}


def _try(one: Try) -> dict[str, Any]:
    rating = one.rating
    return {
        "number": one.number,
        "mix": one.mix._asdict(),
        "reason": one.reason,
        "met": one.met,
        "resumed": one.resumed,
        "failure": one.failure or None,
        "bhp_kw": rating and rating.built.power.bhp_kw,
        "duct_fitted": rating and rating.fitted,
        "pulse_kpa": rating and rating.pulse_kpa,
        "requirements": [_check(check) for check in one.checks],
    }


def _trust(result: ShipDesign) -> dict[str, Any]:
    best, stern = result.best, result.design.stern
    assert best.rating and best.target
    foreseen = best.rating.stern
    trust: dict[str, Any] = {
        "surrogate_version": result.surrogate_version,
        "unlike_training_set": not foreseen.familiar,
        "expected_wake_error": foreseen.wake_error,
        "adjustment_wake_change": best.adjustment_error,
        "target_wake_error": stern.wake.error(best.target),
        "predicted_bhp_kw": best.rating.built.power.bhp_kw,
        "bhp_error_90_pct": 100 * best.rating.power_error,
        "duct_saving_error_pct": 100 * foreseen.duct_error if foreseen.duct else None,
    }
    if result.verified:
        trust["verified_wake_error"] = stern.wake.error(foreseen.wake)
        trust["verified_provenance"] = asdict(stern.origin)
    return trust


def summarise(result: ShipDesign) -> dict[str, Any]:
    """What `wakedb ship --json` prints."""
    ship, stern, spec = result.design, result.design.stern, result.spec
    propeller, saving = ship.built.power.propeller, ship.duct_saving or 0
    return {
        "name": spec.name,
        "verdict": " ".join(verdict(result)),
        "met": result.met,
        "verified": result.verified,
        "wake_source": "rans" if result.verified else "predicted",
        "family": result.family,
        "best_try": result.best.number,
        "bhp_kw": ship.built.power.bhp_kw,
        "pulse_kpa": ship.pulse_kpa,
        "requirements": [_check(check) for check in result.checks],
        "table": comparison(result),
        "hull": asdict(hydrostatics(stern.hull)),
        "duct": stern.duct
        and asdict(stern.duct) | {"fitted": ship.fitted, "saving_pct": 100 * saving},
        "propeller": {
            **asdict(stern.disc),
            **{name: getattr(propeller, name) for name in ("pitch_ratio", "area_ratio", "rpm")},
            **{"series": spec.series, "blades": spec.blades, "skew_deg": ship.skew_deg},
        },
        "power": powering.summarise(ship.built),
        "trust": _trust(result),
        "hulls_searched": result.hulls_searched,
        "target_hulls": result.winners,
        "blended": result.best.blended,
        "tries": [_try(each) for each in result.tries],
        "spec": asdict(spec),
        "notes": result.notes,
        "warnings": result.warnings,
    }


def outcome(one: Try) -> str:
    missed = (f"{each.label} {each.shown(each.value)}" for each in one.checks if not each.met)
    return one.failure or ("Meets the spec" if one.met else f"Misses: {'; '.join(missed)}")


def describe(result: ShipDesign) -> list[str]:
    columns = comparison(result)
    lines = [*verdict(result), "", " " * 24 + "".join(f"{COLUMNS[name]:>15}" for name in columns)]
    for key, (label, pattern) in ROWS.items():
        cells = [
            "-" if each[key] is None else format(each[key], pattern) for each in columns.values()
        ]
        if set(cells) != {"-"}:
            lines.append(f"{label.translate(_ASCII):<24}" + "".join(f"{c:>15}" for c in cells))
    lines.append("")
    for check in result.checks:
        state = "met" if check.met else "MISSED"
        lines.append(f"{state:<7}{check.label}: {check.shown(check.value)}, {check.required}")
    lines.append("")
    for each in result.tries:
        shares = ", ".join(f"{aim} {share:.2f}" for aim, share in each.mix._asdict().items())
        lines.append(f"Try {each.number} ({shares}). {outcome(each)}")
    return [line.translate(_ASCII) for line in (*lines, "", *result.notes)]
