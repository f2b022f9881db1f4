"""What the database keeps: families, and entries that link a hull to its wake."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from wakedb.hull import Hull, PropellerDisc
from wakedb.wake import Wake

Source = Literal["rans", "measured", "imported"]
Detail = str | int | float | bool
# Above this a wake is a ship's, not a model's.
GREATEST_MODEL_REYNOLDS = 5e7
# The fields of `Factors` that powering needs.
FACTORS = ("form_factor", "one_minus_t", "one_minus_wt")


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where a wake came from. For RANS, `details` holds the mesh, settings and convergence."""

    source: Source
    reynolds: float
    details: Mapping[str, Detail] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Factors:
    """Model-scale resistance and self-propulsion factors; None where not known."""

    ct: float | None = None
    form_factor: float | None = None
    one_minus_t: float | None = None
    one_minus_wt: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Family:
    """Hulls that are variants of one parent, and so can be blended and morphed from it."""

    name: str
    ship_type: str
    parent: Hull
    disc: PropellerDisc
    reynolds: float
    speed_kn: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    """One hull and its wake. `parameters` only records how a generated hull was made."""

    id: str
    family: str
    hull: Hull
    disc: PropellerDisc
    wake: Wake
    provenance: Provenance
    name: str = ""
    factors: Factors = Factors()
    parameters: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A RANS case that gave no entry, and why."""

    id: str
    family: str
    cause: str
    message: str
    parameters: Mapping[str, float] = field(default_factory=dict)
