"""The required performance, and how far a ship is from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipelines.ship_design._basis import Basis
from pipelines.ship_design._rating import Rating
from pipelines.ship_design._stern import NORMAL_90
from wakedb.forms.checks import clearances, stern_width
from wakedb.hull import Hull, PropellerDisc
from wakedb.wake_metrics import axial_range, duct_inflow

# The screen reads up to 20% below the full cavitation solution.
_PULSE_SHORTFALL = 0.25
_ROUNDING = 1e-9

# Label, unit, decimals, the aim that a miss turns the target towards, and the size of one miss.
# That size only weighs unlike misses against each other; a negative one is a share of the limit.
_KINDS: dict[str, tuple[str, str, int, str | None, float]] = {
    "max_bhp_kw": ("Brake power in calm water", " kW", 0, "power", -0.02),
    "max_service_bhp_kw": ("Brake power with the sea margin", " kW", 0, "power", -0.02),
    "min_saving_pct": ("Saving against the bare parent", "%", 2, "power", 2.0),
    "min_duct_saving_pct": ("Saving by the duct", "%", 2, "duct", 2.0),
    "max_pulse_kpa": ("Pressure pulse", " kPa", 2, "propeller", -0.2),
    "max_axial_range": ("Range of axial velocity at 0.7R", "", 3, "propeller", 0.05),
    "max_inflow_range_deg": ("Range of inflow angle at 0.7R", "°", 1, "duct", 5.0),
    "max_area_needed": ("Area ratio needed against cavitation", "", 3, "power", 0.05),
    "min_stern_width": ("Breadth at S.S. 1 and shaft height", " m", 2, None, -0.1),
    "min_tip_clearance_ratio": ("Tip clearance", " D", 3, None, 0.02),
    "min_frame_clearance_ratio": ("Stern-frame clearance", " D", 3, None, 0.02),
}


@dataclass(frozen=True, kw_only=True)
class Check:
    """`error` is how far the value may be out, in its own unit; 0 where that is not known."""

    name: str
    value: float
    limit: float
    error: float = 0.0

    @property
    def label(self) -> str:
        return _KINDS[self.name][0]

    @property
    def aim(self) -> str | None:
        return _KINDS[self.name][3]

    @property
    def excess(self) -> float:
        """By how much the limit is broken; negative if it is kept."""
        return (self.value - self.limit) * (1 if self.name.startswith("max") else -1)

    @property
    def met(self) -> bool:
        return self.excess <= _ROUNDING

    @property
    def marginal(self) -> bool:
        """Whether the error could reverse the outcome."""
        return abs(self.excess) < self.error

    @property
    def miss(self) -> float:
        size = _KINDS[self.name][4]
        return (self.excess - _ROUNDING) / (size if size > 0 else -size * self.limit)

    @property
    def required(self) -> str:
        return f"at {'most' if self.name.startswith('max') else 'least'} {self.shown(self.limit)}"

    def shown(self, value: float) -> str:
        _, unit, decimals, _, _ = _KINDS[self.name]
        return f"{value:z,.{decimals}f}{unit}"


def geometry_checks(basis: Basis, hull: Hull, disc: PropellerDisc) -> Iterator[Check]:
    if least := basis.spec.min_stern_width:
        width = stern_width(hull, height=disc.shaft_height)
        yield Check(name="min_stern_width", value=width, limit=least)
    gaps = clearances(hull, disc)
    yield Check(name="min_tip_clearance_ratio", value=gaps.tip, limit=basis.least_tip)
    yield Check(name="min_frame_clearance_ratio", value=gaps.frame, limit=basis.least_frame)


def checks(basis: Basis, rating: Rating, parent: Rating) -> tuple[Check, ...]:
    """The spec's requirements, then those that every ship must meet."""
    stern, power, error = rating.stern, rating.built.power, rating.power_error
    pulse = rating.pulse_kpa or 0.0
    achieved = {
        "max_bhp_kw": (power.bhp_kw, error * power.bhp_kw),
        "max_service_bhp_kw": (power.service_bhp_kw, error * power.service_bhp_kw),
        "min_saving_pct": (
            100 * (1 - power.bhp_kw / parent.bare.power.bhp_kw),
            100 * math.hypot(error, parent.bare_error),
        ),
        "min_duct_saving_pct": (
            100 * (rating.duct_saving or 0),
            100 * NORMAL_90 * stern.duct_error,
        ),
        "max_pulse_kpa": (pulse, _PULSE_SHORTFALL * pulse),
        "max_axial_range": (axial_range(stern.wake), 0.0),
        "max_inflow_range_deg": (duct_inflow(stern.wake).range_deg, 0.0),
    }
    asked = (
        Check(name=name, value=float(value), limit=limit, error=float(doubt))
        for name, (value, doubt) in achieved.items()
        if (limit := getattr(basis.spec, name)) is not None
    )
    return (*asked, _cavitation(rating), *geometry_checks(basis, stern.hull, stern.disc))


def _cavitation(rating: Rating) -> Check:
    propeller = rating.built.power.propeller
    limits = propeller.cavitation
    needed = max(limits.burrill_area_ratio, limits.keller_area_ratio)
    check = Check(name="max_area_needed", value=needed, limit=propeller.area_ratio)
    # The propeller's search stops within its own tolerance of the limit.
    return replace(check, value=min(needed, check.limit)) if limits.acceptable else check
