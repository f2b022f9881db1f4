"""The options that limit a ship's particulars.

Decorate the command with `with_limit_options`, and give it a keyword parameter `limits`.
"""

from typing import Annotated, Any

import typer

from pipelines.cli.option_groups import Command, with_group
from pipelines.limits import Limits, Range
from wakedb.errors import InputError

_PANEL = "Limits (a RANGE is LOW:HIGH, :HIGH, LOW:, one value within 0.5%, or any)"
_OPTIONS = {
    "lpp": ("--lpp", "Length between perpendiculars, m."),
    "beam": ("--beam", "Beam, m."),
    "draught": ("--draught", "Draught, m."),
    "block_coefficient": ("--cb", "Block coefficient."),
    "volume": ("--displacement-m3", "Displaced volume, m3."),
    "length_beam": ("--length-beam", "Lpp over beam."),
    "beam_draught": ("--beam-draught", "Beam over draught."),
    "diameter": ("--diameter", "Propeller diameter, m."),
    "ship_type": ("--type", "Ship type, as `wakedb info` lists it."),
}


def with_limit_options(command: Command) -> Command:
    """Replace the command's `limits` parameter by one option for each of its fields."""
    options = {}
    for name, (flag, text) in _OPTIONS.items():
        metavar = "TYPE" if name == "ship_type" else "RANGE"
        option = typer.Option(flag, help=text, metavar=metavar, rich_help_panel=_PANEL)
        options[name] = (Annotated[str | None, option], None)
    return with_group(command, "limits", options, gather_limits)


def gather_limits(texts: dict[str, Any]) -> Limits:
    ship_type = texts.pop("ship_type")
    ranges = {name: _range(name, text) for name, text in texts.items() if text is not None}
    return Limits(ship_type=ship_type, **ranges)


def _range(name: str, text: str) -> Range:
    try:
        return Range.parse(text)
    except InputError as error:
        raise InputError(f"{_OPTIONS[name][0]}: {error}") from None
