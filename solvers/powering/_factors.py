"""Resistance and self-propulsion factors, and the wake's scaling from model to ship."""

from dataclasses import dataclass

from solvers.friction import RUDDER_WAKE, friction_coefficient
from solvers.series.bounds import require
from wakedb.errors import InputError


def _require_factors(owner: str, form: float, one_minus_t: float, wake: float | None) -> None:
    require(f"{owner} form factor", form, 0.9, 2.5, ": it is 1+K, not K")
    require(f"{owner} 1-t", one_minus_t, 0.5, 1.1, ": it is 1-t, not t")
    require(f"{owner} 1-wT", wake, 0.2, 1.2)


@dataclass(frozen=True, kw_only=True)
class DuctFactors:
    """The model's factors with the duct fitted."""

    form_factor: float
    one_minus_t: float
    one_minus_wt: float

    def __post_init__(self) -> None:
        _require_factors("The ducted hull's", self.form_factor, self.one_minus_t, self.one_minus_wt)


@dataclass(frozen=True, kw_only=True)
class HullFactors:
    """The bare hull's factors, and those with a duct if it has one.

    Give the ship's `one_minus_ws`, or the model's `one_minus_wt` with either `epsilon0` or, for
    ITTC 1978 scaling, `model_reynolds`.
    """

    form_factor: float
    one_minus_t: float
    one_minus_ws: float | None = None
    one_minus_wt: float | None = None
    epsilon0: float | None = None
    model_reynolds: float | None = None
    duct: DuctFactors | None = None

    def __post_init__(self) -> None:
        _require_factors("The", self.form_factor, self.one_minus_t, self.one_minus_wt)
        require("1-ws", self.one_minus_ws, 0.2, 1.2)
        require("epsilon0", self.epsilon0, 0.8, 2)
        require("The model's Reynolds number", self.model_reynolds, 1e5, 1e10)
        if (self.one_minus_ws is None) == (self.one_minus_wt is None):
            raise InputError("Give either the ship's 1-ws or the model's 1-wT, and not both.")
        if self.one_minus_ws is not None and (self.epsilon0 or self.duct):
            raise InputError(
                "epsilon0 and a duct's factors act on the model's wake: give 1-wT, not 1-ws."
            )
        if self.one_minus_wt is not None and not (self.epsilon0 or self.model_reynolds):
            raise InputError("To scale 1-wT, give epsilon0 or the model's Reynolds number.")


def ship_wake(
    factors: HullFactors, *, ship_friction: float, delta_cf: float
) -> tuple[float, float | None]:
    """1-ws and epsilon0, by Okamoto's eq. 2.5, or 6.1 with a duct."""
    if factors.one_minus_wt is None:
        assert factors.one_minus_ws is not None
        return factors.one_minus_ws, None
    epsilon0 = factors.epsilon0 or _ittc_epsilon0(factors, ship_friction, delta_cf)
    # What the duct does to the wake is taken to be free of scale effect.
    by_duct = factors.duct.one_minus_wt - factors.one_minus_wt if factors.duct else 0.0
    return epsilon0 * factors.one_minus_wt + by_duct, epsilon0


def _ittc_epsilon0(factors: HullFactors, ship_friction: float, delta_cf: float) -> float:
    assert factors.one_minus_wt
    assert factors.model_reynolds
    model_viscous = factors.form_factor * friction_coefficient(factors.model_reynolds)
    ship_viscous = factors.form_factor * ship_friction + delta_cf
    model_wake, potential = 1 - factors.one_minus_wt, 1 - factors.one_minus_t + RUDDER_WAKE
    wake = potential + (model_wake - potential) * ship_viscous / model_viscous
    # The method never lets the ship's wake exceed the model's.
    return (1 - min(wake, model_wake)) / factors.one_minus_wt
