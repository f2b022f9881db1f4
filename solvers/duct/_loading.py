"""How hard bare hulls load their propellers, and what a change of factors does to the power."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solvers.friction import (
    KNOT,
    RUDDER_WAKE,
    SEA_WATER_VISCOSITY,
    friction_coefficient,
    roughness_allowance,
)
from wakedb.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class FactorChanges:
    """With the duct less without, at model scale; one item a hull."""

    form_factor: Floats
    one_minus_t: Floats
    one_minus_wt: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Loading:
    """One item a hull. Frictions are forces over the dynamic pressure on the propeller's disc."""

    form_factor: Floats
    one_minus_t: Floats
    one_minus_wt: Floats
    model_friction: Floats
    ship_friction: Floats
    roughness: Floats

    @classmethod
    def of(
        cls,
        *,
        lpp: ArrayLike,
        wetted_area: ArrayLike,
        diameter: ArrayLike,
        speed_kn: ArrayLike,
        model_reynolds: ArrayLike,
        form_factor: ArrayLike,
        one_minus_t: ArrayLike,
        one_minus_wt: ArrayLike,
    ) -> Loading:
        """From the ship's size in metres and its model's factors: numbers, or one for each hull."""
        given = (lpp, wetted_area, diameter, speed_kn, model_reynolds)
        length, area, disc, speed, reynolds, form, thrust, wake = np.broadcast_arrays(
            *(
                np.atleast_1d(np.asarray(each, dtype=float))
                for each in (*given, form_factor, one_minus_t, one_minus_wt)
            )
        )
        ship_reynolds = speed * KNOT * length / SEA_WATER_VISCOSITY
        over_disc = area / (np.pi / 4 * disc**2)
        return cls(
            form_factor=form,
            one_minus_t=thrust,
            one_minus_wt=wake,
            model_friction=over_disc * np.vectorize(friction_coefficient)(reynolds),
            ship_friction=over_disc * np.vectorize(friction_coefficient)(ship_reynolds),
            roughness=over_disc * np.vectorize(roughness_allowance)(length, ship_reynolds),
        )

    @property
    def thrust(self) -> Floats:
        """Over the ship's dynamic pressure on the disc; the same for model and ship."""
        return (self.form_factor * self.ship_friction + self.roughness) / self.one_minus_t

    def changes(self, effects: Floats) -> FactorChanges:
        """From rows of a duct's towed force aft, its propelled one, and its change in 1-wT."""
        towed, propelled, wake = effects.T
        return FactorChanges(
            form_factor=towed / self.model_friction,
            one_minus_t=(towed - propelled) / self.thrust,
            one_minus_wt=wake,
        )

    def effects(self, changes: FactorChanges) -> Floats:
        """The inverse of `changes`."""
        towed = changes.form_factor * self.model_friction
        propelled = towed - changes.one_minus_t * self.thrust
        return np.column_stack([towed, propelled, changes.one_minus_wt])

    def saving_error(self, effects: Floats, errors: Floats) -> Floats:
        """The standard error that these independent errors of the effects leave in the saving."""
        savings = np.array([self.saving(self.changes(effects + each)) for each in errors])
        return np.asarray(np.linalg.norm(savings - self.saving(self.changes(effects)), axis=0))

    def saving(self, changes: FactorChanges) -> Floats:
        """The fraction of the ship's power saved, without waves.

        The bare wake is scaled by ITTC 1978, and the duct's part of it is not (Okamoto's eq. 6.1).
        """
        ship_viscous = self.form_factor * self.ship_friction + self.roughness
        potential = self.one_minus_t - RUDDER_WAKE
        shrink = ship_viscous / (self.form_factor * self.model_friction)
        advance = np.maximum(
            potential - (potential - self.one_minus_wt) * shrink, self.one_minus_wt
        )
        resistance = ship_viscous + changes.form_factor * self.ship_friction
        thrust = resistance / (self.one_minus_t + changes.one_minus_t)
        return 1 - _power(thrust, advance + changes.one_minus_wt) / _power(self.thrust, advance)


def _power(thrust: Floats, advance: Floats) -> Floats:
    """An actuator disc's, over the share of its efficiency that a series propeller reaches."""
    load = thrust / advance**2
    return thrust * advance * (1 + np.sqrt(1 + load)) / 2 / (0.81 - 0.014 * np.minimum(load, 20))
