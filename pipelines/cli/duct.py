"""`wakedb duct`: the duct for a stored hull, and what it saves."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.cli.duct_options import with_duct_options
from pipelines.cli.rans_output import MeshOption
from pipelines.ducting import describe, study_duct, summarise, verify_duct, write_files
from pipelines.reports.duct import duct_report
from wakedb.store import Store


@with_duct_options
def command(
    id: Annotated[str, typer.Argument(help="A stored hull, such as tanker-0012.")],
    *,
    duct_sizes: dict[str, float],
    speed_kn: Annotated[
        float | None, typer.Option(help="Of the ship (default: as the hull was propelled).")
    ] = None,
    verifying: Annotated[
        bool, typer.Option("--verify", help="Resolve the duct in RANS too. Needs OpenFOAM.")
    ] = False,
    mesh: MeshOption = "standard",
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Choose a duct for a stored hull, or try yours, and predict the power it saves."""
    store = Store(home)
    entry = store.entry(id)
    family, origin = store.family(entry.family), entry.provenance
    if speed_kn is None:
        solved_at = origin.details.get("ship_speed_kn")
        speed_kn = solved_at if isinstance(solved_at, int | float) else family.speed_kn
    study = study_duct(
        entry.hull,
        entry.disc,
        entry.wake,
        entry.factors,
        reynolds=origin.reynolds,
        speed_kn=speed_kn,
        sizes=duct_sizes,
    )
    for warning in study.effects.warnings:
        warn(warning)
    if out:
        out.mkdir(parents=True, exist_ok=True)
    if verifying:
        with progress() as show:
            study = verify_duct(store, family, study, mesh=mesh, progress=show)
    files: list[Path] = []
    if out:
        files = [out / "report.html", *write_files(study, out)]
        source = f"{'RANS' if origin.source == 'rans' else origin.source}, entry {id}"
        page = duct_report(study, name=entry.name or id, source=source)
        files[0].write_text(page, encoding="utf-8", errors="replace")
    lines = [*describe(study), *(f"Wrote {path}" for path in files)]
    emit({"id": id, **summarise(study), "files": files}, lines, as_json=as_json)
