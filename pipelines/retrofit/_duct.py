"""The duct that does best over the population, among those that fit and are calibrated."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from pipelines.retrofit._request import Objective, merit
from pipelines.retrofit._ships import Duties, Screw, Ships
from solvers.duct import duct_effects
from wakedb.arrays import Floats
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.errors import InputError

_Point = tuple[float, ...]

_LOW, _HIGH = np.array(list(DUCT_BOUNDS.values())).T
_STARTS = list(product((0.5, 0.7, 0.9), (0.17, 0.25), (2.0, 8.0, 14.0)))
_STEPS = ((0.1, 0.04, 4.0), (0.05, 0.02, 2.0), (0.025, 0.01, 1.0))
# A wider ring meets a flatter flow, so diameter and angle also move together.
_MOVES = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, -1)])


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """One duct on each ship, with its present propeller. `saving` includes the model's error."""

    duct: Duct
    duties: Duties
    power_kw: Floats
    rpm: Floats
    saving: Floats
    saving_error: Floats
    warnings: tuple[str, ...]


def try_duct(ships: Ships, screw: Screw, duct: Duct) -> Trial:
    effects = duct_effects(ships.wakes, duct, ships.loading)
    duties = ships.duties(effects.changes)
    power, rpm = screw.run(duties)
    error = np.nan_to_num(effects.saving_error) * ships.luck
    return Trial(
        duct=duct,
        duties=duties,
        power_kw=power,
        rpm=rpm,
        saving=1 - power / screw.run(ships.duties())[0] + error,
        saving_error=effects.saving_error,
        warnings=effects.warnings,
    )


def choose_duct(
    ships: Ships, screw: Screw, *, fits: Callable[[Duct], bool], objective: Objective
) -> Duct:
    """A pattern search. The fewest warnings of the duct model come before any saving."""
    if objective is Objective.EXPECTED:
        ships = replace(ships, luck=0 * ships.luck)

    @cache
    def score(point: _Point) -> tuple[float, float]:
        if not fits(_duct(point)):
            return -np.inf, -np.inf
        trial = try_duct(ships, screw, _duct(point))
        return -len(trial.warnings), merit(trial.saving, objective)

    best: _Point = max(_STARTS, key=score)
    if np.isinf(score(best)[0]):
        raise InputError(
            "No duct fits ahead of the propeller on hulls like this one. Check the diameter and "
            "the shaft's height."
        )
    for step in _STEPS:
        moves = np.concatenate([_MOVES, -_MOVES]) * step
        while True:
            around = np.clip(best + moves, _LOW, _HIGH).round(3).tolist()
            nearby = max(map(tuple, around), key=score)
            if score(nearby) <= score(best):
                break
            best = nearby
    return _duct(best)


def _duct(point: _Point) -> Duct:
    return Duct(**dict(zip(DUCT_BOUNDS, point, strict=True)))
