"""`wakedb optimize`: the stern of least brake power."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from models.optimisers import Acquisition, Selection
from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.cli.duct_options import DUCT_SIZES
from pipelines.cli.option_groups import with_group
from pipelines.optimizing import Method, OptimizeRequest, describe, optimize, summarise
from pipelines.powering import SeriesName
from pipelines.reports.optimisation import write_files
from wakedb.duct import Duct
from wakedb.errors import InputError
from wakedb.store import Store

_Number = float | None
_OPTIONS: dict[str, dict[str, tuple[Any, str]]] = {
    "Search": {
        "rans": (bool, "Solve each hull by RANS, and store it. Run it again to resume."),
        "method": (Method | None, "Default: sqp on the surrogate; sbo with RANS or pulses."),
        "evaluations": (int | None, "Hulls to try. With --rans, the total runs to reach (30)."),
        "workers": (int, "RANS processes, and the hulls in one of SBO's batches."),
        "mesh": (str | None, "For a family with no variants yet: standard, fine or coarse."),
        "acquisition": (Acquisition, "SBO: expected, or shifted probability of, improvement."),
        "selection": (Selection, "How the genetic algorithm chooses parents."),
        "seed": (int, "Of SBO and the genetic algorithm."),
        "pareto": (int, "So many more searches, along the front of power against wake quality."),
        "verify": (bool, "Check the optimum by RANS on the family's mesh."),
        "verify_fine": (bool, "Check it, the parent and the best stored hull on the fine mesh."),
    },
    "Power": {
        "speed_kn": (_Number, "Default: the family's."),
        "cw": (_Number, "The parent's wave coefficient (default: Holtrop and Mennen's)."),
        "series": (SeriesName, "Propeller series."),
        "blades": (int, "Number of blades."),
        "fixed_propeller": (bool, "Keep the parent's pitch and area, rather than redesign them."),
        "resolved_duct": (bool, "Wherever RANS runs, resolve the duct too, rather than model it."),
    },
    "Limits": {
        "min_displacement_m3": (_Number, "Default: the parent's. At most 1% from it."),
        "max_beam": (_Number, "Metres. Default: the parent's."),
        "min_stern_width": (_Number, "Full breadth at the engine, m."),
        "engine_x": (_Number, "Metres forward of the AP (default: S.S. 1)."),
        "engine_height": (_Number, "Metres above the baseline (default: the shaft's)."),
        "max_curvature_ratio": (float, "The run's sharpest bends, over the parent's."),
        "max_axial_range": (_Number, "Of the nominal wake at 0.7R, over ship speed."),
        "max_pulse_ratio": (_Number, "Pressure pulses over the parent's; seconds a hull."),
        "propeller": (Path | None, "The blade geometry file that the pulses are for."),
    },
}


def _declared() -> dict[str, tuple[Any, Any]]:
    """Typer's options, each with the request's own default."""
    options = {}
    for panel, group in _OPTIONS.items():
        for name, (kind, text) in group.items():
            option = typer.Option(f"--{name.replace('_', '-')}", help=text, rich_help_panel=panel)
            options[name] = Annotated[kind, option], getattr(OptimizeRequest, name)
    option = typer.Option("--duct", help="Optimise with a duct fitted.", rich_help_panel="Duct")
    options["duct"] = Annotated[bool, option], False
    for name, (flag, text) in DUCT_SIZES.items():
        text += f" Default {getattr(Duct, name):g}; implies --duct."
        option = typer.Option(flag, help=text, rich_help_panel="Duct")
        options[name] = Annotated[_Number, option], None
    return options


def _gather(values: dict[str, Any]) -> dict[str, Any]:
    sizes = {name: size for name in DUCT_SIZES if (size := values.pop(name)) is not None}
    return values | {"duct": Duct(**sizes) if sizes or values["duct"] else None}


def _optimize(
    *,
    family: Annotated[str, typer.Option(help="A family from `wakedb info`.")],
    options: dict[str, Any],
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the stern of least brake power, on the surrogate or with RANS in the loop."""
    request, folder = OptimizeRequest(family=family, **options), out or Path("optimised")
    store = Store(home)
    store.family(family)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give --out a folder.")
    # Before the search, which may take hours.
    folder.mkdir(parents=True, exist_ok=True)
    # Each worker has one core; its array library must not start a thread for every core.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with progress() as show:
        result = optimize(store, request, progress=show)
    files = write_files(result, folder)
    for warning in result.warnings:
        warn(warning)
    lines = [*describe(result), f"Wrote report.html, the hull and the history to {folder}."]
    emit(summarise(result) | {"files": files}, lines, as_json=as_json)


command = with_group(_optimize, "options", _declared(), _gather)
