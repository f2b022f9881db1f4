"""The routes that show what the workspace holds."""

from typing import Annotated, Any, Literal

from fastapi import FastAPI, Query, Response
from pydantic import ConfigDict, Field, create_model

from pipelines.inventory import QUANTITIES
from pipelines.service import _schemas as schemas
from pipelines.service._calls import Call
from pipelines.service._forms import Text, choice
from pipelines.service._routing import Services, answers, respond
from wakedb.entry import Source

_NUMBERS = {key: label for key, (_, label) in QUANTITIES.items()} | {
    "axial_range_07": "Range of vx round 0.7R",
    "duct_inflow_range_deg": "Range of the duct's inflow angle, degrees",
}
_ORDERS = [
    sign + key for key in ("id", "name", "family", "source", *_NUMBERS) for sign in ("", "-")
]
_FILTERS: dict[str, Any] = {
    "family": (Text | None, Field(None, description="Only this family.")),
    "source": (Source | None, Field(None, description="Only wakes of this origin.")),
    "shipped": (bool | None, Field(None, description="False for your own entries.")),
    "text": (Text | None, Field(None, description="Part of the id or the name.")),
    **{
        key: (Text | None, Field(None, description=f"{label}: LOW:HIGH, :HIGH or LOW:."))
        for key, label in _NUMBERS.items()
    },
    "sort": (choice(*_ORDERS), Field("id", description="A column; with - the greatest is first.")),
    "offset": (int, Field(0, ge=0, le=10**9, description="How many to skip.")),
    "limit": (int, Field(1000, ge=0, le=20_000, description="The most to list as JSON.")),
    "file": (Literal["entries.csv"] | None, Field(None, description="Answer with a sheet.")),
}
_Filters: Any = create_model("Filters", __config__=ConfigDict(extra="forbid"), **_FILTERS)
_EntryFile = Literal["hull.stl", "hull.xyz", "offsets.csv", "wake.csv"]


def add_catalogue_routes(app: FastAPI, services: Services) -> None:
    def get(path: str, answer: type[schemas.Result], summary: str) -> Any:
        return app.get(path, responses=answers(answer), summary=summary, tags=["Catalogue"])

    @get("/api/info", schemas.Info, "The families, and how many hulls each has")
    async def info() -> Response:
        with services.scratch.folder() as folder:
            return respond(await services.queries.ask("info", folder))

    @get("/api/entries", schemas.Entries, "List and filter the entries")
    async def entries(filters: Annotated[_Filters, Query()]) -> Response:
        given: Any = filters
        with services.scratch.folder() as folder:
            answer = await services.queries.ask("entries", folder, **given.model_dump())
        return respond(answer, given.file)

    @get("/api/entries/{id:path}", schemas.Entry, "One entry, and where it came from")
    async def entry(
        id: str,
        drawing: Annotated[bool, Query(description="Add its wake and lines.")] = False,
        file: Annotated[_EntryFile | None, Query(description="Answer with this file.")] = None,
    ) -> Response:
        with services.scratch.folder() as folder:
            answer = await services.queries.ask("entry", folder, id=id, drawing=drawing, file=file)
        return respond(answer, file)

    @get("/api/models", schemas.Models, "Every surrogate, and which are champions")
    async def models() -> Response:
        call = Call(
            words=["models", "list"],
            options=[],
            uploads=[],
            takes_home=True,
            writes_files=False,
            drawing=False,
        )
        with services.scratch.folder() as folder:
            return respond(await services.commands.ask("command", folder, call=call, file=None))
