"""`wakedb ship`: hull, duct and propeller to a required performance."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.reports.ship import SHIP_FILES, write_ship
from pipelines.ship_design import describe, design_ship, read_spec, summarise
from wakedb.errors import InputError
from wakedb.store import Store


def command(
    spec: Annotated[Path, typer.Argument(help="A TOML file of particulars and requirements.")],
    *,
    verifying: Annotated[
        bool, typer.Option("--verify", help="Solve the result and the parent. Needs OpenFOAM.")
    ] = False,
    mesh: Annotated[str, typer.Option(help="For --verify: standard or fine.")] = "standard",
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Design hull, duct and propeller until they meet a spec. Run it again to resume."""
    reading, folder = read_spec(spec), _folder(spec, out)
    if mesh != "standard" and not (verifying and mesh == "fine"):
        raise InputError("--mesh is standard or fine, and goes with --verify.")
    store = Store(home)
    try:
        with progress() as show:
            result = design_ship(
                store,
                reading.spec,
                checkpoints=folder / "checkpoints",
                verify=verifying,
                mesh=mesh,
                progress=show,
            )
    except InputError as error:
        raise InputError(f"{spec}: {error}") from None
    result = replace(result, warnings=(*reading.warnings, *result.warnings))
    files = write_ship(result, folder)
    for warning in result.warnings:
        warn(warning)
    written = f"Wrote {', '.join(path.name for path in files[:-1])} and {files[-1]}"
    emit(summarise(result) | {"files": files}, [*describe(result), written], as_json=as_json)
    if result.unverified:
        warn(f"The design is written, but not verified. {result.unverified}")
        raise typer.Exit(1)


def _folder(spec: Path, out: Path | None) -> Path:
    folder = out or Path(f"{spec.stem}-ship")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    if any((folder / name).exists() and (folder / name).samefile(spec) for name in SHIP_FILES):
        raise InputError(f"The results would overwrite {spec}. Choose another folder with --out.")
    return folder
