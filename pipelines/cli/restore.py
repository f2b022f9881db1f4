"""`wakedb restore`: a workspace from its backup."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit
from wakedb.store.backup import restore


def command(
    archive: Annotated[Path, typer.Argument(help="A file that `wakedb backup` wrote.")],
    *,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace the workspace, and keep the old beside it.")
    ] = False,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Restore a workspace from a backup, wholly or not at all. Nothing is deleted."""
    done = restore(archive, home=home, replace=replace)
    lines = [
        f"Restored {done.workspace} as it was at {done.created}: {done.entries} entries, "
        f"{done.own_entries} of them your own."
    ]
    if done.set_aside:
        lines.append(f"The former workspace is now {done.set_aside}. Delete it when you are sure.")
    emit(asdict(done), lines, as_json=as_json)
