"""`wakedb retrofit`: a duct and a propeller for a ship, or a fleet, known by its particulars."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.cli.wake_options import with_wake_options
from pipelines.powering import SeriesName
from pipelines.retrofit import (
    FleetShip,
    Objective,
    RetrofitRequest,
    describe,
    fleet_row,
    read_fleet,
    retrofit,
    summarise,
    write_files,
)
from wakedb.errors import InputError, WakedbError
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import WakeOptions, read_wake
from wakedb.statistics import Stern
from wakedb.store import Store

_NEEDED = ("lpp", "beam", "draught", "cb", "diameter", "speed_kn")


def _panel(name: str) -> Callable[..., Any]:
    return lambda text, *flags, **more: typer.Option(
        *flags, help=text, rich_help_panel=name, case_sensitive=False, **more
    )


_ship, _known, _design = map(_panel, ("The ship", "What else is known", "The design"))


@with_wake_options
def command(
    *,
    lpp: Annotated[float | None, _ship("Length between perpendiculars, m.")] = None,
    beam: Annotated[float | None, _ship("Beam, m.")] = None,
    draught: Annotated[float | None, _ship("Design draught, m.")] = None,
    cb: Annotated[float | None, _ship("Block coefficient.")] = None,
    diameter: Annotated[float | None, _ship("Of the propeller, m.")] = None,
    speed_kn: Annotated[float | None, _ship("Service speed.")] = None,
    ship_type: Annotated[str | None, _ship("Such as VLCC or general cargo.", "--type")] = None,
    name: Annotated[str | None, _ship("For the report.")] = None,
    fleet: Annotated[
        Path | None, _ship("A CSV or xlsx, a row a ship. Options fill what it leaves empty.")
    ] = None,
    reports: Annotated[
        bool, _ship("With --fleet: also a folder of files for each ship.", "--reports")
    ] = False,
    stern: Annotated[Stern | None, _known("The shape of the sections aft.")] = None,
    shaft_height: Annotated[float | None, _known("Above the baseline, m.")] = None,
    wetted_area: Annotated[float | None, _known("m2.")] = None,
    power_kw: Annotated[float | None, _known("Brake power at that speed in calm water.")] = None,
    rpm: Annotated[float | None, _known("Of the shaft, at that speed.")] = None,
    blades: Annotated[int | None, _known("Of the present propeller (default: 4).")] = None,
    pitch_ratio: Annotated[float | None, _known("Its mean pitch over diameter.")] = None,
    area_ratio: Annotated[float | None, _known("Its expanded area ratio.")] = None,
    wake: Annotated[Path | None, _known("A model's nominal wake, whole or in part.")] = None,
    wake_point: Annotated[
        list[str] | None, _known("One measured point; may be repeated.", metavar="r/R,DEG,VX")
    ] = None,
    objective: Annotated[
        Objective, _design("The best mean saving, or the best worst 5%.")
    ] = Objective.EXPECTED,
    series: Annotated[SeriesName, _design("Wageningen B or MAU.")] = SeriesName.B,
    new_blades: Annotated[int | None, _design("Of the new propeller (default: as now).")] = None,
    free_rpm: Annotated[bool, _design("Let the new propeller change rpm.", "--free-rpm")] = False,
    sea_margin_pct: Annotated[float, _design("For the cavitation limits.")] = 15.0,
    max_pulse_kpa: Annotated[
        float | None, _design("Limit the pulses 0.3 D above the tip; takes some seconds.")
    ] = None,
    blade: Annotated[Path | None, _design("A blade file, for its shape in the pulses.")] = None,
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
    wake_options: WakeOptions,
) -> None:
    """Choose the duct and series propeller that suit every ship of these particulars."""
    options: dict[str, Any] = {
        "lpp": lpp,
        "beam": beam,
        "draught": draught,
        "cb": cb,
        "diameter": diameter,
        "speed_kn": speed_kn,
        "type": ship_type,
        "name": name,
        "stern": stern,
        "shaft_height": shaft_height,
        "wetted_area": wetted_area,
        "power_kw": power_kw,
        "rpm": rpm,
        "blades": blades,
        "pitch_ratio": pitch_ratio,
        "area_ratio": area_ratio,
        "wake_points": tuple(map(_point, wake_point or ())),
        "objective": objective,
        "series": series,
        "new_blades": new_blades,
        "free_rpm": free_rpm,
        "sea_margin_pct": sea_margin_pct,
        "max_pulse_kpa": max_pulse_kpa,
    }
    options = {key: value for key, value in options.items() if value is not None}
    if blade:
        from wakedb.formats.blades import BladeOptions, read_blade

        count = new_blades or blades or 4
        options["blade"] = read_blade(blade, BladeOptions(blades=count)).blade
    folder = out or Path("retrofit")
    if fleet:
        if wake or wake_point:
            raise InputError("A measured wake belongs to one ship: run that ship without --fleet.")
        if (
            (folder / "fleet.csv").exists()
            and fleet.exists()
            and fleet.samefile(folder / "fleet.csv")
        ):
            raise InputError(f"The answer would replace {fleet}. Choose another folder with --out.")
        ships, notes = read_fleet(fleet, defaults=options)
        _fleet(Store(home), ships, notes, folder, reports=reports, as_json=as_json)
        return

    if missing := [f"--{each.replace('_', '-')}" for each in _NEEDED if each not in options]:
        raise InputError(f"Give {', '.join(missing)}; or --fleet, with a file of ships.")
    reading = read_wake(wake, wake_options) if wake else None
    request = RetrofitRequest(**options, wake=reading.wake if reading else None)
    with progress() as show:
        result = retrofit(Store(home), request, progress=show)
    write_files(result, folder)
    for warning in result.warnings:
        warn(warning)
    notes = reading.notes if reading else ()
    lines = [*describe(result), *(f"  {wake}: {note}" for note in notes)]
    lines.append(f"Wrote report.html, duct.stl and the wakes to {folder}.")
    emit(summarise(result) | {"notes": notes, "out": folder}, lines, as_json=as_json)


def _point(text: str) -> tuple[float, float, float]:
    try:
        radius, angle, axial = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"--wake-point {text[:40]!r} is not r/R, angle and vx. Write it as 0.7,90,0.55."
        ) from None
    return radius, angle, axial


def _fleet(
    store: Store,
    ships: list[FleetShip],
    notes: tuple[str, ...],
    folder: Path,
    *,
    reports: bool,
    as_json: bool,
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for note in notes:
        warn(note)
    results = []
    with progress() as show:
        for number, ship in enumerate(ships, start=1):
            show(f"Ship {number} of {len(ships)}")
            own = folder / "-".join([f"{number:03d}", *re.findall(r"[^\W_]+", ship.name[:40])])
            results.append(_one_of_fleet(store, ship, own if reports else None))
    for result in results:
        for doubt in result["warnings"]:
            warn(f"{result['place']}: {doubt}")
        if result["error"]:
            warn(f"No answer. {result['error']}")
    failed = [result["error"] for result in results if result["error"]]
    if len(failed) == len(results):
        raise InputError(f"No ship of the fleet could be answered. {failed[0]}")
    rows = [fleet_row(result) for result in results]
    write_csv(folder / "fleet.csv", list(rows[0]), [list(row.values()) for row in rows])
    lines = [
        f"{'Ship':<28}{'duct, m':>9}{'angle':>8}{'saving, %':>11}{'5%':>7}{'95%':>7}{'loss':>7}"
    ]
    lines += map(_fleet_line, rows)
    lines.append(
        f"Answered {len(rows) - len(failed)} of {len(rows)}. Wrote {folder / 'fleet.csv'}."
    )
    summary = {"ships": results, "failed": len(failed), "notes": notes, "out": folder}
    emit(summary, lines, as_json=as_json)


def _one_of_fleet(store: Store, ship: FleetShip, folder: Path | None) -> dict[str, Any]:
    known = {"name": ship.name, "place": ship.place, "error": ship.error, "warnings": ()}
    if ship.request is None:
        return known
    try:
        result = retrofit(store, ship.request)
    except WakedbError as error:
        return known | {"error": f"{ship.place}: {error}"}
    if folder:
        write_files(result, folder)
    return known | summarise(result)


def _fleet_line(row: dict[str, Any]) -> str:
    name = "".join(filter(str.isprintable, row["name"]))[:27] or row["place"].rpartition(", ")[2]
    if row["error"]:
        return f"{name:<28}  no answer"
    return f"{name:<28}" + (
        "{duct_diameter_m:>9.2f}{duct_opening_angle_deg:>7g}°{duct_saving_pct:>11.1f}"
        "{duct_saving_p05_pct:>7.1f}{duct_saving_p95_pct:>7.1f}{duct_chance_negative:>7.0%}"
    ).format(**row)
