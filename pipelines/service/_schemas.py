"""The answers' types, for OpenAPI. Each may have more keys: those of its command's `--json`."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from pipelines.service._job_files import State
from pipelines.service._limits import Limits
from wakedb.entry import Source

Number = float | None


class Result(BaseModel):
    model_config = ConfigDict(extra="allow")


class Problem(BaseModel):
    error: str = Field(description="What is wrong, where, and how to mend it.")
    field: str | None = Field(description="The input at fault, if one is.")


class Health(BaseModel):
    status: Literal["ok"]
    version: str
    limits: Limits


class Drawing(Result):
    wakes: dict[str, list[Number]] = Field(description="1,080 numbers each, in the CSV's order.")
    hull: dict[str, Any] | None = Field(None, description="Sections, buttocks and profile, in m.")
    parent: dict[str, Any] | None = None


class Drawn(Result):
    drawing: Drawing | None = None


class Family(Result):
    name: str
    ship_type: str
    hulls: int


class Info(Result):
    hulls: int
    families: list[Family]


class Row(Result):
    id: str
    name: str
    family: str
    source: Source
    shipped: bool
    reynolds: float
    lpp_m: float
    beam_m: float
    draught_m: float
    block_coefficient: float
    diameter_m: float
    mean_axial: Number = Field(description="The nominal 1-w.")
    form_factor: Number
    one_minus_t: Number
    one_minus_wt: Number


class Entries(Result):
    total: int = Field(description="How many match, whatever the limit.")
    entries: list[Row]


class Entry(Row, Drawn):
    details: dict[str, Any] = Field(description="Where the wake came from.")


class Neighbour(Result):
    id: str
    distance: float
    wake_error: float = Field(description="Root mean square against the target, over ship speed.")


class Search(Drawn):
    neighbours: list[Neighbour]
    reading: list[str] = Field(description="How the file was read.")


class BlendedHull(Neighbour):
    weight: float


class Design(Drawn):
    verdict: str
    family: str
    reachable: bool
    wake_error: float = Field(description="Of the predicted wake against the target.")
    expected_wake_error: Number = Field(description="By RANS, with the surrogate's own error.")
    displacement_change: float = Field(description="As a fraction of the parent's.")
    neighbours: list[BlendedHull]
    reading: list[str]
    notes: list[str]
    warnings: list[str]
    files: list[str] = Field(description="What the field `file` can ask for.")


class Target(Drawn):
    family: str
    hulls_ranked: int
    duct_best: dict[str, Any]
    propeller_best: dict[str, Any]
    target: dict[str, Any]


class Band(Result):
    p05: float
    p50: float
    p95: float


class Statistics(Drawn):
    hulls_used: int
    mean_axial: Band = Field(description="The nominal 1-w, at model scale.")
    factors: dict[str, Band]
    warnings: list[str]


class Retrofit(Statistics):
    verdict: str
    duct: dict[str, Any]
    propeller: dict[str, Any]
    saving_pct: dict[str, Band] = Field(description="Of the present brake power.")
    assumptions: list[str]


class Prediction(Drawn):
    wake_source: Literal["predicted"]
    family: str
    mean_axial: float
    intervals_90: dict[str, tuple[float, float]]
    expected_wake_error: float
    unlike_training_set: bool
    warnings: list[str]


class Power(Result):
    bhp_kw: float
    rpm: float
    eta0: float


class Model(Result):
    family: str
    version: int
    champion: bool
    hulls: int
    axial_rmse: Number


class Models(Result):
    models: list[Model]


class Job(BaseModel):
    id: str
    kind: str
    state: State
    inputs: dict[str, Any] = Field(description="The fields given, and the names of the files.")
    submitted: str
    started: str | None
    ended: str | None
    progress: str | None = Field(description="What a running job is doing.")
    warnings: list[str]
    error: str | None
    field: str | None
    files: list[str] = Field(description="Each is at /api/jobs/ID/files/NAME.")
    result: dict[str, Any] | None = Field(description="The command's JSON. Null in the list.")


class JobList(BaseModel):
    jobs: list[Job]
