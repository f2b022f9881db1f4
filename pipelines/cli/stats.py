"""`wakedb stats`: the wakes and propulsion factors of the ships that meet some constraints."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, warn
from pipelines.cli.limit_options import with_limit_options
from pipelines.limits import Limits
from pipelines.retrofit.statistics import (
    describe_statistics,
    summarise_statistics,
    write_statistics,
)
from wakedb.errors import InputError
from wakedb.formats.tables import write_csv
from wakedb.statistics import Catalogue, Constraints, Stern, WakeStatistics, population
from wakedb.store import Store
from wakedb.wake import ANGLES_DEG, COMPONENTS, RADII


@with_limit_options
def command(
    *,
    stern: Annotated[
        Stern | None, typer.Option(help="The sections' shape, if known.", case_sensitive=False)
    ] = None,
    radius: Annotated[float, typer.Option(help="r/R for the inflow angle and nodes.")] = 0.7,
    same_parent: Annotated[
        bool,
        typer.Option("--same-parent", help="For a variant of a stored parent: leave out the gap."),
    ] = False,
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
    limits: Limits,
) -> None:
    """The likely wake of a ship from its type and particulars: bands, modes and nodes."""
    constraints = _constraints(limits, stern)
    ships = population(Catalogue.of(Store(home)), constraints, other_parent=not same_parent)
    statistics = WakeStatistics(ships, radius=radius)
    modes = {
        "wake": [{"share": mode.share} for mode in statistics.wake_modes],
        "inflow_deg": [vars(mode) for mode in statistics.inflow_modes],
        "factors": [vars(mode) for mode in statistics.factor_modes],
    }
    shares = ", ".join(f"{mode.share:.0%}" for mode in statistics.wake_modes)
    lines = [*describe_statistics(statistics), f"The wake's first modes hold {shares}."]
    lines += ships.notes
    result: dict[str, Any] = summarise_statistics(statistics)
    result |= {"modes": modes, "notes": ships.notes, "warnings": ships.warnings, "out": out}
    if out:
        write_statistics(statistics, out)
        _write_modes(statistics, out / "modes.csv")
        lines.append(f"Wrote wake_*.csv, ring.csv, modes.csv and hulls.csv to {out}.")
    for warning in ships.warnings:
        warn(warning)
    emit(result, lines, as_json=as_json)


def _constraints(limits: Limits, stern: Stern | None) -> Constraints:
    spans = {name: (each.low, each.high) for name, each in limits.ranges.items()}
    if volume := limits.volume:
        sizes = [limits.lpp, limits.beam, limits.draught]
        if "block_coefficient" in spans or not all(each and each.low for each in sizes):
            raise InputError(
                "--displacement-m3 takes the place of --cb, with Lpp, beam and draught."
            )
        least, most = (
            spans["lpp"][end] * spans["beam"][end] * spans["draught"][end] for end in (0, 1)
        )
        spans["block_coefficient"] = volume.low / most, volume.high / least
        del spans["volume"]
    return Constraints(ship_type=limits.ship_type, stern=stern, **spans)


def _write_modes(statistics: WakeStatistics, path: Path) -> None:
    columns = {
        f"mode{number}_{name}": mode.change[index::3].round(6)
        for number, mode in enumerate(statistics.wake_modes, start=1)
        for index, name in enumerate(COMPONENTS)
    }
    places = [(f"{radius:g}", f"{angle:g}") for radius in RADII for angle in ANGLES_DEG]
    rows = ([*place, *values] for place, *values in zip(places, *columns.values(), strict=True))
    write_csv(path, ["r_R", "theta_deg", *columns], rows)
