"""What the user asks of a ship, and the rule for each value."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from wakedb.duct import DUCT_BOUNDS
from wakedb.errors import InputError

SEA_WATER_T_M3 = 1.025
_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Rule:
    """`key` is the name in the file's `section`. A number lies from `low` to `high`, in `unit`."""

    section: str
    key: str
    kind: type = float
    low: float = 0
    high: float = 0
    unit: str = ""
    choices: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"[{self.section}] {self.key}"

    @property
    def wanted(self) -> str:
        if self.kind is bool:
            return "true or false, without quotes"
        if self.choices:
            return " or ".join(f'"{choice}"' for choice in self.choices)
        if self.kind is str:
            return f"one line of text in quotes, of up to {_LONGEST_TEXT} characters"
        kind = "a whole number" if self.kind is int else "a number"
        return f"{kind} from {self.low:,g} to {self.high:,g} {self.unit}".rstrip()

    def admits(self, value: Any) -> bool:
        if self.kind is bool or isinstance(value, bool):
            return self.kind is bool and isinstance(value, bool)
        if self.kind is str:
            plain = isinstance(value, str) and len(value.splitlines()) < 2 and "\x1b" not in value
            return value in self.choices if self.choices else plain and len(value) <= _LONGEST_TEXT
        number: Any = value
        within = isinstance(value, Real) and self.low <= number <= self.high
        return within and (self.kind is float or number == int(number))

    def refusal(self, value: Any) -> InputError:
        shown = str(value).lower() if isinstance(value, bool) else f"{value!r:.60}"
        return InputError(f"{self.place} is {shown}. Give {self.wanted}.")


def _number(section: str, key: str, low: float, high: float, unit: str = "") -> Rule:
    return Rule(section, key, float, low, high, unit)


_NAMED_AS_IN_THE_FILE = (
    Rule("ship", "name", str),
    Rule("ship", "family", str),
    _number("ship", "lpp", 20, 500, "m"),
    _number("ship", "beam", 3, 100, "m"),
    _number("ship", "draught", 1, 35, "m"),
    _number("ship", "cb", 0.4, 0.95),
    _number("ship", "displacement_m3", 30, 900_000, "m3"),
    _number("ship", "displacement_t", 30, 900_000, "t"),
    _number("ship", "speed_kn", 3, 40, "kn"),
    _number("propeller", "diameter", 0.5, 15, "m"),
    Rule("propeller", "blades", int, 3, 7),
    Rule("propeller", "series", str, choices=("b", "mau")),
    _number("propeller", "rpm", 20, 1500, "rpm"),
    _number("propeller", "area_ratio", 0.3, 1.05),
    _number("propeller", "skew_deg", 0, 45, "deg"),
    _number("power", "sea_margin_pct", 0, 100, "%"),
    _number("power", "cw", 0, 0.02),
    _number("power", "delta_cf", -0.0006, 0.005),
    _number("power", "ca", -0.0005, 0.005),
    _number("power", "eta_r", 0.8, 1.2),
    _number("power", "eta_transmission", 0.7, 1),
    Rule("power", "correlation", bool),
    _number("require", "max_bhp_kw", 10, 200_000, "kW"),
    _number("require", "max_service_bhp_kw", 10, 200_000, "kW"),
    _number("require", "min_saving_pct", -50, 50, "%"),
    _number("require", "min_duct_saving_pct", 0, 50, "%"),
    _number("require", "max_pulse_kpa", 0.01, 100, "kPa"),
    _number("require", "max_axial_range", 0.01, 1.5),
    _number("require", "max_inflow_range_deg", 1, 180, "deg"),
    _number("require", "min_stern_width", 0.1, 100, "m"),
    _number("require", "min_tip_clearance_ratio", 0.1, 1),
    Rule("search", "tries", int, 1, 40),
    _number("search", "duct_weight", 0, 1),
)
RULES: dict[str, Rule] = {
    "ship_type": Rule("ship", "type", str),
    "duct": Rule("duct", "fit", str, choices=("auto", "always", "never")),
    **{rule.key: rule for rule in _NAMED_AS_IN_THE_FILE},
    **{
        f"duct_{key}": _number("duct", key, *bounds, "deg" if key.endswith("_deg") else "")
        for key, bounds in DUCT_BOUNDS.items()
    },
}


@dataclass(frozen=True, kw_only=True)
class ShipSpec:
    """The keys of a spec file, in full-scale metres. None is left to wakedb, or not required.

    `ship_type` is the file's `type`, `duct` is `[duct] fit`, and the duct's sizes have a prefix.
    """

    lpp: float
    beam: float
    draught: float
    speed_kn: float
    name: str = ""
    ship_type: str | None = None
    family: str | None = None
    cb: float | None = None
    displacement_m3: float | None = None
    displacement_t: float | None = None

    diameter: float | None = None
    blades: int = 4
    series: str = "b"
    rpm: float | None = None
    area_ratio: float | None = None
    skew_deg: float | None = None

    duct: str = "auto"
    duct_diameter_ratio: float | None = None
    duct_chord_ratio: float | None = None
    duct_opening_angle_deg: float | None = None

    sea_margin_pct: float = 15.0
    cw: float | None = None
    delta_cf: float | None = None
    ca: float | None = None
    eta_r: float | None = None
    eta_transmission: float | None = None
    correlation: bool = True

    max_bhp_kw: float | None = None
    max_service_bhp_kw: float | None = None
    min_saving_pct: float | None = None
    min_duct_saving_pct: float | None = None
    max_pulse_kpa: float | None = None
    max_axial_range: float | None = None
    max_inflow_range_deg: float | None = None
    min_stern_width: float | None = None
    min_tip_clearance_ratio: float | None = None

    tries: int = 8
    duct_weight: float = 0.5

    def __post_init__(self) -> None:
        for field in fields(self):
            value, rule = getattr(self, field.name), RULES[field.name]
            if value is None and field.default is None:
                continue
            if not rule.admits(value):
                raise rule.refusal(value)
            # So that 320 and 320.0 are one spec when a run is resumed.
            object.__setattr__(self, field.name, rule.kind(value))
        self._check_together()

    def _check_together(self) -> None:
        sizes = [name for name in ("cb", "displacement_m3", "displacement_t") if vars(self)[name]]
        if len(sizes) > 1:
            raise InputError(f"[ship] gives {' and '.join(sizes)}. Keep one: it settles the rest.")
        if (block := self._block) and not RULES["cb"].admits(block):
            raise InputError(
                f"[ship] {sizes[0]} means a Cb of {block:.3g} at these particulars. Check the "
                "units, and that it is the displacement and not the deadweight."
            )
        if self.duct == "never" and (self._duct_sizes or self.min_duct_saving_pct is not None):
            raise InputError(
                '[duct] fit is "never", but the spec gives a duct\'s sizes or requires its saving. '
                "Remove one or the other."
            )
        if self.min_stern_width and self.min_stern_width >= self.beam:
            raise InputError("[require] min_stern_width is no less than the beam. Give less.")

    @property
    def _block(self) -> float | None:
        volume = self.displacement_m3 or (self.displacement_t or 0) / SEA_WATER_T_M3
        return volume / (self.lpp * self.beam * self.draught) or self.cb

    @property
    def _duct_sizes(self) -> dict[str, float]:
        sizes = {key: getattr(self, f"duct_{key}") for key in DUCT_BOUNDS}
        return {key: value for key, value in sizes.items() if value is not None}
