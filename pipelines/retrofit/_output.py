"""A retrofit as JSON, text and files."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.retrofit._fit import FIT_RULE
from pipelines.retrofit._propeller import HELD_SHARE
from pipelines.retrofit._ships import BULB_SHARE
from pipelines.retrofit._study import Retrofit
from pipelines.retrofit.statistics import (
    band_heading,
    band_line,
    describe_statistics,
    summarise_statistics,
    write_statistics,
)
from solvers.series import Propeller, Series
from wakedb.arrays import Floats
from wakedb.duct import GAP_RATIO
from wakedb.formats.wakes import write_wake
from wakedb.hull import PropellerDisc
from wakedb.statistics import Band

_LEAST_PROPELLER_GAIN = 0.005


def summarise(result: Retrofit) -> dict[str, Any]:
    """The JSON of `wakedb retrofit`. Savings are per cent of the present brake power."""
    request, duct, error = result.request, result.duct, result._trial.saving_error
    limit = request.max_pulse_kpa
    return {
        "name": request.name,
        "objective": str(request.objective),
        "verdict": verdict(result),
        "advised": result.advised,
        **summarise_statistics(result.statistics),
        "one_minus_ws": Band.of(result._ships.one_minus_ws).plain(),
        "duct": asdict(duct)
        | {
            "diameter_m": duct.diameter_ratio * request.diameter,
            "chord_m": duct.chord_ratio * request.diameter,
            "gap_m": GAP_RATIO * request.diameter,
            "model_error_pct": 100 * float(error.mean()) if np.isfinite(error).all() else None,
        },
        "propeller": _propeller(result.propeller, request._series(new=True))
        | {
            "verdict": _propeller_verdict(result),
            "area_ratio_needed": result.area_needed,
            "cavitation_held": bool(result.area_needed <= result.propeller.area_ratio + 1e-3),
        },
        "present_propeller": _propeller(result.present_propeller, request._series(new=False))
        | {
            "assumed": request.pitch_ratio is None,
            "rpm_with_duct": float(np.median(result._trial.rpm)),
        },
        "power_kw": {
            "present": Band.of(result.power_kw).plain(),
            "saved": Band.of(result.power_kw * result.total_saving).plain(),
        },
        "saving_pct": {
            "duct": _saving(result.duct_saving),
            "propeller": _saving(result.propeller_saving),
            "total": _saving(result.total_saving),
            "fixed_6_deg_duct": _saving(result._fixed_duct.saving),
        },
        "pulses": limit
        and {
            "limit_kpa": limit,
            **asdict(result.pulses[-1]),
            "held": bool(result.pulses[-1].kpa <= limit),
            "tried": [asdict(each) for each in result.pulses],
        },
        "assumptions": assumptions(result),
        "warnings": list(result.warnings),
    }


def _saving(fractions: Floats) -> dict[str, Any]:
    return {**Band.of(100 * fractions).plain(), "chance_negative": _chance_of_loss(fractions)}


def _chance_of_loss(fractions: Floats) -> float:
    return float(np.mean(fractions < 0))


def _propeller(propeller: Propeller, series: Series) -> dict[str, Any]:
    return {
        "series": series.name,
        "blades": series.blades,
        "diameter_m": propeller.diameter,
        "pitch_ratio": propeller.pitch_ratio,
        "area_ratio": propeller.area_ratio,
        "rpm": propeller.rpm,
        "eta0": propeller.eta0,
    }


def verdict(result: Retrofit) -> str:
    mean, chance = result.duct_saving.mean(), _chance_of_loss(result.duct_saving)
    if mean <= 0:
        return f"No duct is advised: even the best is expected to cost {-mean:.1%} more power."
    odds = "under 1%" if chance < 0.005 else f"{chance:.0%}"
    saving = f"The duct is expected to save {mean:.1%}; the chance of a loss is {odds}."
    if not result.advised:
        return f"{saving} That is too uncertain to order on: measure the stern or the wake first."
    return saving


def _propeller_verdict(result: Retrofit) -> str:
    gain = result.propeller_saving.mean()
    change = np.median(result._trial.rpm) / result.present_propeller.rpm - 1
    running = f"With the duct the present propeller's rpm changes by {change:+z.1%} at this speed"
    if gain < _LEAST_PROPELLER_GAIN:
        return f"{running}. A new one from the series is not worth buying for power alone."
    return f"{running}. The new one saves a further {gain:.1%}."


def assumptions(result: Retrofit) -> list[str]:
    request = result.request
    stated = [
        (True, "The ship has one screw behind a conventional skeg, and no duct or fins now."),
        (
            True,
            "The bands are of computed wakes, without waves or rudder. They leave out the error of "
            "RANS against real water, and the saving is not validated by tank tests or trials.",
        ),
        (True, "The wake is scaled to the ship by ITTC 1978; the duct's effect is not scaled."),
        (True, FIT_RULE),
        (not request.shaft_height, f"The shaft is {request._shaft:.2f} m above the baseline."),
        (not request.wetted_area, f"The wetted area is Mumford's, {request._area:,.0f} m2."),
        (
            not request.power_kw,
            f"The power is an estimate, with Holtrop and Mennen's waves for a bulb of "
            f"{BULB_SHARE:.0%} of the midship section. Its band leaves out that method's error.",
        ),
        (request.power_kw, "Each ship's resistance is set so that it needs the power given."),
        (not request.blades, f"The propeller has {request._series(new=False).blades} blades now."),
        (
            not request.pitch_ratio,
            "The present propeller is not known, and is taken as the series' best for the bare "
            "hull. So the new one gains only by suiting the duct.",
        ),
        (
            request.pitch_ratio,
            "The present propeller performs as the series' of its pitch and area. Wear, and what "
            "a modern blade gains over a series, are not counted.",
        ),
        (
            True,
            f"Burrill's and Keller's limits are held on {HELD_SHARE[request.objective]:.0%} of the "
            f"ships, with a sea margin of {request.sea_margin_pct:g}%.",
        ),
        (
            request.max_pulse_kpa,
            "Pulses are for one severe wake, without the duct's effect on its pattern. They are "
            "verified against theory, not validated against experiment; skew costs no efficiency.",
        ),
    ]
    return [*result.population.notes, *(text for holds, text in stated if holds)]


def describe(result: Retrofit) -> list[str]:
    """Lines for a person."""
    request, duct, propeller = result.request, result.duct, result.propeller
    savings = {
        "Duct": result.duct_saving,
        "New propeller": result.propeller_saving,
        "Both": result.total_saving,
        "A fixed 6° duct instead": result._fixed_duct.saving,
    }
    pulses = [
        f"Pulses: {each.kpa:.1f} kPa with {each.skew_deg:.0f}° of skew, against a limit of "
        f"{request.max_pulse_kpa:g}."
        for each in result.pulses[-1:]
    ]
    return [
        verdict(result),
        f"Duct: {duct.diameter_ratio * request.diameter:.2f} m across ({duct.diameter_ratio:g} D), "
        f"chord {duct.chord_ratio * request.diameter:.2f} m ({duct.chord_ratio:g} D), opening "
        f"angle {duct.opening_angle_deg:g}°.",
        f"Propeller: {request._series(new=True).name}, {propeller.diameter:g} m, pitch ratio "
        f"{propeller.pitch_ratio:.3f}, area ratio {propeller.area_ratio:.2f}, "
        f"{propeller.rpm:.1f} rpm.",
        *pulses,
        _propeller_verdict(result),
        "",
        band_heading("Saving, % of the power") + "  chance of a loss",
        *(
            band_line(label, Band.of(100 * each), ".1f") + f"{_chance_of_loss(each):>18.0%}"
            for label, each in savings.items()
        ),
        band_line("Present power, kW", Band.of(result.power_kw), ",.0f"),
        "",
        *describe_statistics(result.statistics),
        "",
        "Assumed",
        *(f"  {each}" for each in assumptions(result)),
    ]


def write_files(result: Retrofit, folder: Path) -> None:
    """The `wake_*.csv` files are at model scale. The folder is made if need be."""
    from pipelines.reports.retrofit import retrofit_report
    from wakedb.formats.hulls import write_duct_stl

    write_statistics(result.statistics, folder)
    write_wake(result.ship_wake, folder / "ship_scale_wake.csv")
    disc = PropellerDisc(diameter=result.request.diameter, shaft_height=result.request._shaft, x=0)
    write_duct_stl(result.duct, disc, folder / "duct.stl")
    (folder / "report.html").write_text(retrofit_report(result), encoding="utf-8")
