"""What the design loop returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pipelines.ship_design._rating import Rating, blade_of
from pipelines.ship_design._requirements import Check
from pipelines.ship_design._spec import ShipSpec
from pipelines.ship_design._steering import Mix
from wakedb.wake import Wake

if TYPE_CHECKING:
    from wakedb.blade import Blade


@dataclass(frozen=True, eq=False, kw_only=True)
class Try:
    """Once round the loop, by prediction. Without a `rating`, `failure` says what went wrong.

    `blended` gives the weights of the stored hulls, and `adjustment_error` is the wake error
    between the blend and the same hull adjusted to the spec. A `resumed` try was read from disk.
    """

    number: int
    mix: Mix
    reason: str
    target: Wake | None = None
    rating: Rating | None = None
    checks: tuple[Check, ...] = ()
    blended: Mapping[str, float] = field(default_factory=dict)
    adjustment_error: float = 0.0
    failure: str = ""
    resumed: bool = False

    @property
    def met(self) -> bool:
        return bool(self.checks) and all(check.met for check in self.checks)


@dataclass(frozen=True, eq=False, kw_only=True)
class ShipDesign:
    """`best` is the try that met the spec or came nearest, and `design` its ship in full.

    `parent` is the family's, adjusted to the same particulars. Both, and the `checks`, go by RANS
    if the design is `verified`; `unverified` says why RANS was asked for and failed. `exhausted`
    is whether the search ran out of promising targets, and not of tries.
    """

    spec: ShipSpec
    family: str
    surrogate_version: int
    hulls_searched: int
    winners: Mapping[str, str]
    tries: tuple[Try, ...]
    best: Try
    parent: Rating
    design: Rating
    checks: tuple[Check, ...]
    exhausted: bool
    unverified: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def met(self) -> bool:
        return all(check.met for check in self.checks)

    @property
    def verified(self) -> bool:
        return self.design.stern.solved

    @property
    def blade(self) -> Blade:
        return blade_of(self.spec, self.design)
