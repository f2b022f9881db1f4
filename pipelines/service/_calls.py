"""Runs a wakedb command on uploaded files, so that the service and the command line agree."""

import io
import json
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, TypedDict

from pipelines.service._answers import without_folder
from pipelines.service._limits import Refusal


class Upload(TypedDict):
    """Kept as `in/FIELD/NAME`. With no `flag` it is a positional argument."""

    field: str
    name: str
    flag: str | None


class Call(TypedDict):
    """A command line with no path in it: those are made from the folder that it is run in."""

    words: list[str]
    options: list[str]
    uploads: list[Upload]
    takes_home: bool
    writes_files: bool
    drawing: bool


def upload_path(folder: Path, upload: Upload) -> Path:
    return folder / "in" / upload["field"] / upload["name"]


def files_written(folder: Path) -> list[str]:
    return sorted(path.name for path in (folder / "out").glob("*") if path.is_file())


def warnings_in(log: list[str]) -> list[str]:
    """Among the lines that a command wrote to standard error."""
    return [line.removeprefix("Warning: ") for line in log if line.startswith("Warning: ")]


def run_call(call: Call, folder: Path, home: Path) -> dict[str, Any]:
    """The command's JSON. It raises what the command does."""
    from pipelines.cli.main import build_app

    app, printed = build_app(tuple(call["words"][:1])), io.StringIO()
    try:
        with redirect_stdout(printed):
            app(_arguments(call, folder, home), prog_name="wakedb", standalone_mode=False)
    except Exception as error:
        if hasattr(error, "format_message"):  # A usage error, whose class Typer keeps private.
            raise Refusal(422, error.format_message()) from error
        raise
    result = without_folder(json.loads(printed.getvalue().splitlines()[-1]), folder)
    if "out" in result:
        result["out"] = None
    if call["drawing"]:
        result["drawing"] = {"wakes": _wakes_written(folder)}
    return result


def _arguments(call: Call, folder: Path, home: Path) -> list[str]:
    options, positional = [*call["options"], "--json"], []
    if call["takes_home"]:
        options.append(f"--home={home}")
    if call["writes_files"]:
        options.append(f"--out={folder / 'out'}")
    for upload in call["uploads"]:
        path = upload_path(folder, upload)
        if upload["field"] == "archive":
            from pipelines.service._archive import unpack_manifest

            path = unpack_manifest(path, folder / "unpacked")
        if upload["flag"]:
            options.append(f"{upload['flag']}={path}")
        else:
            positional.append(str(path))
    return [*call["words"], *options, *positional]


def _wakes_written(folder: Path) -> dict[str, object]:
    from pipelines.service._drawing import wake_values
    from pipelines.service._plain_wake import read_plain_wake

    paths = sorted((folder / "out").glob("wake*.csv"))
    wakes = {path.stem: read_plain_wake(path) for path in paths}
    return {name: wake_values(wake) for name, wake in wakes.items() if wake}
