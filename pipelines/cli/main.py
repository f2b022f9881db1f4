"""The entry point: finds the command, runs it, and turns errors into messages."""

import importlib
import json
import sys

import typer

from wakedb import __version__
from wakedb.errors import InputError, WakedbError

# Each names a module of this package with a `command`: a function, or a Typer group.
COMMANDS = (
    "design",
    "ship",
    "target",
    "retrofit",
    "stats",
    "duct",
    "wake",
    "hull",
    "info",
    "add",
    "export",
    "backup",
    "restore",
    "solve",
    "generate",
    "recompute",
    "predict",
    "train",
    "models",
    "learn",
    "optimize",
    "validate",
    "power",
    "correlate",
    "propeller",
    "serve",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"wakedb {__version__}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """Design a ship's stern from the wake you want at its propeller."""


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in names:
        command = importlib.import_module(f"pipelines.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Exits 2 for bad input and 1 for work that failed."""
    arguments = sys.argv[1:] if arguments is None else arguments
    # Importing only the command that was asked for keeps start-up short.
    named = tuple(name for name in arguments[:1] if name in COMMANDS)
    try:
        build_app(named or COMMANDS)(arguments, prog_name="wakedb")
    except (WakedbError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        if "--json" in arguments:
            print(json.dumps({"error": str(error)}))
        sys.exit(2 if isinstance(error, InputError | OSError) else 1)
