"""The options of every command that reads a wake file.

Decorate the command, and give it a keyword parameter `wake_options`:

    @with_wake_options
    def command(file: Path, *, wake_options: WakeOptions) -> None:
        reading = read_wake(file, wake_options)
"""

from dataclasses import fields
from typing import Annotated, Any

import typer

from pipelines.cli.option_groups import Command, with_group
from wakedb.formats.wakes import WakeOptions

_OPTIONS = {
    "diameter": ("--wake-diameter", "Propeller diameter in m, at the scale of the wake file."),
    "speed": ("--wake-speed", "Ship or model speed in m/s, for velocities with a unit."),
    "length_unit": ("--length-unit", "Unit of the radii, or of y and z."),
    "angle_unit": ("--angle-unit", "Unit of the angles."),
    "angle_zero": ("--angle-zero", "Where the file's angle is zero."),
    "anticlockwise": ("--anticlockwise", "The file's angle and vt run anticlockwise from aft."),
    "flip_axial": ("--flip-axial", "The file's axial velocity is positive forward."),
    "flip_tangential": ("--flip-tangential", "The file's vt is positive against its angle."),
    "flip_radial": ("--flip-radial", "The file's vr is positive inwards."),
    "wake_fraction": ("--wake-fraction", "The axial values are the wake fraction w."),
    "centre_y": ("--centre-y", "The shaft's y in a point cloud, in the file's unit."),
    "centre_z": ("--centre-z", "The shaft's z in a point cloud, in the file's unit."),
    "y_towards": ("--y-towards", "Where the file's y points."),
    "z_down": ("--z-down", "The file's z points down."),
    "columns": ("--columns", "A heading for each column or matrix, as in r/R,theta,-,vx."),
    "sheet": ("--sheet", "The one sheet or Tecplot zone to read."),
    "skip_missing": ("--skip-missing", "Take NaN in the wake file as not given."),
}


def gather_wake_options(values: dict[str, Any]) -> WakeOptions:
    values["columns"] = tuple(values["columns"].split(",")) if values["columns"] else ()
    return WakeOptions(**values)


def with_wake_options(command: Command) -> Command:
    """Replace the command's `wake_options` parameter by one option for each of its fields."""
    options = {}
    for field in fields(WakeOptions):
        flag, text = _OPTIONS[field.name]
        kind, default = (str, "") if field.name == "columns" else (field.type, field.default)
        option = typer.Option(flag, help=text, rich_help_panel="Wake file", case_sensitive=False)
        options[field.name] = (Annotated[kind, option], default)
    return with_group(command, "wake_options", options, gather_wake_options)
