"""`wakedb solve`: the wake and propulsion factors of a hull file, by RANS."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines import ducting
from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.cli.duct_options import DuctFlag, with_duct_options
from pipelines.cli.hull_options import with_hull_options
from pipelines.cli.rans_output import MeshOption, solution_lines, solution_result
from pipelines.solving import add_solution, family_for
from solvers.rans import Problem, solve_hull
from solvers.rans.cold import COLD_TIMEOUT_S
from wakedb.formats.hulls import HullOptions, read_hull
from wakedb.formats.wakes import write_wake
from wakedb.hull import PropellerDisc
from wakedb.store import Store


@with_hull_options
@with_duct_options
def command(
    file: Annotated[Path, typer.Argument(help="STL, OBJ, PLOT3D, IGES, STEP or offsets.")],
    *,
    hull_options: HullOptions,
    diameter: Annotated[float, typer.Option(help="Of the propeller at full scale, m.")],
    shaft_height: Annotated[float, typer.Option(help="Above the baseline, m.")],
    propeller_x: Annotated[float, typer.Option(help="Forward of AP, m.")],
    reynolds: Annotated[float, typer.Option(help="Of the model, on Lpp; such as 4.6e6.")],
    speed_kn: Annotated[
        float | None,
        typer.Option(help="Of the ship, for the propeller's load (default: usual for its Cb)."),
    ] = None,
    mesh: MeshOption = "standard",
    timeout_s: Annotated[float, typer.Option(help="Give up after this long.")] = COLD_TIMEOUT_S,
    add: Annotated[bool, typer.Option("--add", help="Store the hull and its wake.")] = False,
    family: Annotated[
        str | None, typer.Option(help="The family to start or join (default: the file's name).")
    ] = None,
    ship_type: Annotated[str, typer.Option(help="Of a new family, such as tanker.")] = "",
    duct: DuctFlag = False,
    duct_sizes: dict[str, float],
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Mesh a hull and solve it by RANS, towed and self-propelled. Needs OpenFOAM."""
    disc = PropellerDisc(diameter=diameter, shaft_height=shaft_height, x=propeller_x)
    reading = read_hull(file, hull_options)
    for warning in reading.warnings:
        warn(warning)
    problem = Problem(hull=reading.hull, disc=disc, reynolds=reynolds, speed_kn=speed_kn)
    # Whatever can be refused is refused before the minutes of RANS.
    name = file.name.split(".")[0]
    if add:
        store = Store(home)
        joined = family_for(
            store, problem, name=family or name, named=bool(family), ship_type=ship_type
        )
    elif family:
        warn("--family has no effect without --add.")
    if out:
        out.mkdir(parents=True, exist_ok=True)

    with progress() as show:
        if duct or duct_sizes:
            study = ducting.solve_with_duct(
                problem, duct_sizes, mesh=mesh, timeout_s=timeout_s, progress=show
            )
            assert study.resolved
            solution = study.resolved.bare
        else:
            study = None
            solution = solve_hull(problem, mesh=mesh, timeout_s=timeout_s, progress=show)
    result = solution_result(solution) | {"notes": reading.notes}
    lines = ["How the file was read", *(f"  {note}" for note in reading.notes)]
    lines += solution_lines(solution)
    if study:
        result["duct"] = ducting.summarise(study)
        lines += ducting.describe(study)
        for warning in study.effects.warnings:
            warn(warning)
    if out:
        write_wake(solution.wake, out / "wake.csv")
        files = [out / "wake.csv", *(ducting.write_files(study, out) if study else [])]
        lines += [f"Wrote {path}" for path in files]
    if add:
        result["id"] = add_solution(store, joined, problem, solution, name=name)
        lines.append(f"Added {result['id']} to the family {joined.name}.")
    emit(result, lines, as_json=as_json)
