"""`wakedb correlate`: fit, show and remove the correlations that correct RANS factors."""

from pathlib import Path
from typing import Annotated, Any

import typer

from models.correlation import Mesh
from pipelines.cli.console import HomeOption, JsonFlag, emit, warn
from pipelines.correlating import (
    Found,
    add_pairs,
    describe,
    load_correlations,
    pairs_from_entries,
    read_pairs,
    record,
    remove_pairs,
    summarise,
)
from wakedb.errors import InputError, WakedbError
from wakedb.store import Store

command = typer.Typer(
    no_args_is_help=True, help="Correlate RANS factors with your tank results, or the fine mesh."
)


@command.command("fit")
def _fit(
    file: Annotated[
        Path | None,
        typer.Argument(help="A table of pairs. Without it, the database's entries are paired."),
    ] = None,
    family: Annotated[str | None, typer.Option(help="The family of rows that name none.")] = None,
    mesh: Annotated[
        Mesh | None,
        typer.Option(
            help="Where the table's CFD is from (default standard); other is your own solver.",
            case_sensitive=False,
        ),
    ] = None,
    track: Annotated[bool, typer.Option(help="Record the fits in MLflow.")] = True,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Keep pairs of 1+K, 1-t and 1-wT, and fit. `wakedb power` then uses the fits."""
    store = Store(home)
    found = _found(store, file, family, mesh)
    replaced, run = add_pairs(store, found.pairs), None
    for note in found.notes:
        warn(note)
    if track:
        try:
            run = record(store, load_correlations(store))
        except WakedbError as error:
            warn(f"The pairs are kept and in use, but the fit is not recorded. {error}")
    result = {"added": len(found.pairs), "replaced": replaced, "notes": found.notes, "run_id": run}
    earlier = f", in place of {replaced} earlier" if replaced else ""
    _report(store, result, [f"Pairs kept: {len(found.pairs)}{earlier}."], as_json=as_json)


def _found(store: Store, file: Path | None, family: str | None, mesh: Mesh | None) -> Found:
    if file is not None:
        name = "" if family is None else store.family(family).name
        return read_pairs(file, family=name, mesh=mesh, store=store)
    if family is not None or mesh:
        raise InputError("--family and --mesh describe a table. Give one, or leave them out.")
    found = pairs_from_entries(store)
    if not found.pairs:
        raise InputError(
            "No hull has both a RANS entry and a measured one with factors, or entries on both "
            f"meshes. Add some, or give a table of your results. {' '.join(found.notes[:3])}"
        )
    return found


@command.command("show")
def _show(
    pairs: Annotated[bool, typer.Option("--pairs", help="List every pair too.")] = False,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Show each correlation, with its leave-one-out error and 90% interval."""
    _report(Store(home), {}, [], pairs=pairs, as_json=as_json)


@command.command("remove")
def _remove(
    hull: Annotated[
        list[str] | None, typer.Option(help="Remove this hull's pairs. May be repeated.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(help="Remove the pairs from this file, or from `entries`.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Remove all your pairs.")] = False,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Remove pairs of yours, and fit the rest. Entries and the shipped pairs stay."""
    if not (hull or source or every):
        raise InputError("Say what to remove: --hull NAME, --source FILE or --all.")
    store = Store(home)
    removed = remove_pairs(store, hulls=hull or (), source=source, every=every)
    _report(store, {"removed": removed}, [f"Pairs removed: {removed}."], as_json=as_json)


def _report(
    store: Store, result: dict[str, Any], lines: list[str], *, pairs: bool = False, as_json: bool
) -> None:
    correlations = load_correlations(store)
    summary = summarise(correlations)
    for warning in summary["warnings"]:
        warn(warning)
    emit(result | summary, [*lines, *describe(correlations, pairs=pairs)], as_json=as_json)
