"""One hull's factors as computed, and as found by something better."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from types import MappingProxyType
from typing import Literal

from wakedb.entry import Provenance

SYMBOLS: Mapping[str, str] = MappingProxyType(
    {"form_factor": "1+K", "one_minus_t": "1-t", "one_minus_wt": "1-wT"}
)

Reference = Literal["fine", "tank"]


class Mesh(StrEnum):
    """One of wakedb's meshes, or the user's own CFD."""

    STANDARD = "standard"
    FINE = "fine"
    OTHER = "other"

    @classmethod
    def of(cls, provenance: Provenance) -> "Mesh":
        """Only wakedb's own runs record a recipe."""
        name = provenance.details.get("mesh") if "recipe" in provenance.details else None
        return next((mesh for mesh in cls if mesh == name), cls.OTHER)


@dataclass(frozen=True, kw_only=True)
class Pair:
    """`values` holds (computed on `mesh`, found by `reference`) for the factors that have both.

    `family` is empty if not known. `reynolds_ratio` is the tank model's Reynolds number over the
    computation's.
    """

    hull: str
    mesh: Mesh
    reference: Reference
    values: Mapping[str, tuple[float, float]]
    family: str = ""
    reynolds_ratio: float | None = None
    source: str = ""

    @property
    def key(self) -> tuple[str, str, str]:
        """A hull counts once in each correlation."""
        return self.reference, self.mesh.value, self.hull
