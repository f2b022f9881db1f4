"""The options that size a duct.

Decorate the command with `with_duct_options`, and give it a keyword parameter `duct_sizes`.
"""

from typing import Annotated, Any

import typer

from pipelines.cli.option_groups import Command, with_group
from wakedb.duct import Duct

DUCT_SIZES = {
    "diameter_ratio": ("--duct-diameter-ratio", "At the trailing edge, over the propeller's."),
    "chord_ratio": ("--duct-chord-ratio", "Over the propeller's diameter."),
    "opening_angle_deg": ("--duct-opening-deg", "Positive where the mouth is the wider end."),
}
DuctFlag = Annotated[
    bool,
    typer.Option(
        "--duct",
        help="Fit a duct. Sizes not given are chosen for this hull; any size implies --duct.",
        rich_help_panel="Duct",
    ),
]


def with_duct_options(command: Command) -> Command:
    """`duct_sizes` gets the sizes that were given, by the names of `Duct`'s fields."""
    options = {
        name: (Annotated[float | None, typer.Option(flag, help=text, rich_help_panel="Duct")], None)
        for name, (flag, text) in DUCT_SIZES.items()
    }
    return with_group(command, "duct_sizes", options, _gather)


def _gather(values: dict[str, Any]) -> dict[str, float]:
    sizes = {name: value for name, value in values.items() if value is not None}
    # Refused now, not after minutes of RANS.
    Duct(**sizes)
    return sizes
