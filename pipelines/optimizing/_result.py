"""What an optimisation found."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._space import Space, point_of
from wakedb.entry import Family
from wakedb.hull import Hull
from wakedb.wake import Wake

# The pairs of the thesis's figures 5.9 to 5.11.
CORRELATED = (
    ("form_factor", "one_minus_ws"),
    ("one_minus_t", "one_minus_ws"),
    ("ehp_kw", "bhp_kw"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stern:
    """One hull and its power. A failed case has its `failure`, and NaN for what it did not give.

    1+K, 1−t and 1−wT are the bare model's. 1−ws, the powers and the propeller are the ship's, with
    the duct if there is one; `bare_bhp_kw` is without it. `bhp_margin_kw` is the half-width of a
    predicted power's 90% interval. `axial_range` is that of the nominal wake at 0.7R, and
    `pulse_ratio` is over the parent's. `broken` names the limits that it does not meet.
    """

    id: str
    source: Literal["rans", "predicted"]
    parameters: Mapping[str, float] = field(repr=False)
    wake: Wake | None = field(default=None, repr=False)
    form_factor: float = math.nan
    one_minus_t: float = math.nan
    one_minus_wt: float = math.nan
    one_minus_ws: float = math.nan
    wetted_area_m2: float = math.nan
    ehp_kw: float = math.nan
    bhp_kw: float = math.nan
    bare_bhp_kw: float = math.nan
    bhp_margin_kw: float = math.nan
    pitch_ratio: float = math.nan
    area_ratio: float = math.nan
    rpm: float = math.nan
    eta0: float = math.nan
    axial_range: float = math.nan
    stern_width_m: float = math.nan
    pulse_ratio: float = math.nan
    broken: tuple[str, ...] = ()
    failure: str = ""

    @property
    def feasible(self) -> bool:
        return not self.failure and not self.broken

    def gain_over(self, other: Stern) -> float:
        """The fraction of the other's power that this one saves."""
        return 1 - self.bhp_kw / other.bhp_kw


@dataclass(frozen=True, eq=False, kw_only=True)
class Check:
    """Hulls solved by RANS on one mesh, by their part in the result."""

    mesh: str
    resolved_duct: bool
    sterns: Mapping[str, Stern]

    def gain(self, over: str) -> float:
        """The optimum's, over "parent" or "catalogue". NaN if either was not solved."""
        if over not in self.sterns:
            return math.nan
        return self.sterns["optimum"].gain_over(self.sterns[over])


@dataclass(frozen=True, eq=False, kw_only=True)
class Optimisation:
    """`known` are the stored variants that the search began with, and `history` its evaluations in
    order, those from before a resumption too. `catalogue` is the best stored variant within the
    limits that no optimisation made. `active` names the limits that the optimum lies against.
    """

    request: OptimizeRequest
    family: Family
    mesh: str
    speed_kn: float
    limits: tuple[str, ...]
    parent: Stern
    catalogue: Stern | None
    optimum: Stern
    known: tuple[Stern, ...] = field(repr=False)
    history: tuple[Stern, ...] = field(repr=False)
    new_runs: int
    kernel: str | None
    active: tuple[str, ...]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def gain(self) -> float:
        """The fraction of the parent's power saved."""
        return self.optimum.gain_over(self.parent)

    @property
    def headline(self) -> dict[str, Stern]:
        sterns = {"parent": self.parent, "catalogue": self.catalogue, "optimum": self.optimum}
        return {name: stern for name, stern in sterns.items() if stern}

    @property
    def hull(self) -> Hull:
        """The optimum's."""
        hull = Space(self.family, self.request).hull(point_of(self.optimum.parameters))
        assert hull is not None
        return hull

    @property
    def front(self) -> list[Stern]:
        """The hulls within the limits that no other beats in both power and axial range."""
        feasible = [each for each in (*self.known, *self.history) if each.feasible]
        front: list[Stern] = []
        for stern in sorted(feasible, key=lambda each: (each.bhp_kw, each.axial_range)):
            if not front or stern.axial_range < front[-1].axial_range:
                front.append(stern)
        return front

    @property
    def correlations(self) -> dict[tuple[str, str], float]:
        """Pearson's, over the hulls solved by RANS."""
        solved = [s for s in (*self.known, *self.history) if s.source == "rans" and not s.failure]
        found = {}
        for pair in CORRELATED:
            values = np.array([[getattr(stern, name) for stern in solved] for name in pair])
            varied = len(solved) > 2 and np.ptp(values, axis=1).all()
            found[pair] = float(np.corrcoef(values)[0, 1]) if varied else math.nan
        return found
