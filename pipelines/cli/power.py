"""`wakedb power`: brake power, rpm and a series propeller from a hull's factors."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from models.correlation import Mesh
from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, warn
from pipelines.powering import (
    PowerRequest,
    PowerStudy,
    SeriesName,
    describe,
    study_power,
    summarise,
    write_curve,
)
from solvers.series import MAU_CAUTION, BurrillLine
from wakedb.errors import InputError

_Number = float | None
_File = Path | None
_SERIES_HELP = f"Wageningen B (default) or MAU. {MAU_CAUTION}"


def _ship(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Ship", **more)


def _factors(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Factors", **more)


def _resistance(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Resistance", **more)


def _hull(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Hull form, if Cw is not given", **more)


def _propeller(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Propeller", **more)


def command(
    *,
    entry: Annotated[str | None, _ship("Take the hull and its factors from this entry.")] = None,
    lpp: Annotated[_Number, _ship("Length between perpendiculars, m.")] = None,
    wetted_area: Annotated[_Number, _ship("Wetted area, m2.")] = None,
    speed_kn: Annotated[_Number, _ship("Design speed, knots.")] = None,
    sea_margin_pct: Annotated[
        _Number, _ship("Added to the calm-water power, per cent (default 0).")
    ] = None,
    eta_r: Annotated[_Number, _ship("Relative rotative efficiency (default 1.02).")] = None,
    eta_transmission: Annotated[
        _Number, _ship("Shaft and gear efficiency (default 1/1.01).")
    ] = None,
    form_factor: Annotated[_Number, _factors("1+K, on the ITTC 1957 line.")] = None,
    one_minus_t: Annotated[_Number, _factors("1-t.")] = None,
    one_minus_ws: Annotated[_Number, _factors("1-w of the ship.")] = None,
    one_minus_wt: Annotated[
        _Number, _factors("1-w of the model, to be scaled to the ship.")
    ] = None,
    epsilon0: Annotated[_Number, _factors("(1-ws)/(1-wT), in place of ITTC 1978 scaling.")] = None,
    reynolds: Annotated[
        _Number, _factors("The model's Reynolds number, for ITTC 1978 scaling.")
    ] = None,
    duct_one_minus_wt: Annotated[_Number, _factors("The model's 1-w with a duct fitted.")] = None,
    duct_one_minus_t: Annotated[_Number, _factors("1-t with the duct.")] = None,
    duct_form_factor: Annotated[_Number, _factors("1+K with the duct.")] = None,
    correlation: Annotated[
        bool, _factors("Correct a RANS entry's factors by `wakedb correlate`'s fits.")
    ] = True,
    correlate_given: Annotated[
        Mesh | None,
        _factors(
            "The factors given are RANS on this mesh: correct them too.", case_sensitive=False
        ),
    ] = None,
    cw: Annotated[_Number, _resistance("Wave resistance coefficient at the design speed.")] = None,
    cw_table: Annotated[_File, _resistance("CSV or xlsx with the columns speed_kn and cw.")] = None,
    delta_cf: Annotated[_Number, _resistance("Roughness allowance (default: Townsin's).")] = None,
    ca: Annotated[
        _Number, _resistance("Correlation allowance (default: ITTC 1978; 0 with --delta-cf).")
    ] = None,
    beam: Annotated[_Number, _hull("Beam, m.")] = None,
    draught: Annotated[_Number, _hull("Draught, m.")] = None,
    cb: Annotated[_Number, _hull("Block coefficient.")] = None,
    cm: Annotated[_Number, _hull("Midship coefficient.")] = None,
    cwp: Annotated[_Number, _hull("Waterplane coefficient.")] = None,
    lcb_pct: Annotated[_Number, _hull("LCB, per cent of Lpp forward of midships.")] = None,
    bulb_area: Annotated[
        _Number, _hull("The bulb's section at the forward perpendicular, m2.")
    ] = None,
    bulb_height: Annotated[_Number, _hull("That section's centre above the keel, m.")] = None,
    transom_area: Annotated[_Number, _hull("Immersed transom, m2.")] = None,
    diameter: Annotated[_Number, _propeller("Diameter, m.")] = None,
    rpm: Annotated[
        _Number, _propeller("Calm-water rpm. Alone, it has the diameter chosen.")
    ] = None,
    max_diameter: Annotated[_Number, _propeller("Limit on a chosen diameter, m.")] = None,
    blades: Annotated[int | None, _propeller("Number of blades (default 4).")] = None,
    series: Annotated[SeriesName | None, _propeller(_SERIES_HELP, case_sensitive=False)] = None,
    open_water: Annotated[
        _File, _propeller("Your open-water tests, fitted in place of a series.")
    ] = None,
    pitch_ratio: Annotated[_Number, _propeller("P/D (default: the most efficient).")] = None,
    area_ratio: Annotated[_Number, _propeller("AE/A0 (default: the most efficient).")] = None,
    shaft_depth: Annotated[_Number, _propeller("The shaft's depth below the surface, m.")] = None,
    burrill: Annotated[
        BurrillLine | None,
        _propeller("Burrill's line: merchant (default), or per cent back cavitation."),
    ] = None,
    allowable_stress_mpa: Annotated[
        _Number, _propeller("Mean blade stress allowed (default 59).")
    ] = None,
    reynolds_correction: Annotated[bool, _propeller("Correct Wageningen B to full scale.")] = True,
    speeds_kn: Annotated[str | None, _ship("The curve's speeds, as 12,13.5,15.")] = None,
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict brake power and rpm, choose a series propeller, and give the speed-power curve."""
    options: dict[str, Any] = locals() | {"speeds_kn": _speeds(speeds_kn)}
    request = PowerRequest(**{field.name: options[field.name] for field in fields(PowerRequest)})
    study = _study(request, entry, home)
    for warning in study.warnings:
        warn(warning)
    files = write_curve(study, out) if out else ()
    lines = [*describe(study), *(f"Wrote {path}" for path in files)]
    emit(summarise(study) | {"entry": entry, "files": files}, lines, as_json=as_json)


def _speeds(text: str | None) -> tuple[float, ...] | None:
    if text is None:
        return None
    try:
        return tuple(map(float, text.replace(",", " ").split()))
    except ValueError:
        raise InputError(f"--speeds-kn is {text[:40]!r}; write it as 12,13.5,15.") from None


def _study(request: PowerRequest, entry_id: str | None, home: Path | None) -> PowerStudy:
    if entry_id is None and not request.correlate_given:
        return study_power(request)
    # DuckDB loads only when the workspace is needed.
    from pipelines.correlating import load_correlations
    from wakedb.store import Store

    store = Store(home)
    entry = None if entry_id is None else store.entry(entry_id)
    return study_power(request, entry=entry, correlations=load_correlations(store))
