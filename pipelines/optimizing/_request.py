"""What the user asks of an optimisation."""

import math
from dataclasses import dataclass, fields
from enum import StrEnum
from pathlib import Path

from models.optimisers import Acquisition, Selection
from pipelines.powering import SeriesName
from solvers.rans.meshing import mesh_settings
from wakedb.duct import Duct
from wakedb.errors import InputError


class Method(StrEnum):
    SQP = "sqp"
    GA = "ga"
    SBO = "sbo"


_MOST_EVALUATIONS = 20_000
_MOST_SBO_EVALUATIONS = 1000
_COSTLY_EVALUATIONS = 30
_CHEAP_EVALUATIONS = {Method.SQP: 300, Method.GA: 800, Method.SBO: 30}
_RANGES = {
    "workers": (1, 256),
    "seed": (0, 2**32),
    "pareto": (0, 20),
    "max_curvature_ratio": (0.5, 10),
    "max_axial_range": (0.01, 2),
    "max_pulse_ratio": (0.05, 20),
}
_FREE_TO_CHANGE = ("method", "evaluations", "mesh", "workers", "pareto", "verify", "verify_fine")
_LENGTHS = ("min_displacement_m3", "max_beam", "min_stern_width", "engine_x", "engine_height")


@dataclass(frozen=True, kw_only=True)
class OptimizeRequest:
    """The options of `wakedb optimize`, under their own names. Lengths are full-scale metres."""

    family: str
    method: Method | None = None
    evaluations: int | None = None
    rans: bool = False
    mesh: str | None = None
    workers: int = 1
    seed: int = 0
    acquisition: Acquisition = Acquisition.EI
    selection: Selection = Selection.TOURNAMENT
    pareto: int = 0
    verify: bool = False
    verify_fine: bool = False

    duct: Duct | None = None
    resolved_duct: bool = False
    fixed_propeller: bool = False
    series: SeriesName = SeriesName.B
    blades: int = 4
    speed_kn: float | None = None
    cw: float | None = None

    min_displacement_m3: float | None = None
    max_beam: float | None = None
    min_stern_width: float | None = None
    engine_x: float | None = None
    engine_height: float | None = None
    max_curvature_ratio: float = 1.5
    max_axial_range: float | None = None
    max_pulse_ratio: float | None = None
    propeller: Path | None = None

    def __post_init__(self) -> None:
        most = _MOST_SBO_EVALUATIONS if self.optimiser == Method.SBO else _MOST_EVALUATIONS
        for name, (low, high) in (_RANGES | {"evaluations": (0, most)}).items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(f"{option(name)} is {value:g}. Give {low:g} to {high:g}.")
        for name in _LENGTHS:
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise InputError(f"{option(name)} is {value:g}. Give a positive number.")
        if self.mesh is not None:
            mesh_settings(self.mesh)
        if (self.propeller is None) != (self.max_pulse_ratio is None):
            raise InputError("To limit pulses, give both --max-pulse-ratio and --propeller.")
        if self.resolved_duct and self.duct is None:
            raise InputError("--resolved-duct needs a duct: give --duct.")
        if self.resolved_duct and not (self.rans or self.verify or self.verify_fine):
            raise InputError("--resolved-duct runs RANS: give --rans, --verify or --verify-fine.")

    @property
    def costly(self) -> bool:
        """Whether an evaluation takes seconds."""
        return self.rans or self.max_pulse_ratio is not None

    @property
    def optimiser(self) -> Method:
        return Method(self.method or (Method.SBO if self.costly else Method.SQP))

    @property
    def identity(self) -> dict[str, object]:
        """What makes a search the same one when it is resumed."""
        chosen = {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if getattr(self, field.name) != field.default and field.name not in _FREE_TO_CHANGE
        }
        return chosen | {"method": self.optimiser}

    @property
    def budget(self) -> int:
        if self.evaluations is not None:
            return self.evaluations
        return _COSTLY_EVALUATIONS if self.costly else _CHEAP_EVALUATIONS[self.optimiser]


def option(name: str) -> str:
    return "--" + name.replace("_", "-")
