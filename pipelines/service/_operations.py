"""The commands that the service offers, and how each differs from its command line."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

import typer
from fastapi import UploadFile
from pydantic import BaseModel, Field

from pipelines.cli.console import HomeOption
from pipelines.cli.wake_options import with_wake_options
from pipelines.service import _schemas as schemas
from pipelines.service._forms import Form, Option, Text, choice
from pipelines.service._limits import LIMITS
from wakedb.formats.wakes import WakeOptions

_DRAWING = (bool, Field(False, description="Add the wakes, and any lines, as numbers to draw."))
_FILE = (Text, Field(None, description="Answer with this file of --out, or all.zip, not JSON."))


@dataclass(frozen=True, kw_only=True)
class Operation:
    """`POST /api/PATH`. With no `answer` it is a job. A `query` answers faster than the command."""

    path: str
    summary: str
    words: list[str]
    answer: type[BaseModel] | None = None
    query: str | None = None
    command: Callable[..., None] | None = None
    left_out: tuple[str, ...] = ()
    changed: Mapping[str, Option] = field(default_factory=dict)
    fixed: tuple[str, ...] = ()
    needs_out: bool = False

    def form(self) -> Form:
        module = ".".join(["pipelines.cli", *self.words]).replace("-", "_")
        command = self.command or importlib.import_module(module).command
        extras: dict[str, Any] = {"drawing": _DRAWING}
        extras |= {"file": _FILE} if self.answer and self.words else {}
        name = self.path.title().replace("/", "").replace("-", "") + "Request"
        return Form(name, command, left_out=self.left_out, changed=self.changed, extras=extras)


def most_bytes(form: Form) -> int:
    return LIMITS.hull_upload_bytes if "hull" in form.files else LIMITS.upload_bytes


def _upload(text: str, *, flag: str | None = None, required: bool = False) -> Option:
    return Option(parameter="", kind=UploadFile, help=text, flag=flag, required=required)


@with_wake_options
def _search(
    *,
    family: Annotated[str | None, typer.Option(help="Only this family's entries.")] = None,
    wake_options: WakeOptions,
) -> None:
    """Search has no command: this declares its options."""


def _use(
    *, family: Annotated[str, typer.Option(help="Whose champion changes.")], home: HomeOption = None
) -> None:
    """The options of `wakedb models use`."""


_HULL = _upload("A hull file, in any format that `wakedb hull` reads.")
_COUNT = Option(
    parameter="count", kind=Annotated[int, Field(ge=1, le=1000)], help="How many.", default=10
)
_VERSION = Option(
    parameter="version",
    kind=Annotated[int, Field(ge=0, le=1_000_000)],
    help="From GET /api/models; 0 is the shipped one.",
    required=True,
)
_PRESSURE = Option(
    parameter="pressure",
    kind=choice("flat", "triangular"),
    help="The pressure distribution to design for.",
    flag="--pressure",
    default="flat",
)

OPERATIONS = (
    Operation(
        path="design",
        summary="Design a hull for a target wake",
        words=["design"],
        answer=schemas.Design,
        query="design",
        left_out=("verify", "duct", "duct_diameter_ratio", "duct_chord_ratio", "duct_opening_deg"),
        needs_out=True,
    ),
    Operation(
        path="search",
        summary="Find the stored wakes nearest to a wake",
        words=[],
        answer=schemas.Search,
        query="search",
        command=_search,
        changed={"target": _upload("A wake, whole or in part.", required=True), "count": _COUNT},
    ),
    Operation(
        path="target",
        summary="Make a target wake from the best for a duct and a propeller",
        words=["target"],
        answer=schemas.Target,
        needs_out=True,
    ),
    Operation(
        path="retrofit",
        summary="Choose a duct and a propeller for a ship known by its particulars",
        words=["retrofit"],
        answer=schemas.Retrofit,
        left_out=("fleet", "reports"),
        needs_out=True,
    ),
    Operation(
        path="stats",
        summary="The likely wake of a ship from its type and particulars",
        words=["stats"],
        answer=schemas.Statistics,
    ),
    Operation(
        path="predict",
        summary="Predict a hull's wake and factors, with their uncertainty",
        words=["predict"],
        answer=schemas.Prediction,
        left_out=("file",),
        changed={"hull": _HULL},
    ),
    Operation(
        path="power",
        summary="Predict brake power and rpm, and choose a series propeller",
        words=["power"],
        answer=schemas.Power,
    ),
    Operation(
        path="verify",
        summary="Design a hull, and solve it by RANS",
        words=["design"],
        left_out=("verify",),
        fixed=("--verify",),
    ),
    Operation(
        path="add",
        summary="Add a hull and its wake, or a zip of many: all or nothing",
        words=["add"],
        left_out=("path",),
        changed={
            "hull": _HULL,
            "wake": _upload("That hull's wake file."),
            "archive": _upload("In place of both: a zip of a folder with a manifest."),
        },
    ),
    Operation(
        path="retrofit/fleet",
        summary="A retrofit for each ship of a table",
        words=["retrofit"],
        left_out=("reports", "wake", "wake_point"),
        changed={"fleet": _upload("A CSV or xlsx, a row a ship.", flag="--fleet", required=True)},
    ),
    Operation(path="train", summary="Retrain, and compare with the champion", words=["train"]),
    Operation(
        path="models/use",
        summary="Make any version of a surrogate the champion",
        words=["models", "use"],
        command=_use,
        changed={"version": _VERSION},
    ),
    Operation(
        path="propeller/open-water",
        summary="A propeller's KT, KQ and efficiency in open water",
        words=["propeller", "open-water"],
    ),
    Operation(
        path="propeller/unsteady",
        summary="Blade and shaft loads in a ship's wake",
        words=["propeller", "unsteady"],
    ),
    Operation(
        path="propeller/cavitation",
        summary="Cavitation, and pressure pulses on the hull",
        words=["propeller", "cavitation"],
    ),
    Operation(
        path="propeller/design",
        summary="Design a blade for a prescribed pressure distribution",
        words=["propeller", "design"],
        changed={
            "pressure": _PRESSURE,
            "pressure_file": _upload("Your own distribution, in its place.", flag="--pressure"),
        },
    ),
)
