"""What the user asked for, and the record of where each number came from."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Literal

from models.correlation import Mesh
from solvers.series import BurrillLine
from wakedb.errors import InputError

Source = Literal["given", "entry", "estimated", "default", "chosen", "correlated"]


class SeriesName(StrEnum):
    B = "b"
    MAU = "mau"


@dataclass(frozen=True, kw_only=True)
class PowerRequest:
    """The options of `wakedb power`, under their own names. None is not given."""

    lpp: float | None = None
    wetted_area: float | None = None
    speed_kn: float | None = None
    form_factor: float | None = None
    one_minus_t: float | None = None
    one_minus_ws: float | None = None
    one_minus_wt: float | None = None
    epsilon0: float | None = None
    reynolds: float | None = None
    duct_one_minus_wt: float | None = None
    duct_one_minus_t: float | None = None
    duct_form_factor: float | None = None
    cw: float | None = None
    cw_table: Path | None = None
    delta_cf: float | None = None
    ca: float | None = None
    beam: float | None = None
    draught: float | None = None
    cb: float | None = None
    cm: float | None = None
    cwp: float | None = None
    lcb_pct: float | None = None
    bulb_area: float | None = None
    bulb_height: float | None = None
    transom_area: float | None = None
    series: SeriesName | None = None
    open_water: Path | None = None
    reynolds_correction: bool = True
    blades: int | None = None
    diameter: float | None = None
    max_diameter: float | None = None
    rpm: float | None = None
    pitch_ratio: float | None = None
    area_ratio: float | None = None
    shaft_depth: float | None = None
    burrill: BurrillLine | None = None
    allowable_stress_mpa: float | None = None
    sea_margin_pct: float | None = None
    eta_r: float | None = None
    eta_transmission: float | None = None
    speeds_kn: tuple[float, ...] | None = None
    correlation: bool = True
    correlate_given: Mesh | None = None


@dataclass(frozen=True)
class Input:
    value: float | str
    source: Source
    note: str = ""


def option(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass
class Ledger:
    """Hands out numbers, the user's before the entry's, and records each one that is used.

    What is in `corrected` stands in for either.
    """

    request: PowerRequest
    stored: dict[str, Input] = field(default_factory=dict)
    inputs: dict[str, Input] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    corrected: dict[str, Input] = field(default_factory=dict)

    def given(self, name: str) -> bool:
        return getattr(self.request, name) is not None

    def find(self, name: str) -> float | None:
        if name in self.corrected:
            self.inputs[name] = self.corrected[name]
        elif self.given(name):
            self.inputs[name] = Input(getattr(self.request, name), "given")
        elif name in self.stored:
            self.inputs[name] = self.stored[name]
        return float(self.inputs[name].value) if name in self.inputs else None

    def need(self, *names: str) -> list[float]:
        values = {name: self.find(name) for name in names}
        if missing := [option(name) for name, value in values.items() if value is None]:
            other = ": the entry does not hold that" if self.stored else ", or --entry ID"
            raise InputError(f"Give {', '.join(missing)}{other}.")
        return [value for value in values.values() if value is not None]

    def take(self, name: str, fallback: float, source: Source, note: str = "") -> float:
        value = self.find(name)
        if value is None:
            self.inputs[name] = Input(fallback, source, note)
        return fallback if value is None else value

    def refuse_together(self, name: str, *others: str) -> None:
        for other in others:
            if self.given(name) and self.given(other):
                raise InputError(f"Give {option(name)} or {option(other)}, not both.")
