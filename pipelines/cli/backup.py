"""`wakedb backup`: the whole workspace as one file."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit, warn
from wakedb.store.backup import back_up


def command(
    archive: Annotated[
        Path | None,
        typer.Argument(help="A new file, or a folder for a dated one (default: this folder)."),
    ] = None,
    *,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Write the workspace to one ZIP file: entries, models, jobs and all. Others may use it."""
    made = back_up(archive, home=home)
    for warning in made.warnings:
        warn(warning)
    lines = [
        f"Backed up {made.workspace}: {made.entries} entries, {made.own_entries} of them your own.",
        f"Wrote {made.archive} ({made.archive.stat().st_size / 1e6:.1f} MB)",
    ]
    emit(asdict(made), lines, as_json=as_json)
