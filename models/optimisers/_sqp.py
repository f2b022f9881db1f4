"""Sequential quadratic programming (section 2.3.1 of the thesis), by SciPy's SLSQP."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from models.optimisers._limits import last_within
from models.optimisers._problem import Problem, Search, Trial
from wakedb.arrays import Floats

# The first step's length in the unit cube.
_FIRST_STEP = 0.3
# How far within its constraints it aims, so as not to end just outside them.
_GREATEST_INSET = 1e-3


class _Stop(Exception):
    """The evaluations are spent, or there is nowhere to go on from."""


def sqp(problem: Problem, *, start: ArrayLike, evaluations: int) -> Search:
    """A local search. Each gradient is one batch of forward differences.

    On its way it may evaluate points that break the limits. It backs away from a failed point.
    """
    # One evaluation is kept for drawing the last point back within the limits.
    model = _Differences(problem, max(evaluations - 1, min(evaluations, 1)))
    unit = np.clip(problem.to_unit(start), 0, 1)
    with suppress(_Stop):
        sizes = np.linalg.norm(model.jacobian(unit), axis=1)
        scales = np.where(sizes > 0, sizes, 1.0)
        scales[0] /= _FIRST_STEP
        inset = min(problem.resolution, _GREATEST_INSET)
        held = {
            "type": "ineq",
            "fun": lambda u: -model.outputs(u)[1:] / scales[1:] - inset * (sizes[1:] > 0),
            "jac": lambda u: -model.jacobian(u)[1:] / scales[1:, None],
        }
        minimize(
            lambda u: model.outputs(u)[0] / scales[0],
            unit,
            jac=lambda u: model.jacobian(u)[0] / scales[0],
            method="SLSQP",
            bounds=[(0, 1)] * len(unit),
            constraints=[held] if len(scales) > 1 else [],
            options={"maxiter": evaluations, "ftol": problem.resolution / 100},
        )
    trials = list(model.trials.values())
    if len(trials) < evaluations:
        trials += _drawn_back(problem, trials, model.latest)
    return Search(trials=tuple(trials))


def _drawn_back(problem: Problem, trials: list[Trial], last: Trial | None) -> list[Trial]:
    """A kinked limit can leave every late point just outside it."""
    feasible = [trial for trial in trials if trial.feasible]
    if last is None or not feasible or (last.limits <= 0).all():
        return []
    roomiest = min(feasible, key=lambda trial: trial.limits.max())
    inside, outside = problem.to_unit([roomiest.point, last.point])
    return problem.trials([last_within(problem, inside, outside)])


class _Differences:
    """The value, constraints and limits as one vector, each point evaluated once."""

    def __init__(self, problem: Problem, evaluations: int) -> None:
        self._problem, self._evaluations = problem, evaluations
        self.trials: dict[bytes, Trial] = {}
        self.latest: Trial | None = None

    def _at(self, units: Floats) -> list[Trial]:
        keys = [unit.tobytes() for unit in units]
        new = {key: unit for key, unit in zip(keys, units, strict=True) if key not in self.trials}
        if len(self.trials) + len(new) > self._evaluations:
            raise _Stop
        self.trials.update(zip(new, self._problem.trials(list(new.values())), strict=True))
        return [self.trials[key] for key in keys]

    def outputs(self, unit: Floats) -> Floats:
        (trial,) = self._at(np.clip(unit, 0, 1)[None])
        if not trial.failed:
            return _vector(trial)
        # Worse than where the step began, so that the line search shortens it.
        assert self.latest is not None
        outputs = _vector(self.latest)
        outputs[0] += np.ptp([each.value for each in self.trials.values() if not each.failed])
        outputs[1:] = np.maximum(outputs[1:], 0.0)
        return outputs

    def jacobian(self, unit: Floats) -> Floats:
        unit = np.clip(unit, 0, 1)
        (centre,) = self._at(unit[None])
        if centre.failed:
            raise _Stop
        self.latest, step = centre, self._problem.resolution
        steps = np.where(unit + step <= 1, step, -step)
        columns = []
        for index, trial in enumerate(self._at(unit + np.diag(steps))):
            if trial.failed and 0 <= unit[index] - steps[index] <= 1:
                steps[index] *= -1
                (trial,) = self._at((unit + np.diag(steps))[[index]])
            columns.append(_vector(centre if trial.failed else trial) - _vector(centre))
        return np.asarray(np.transpose(columns) / steps)


def _vector(trial: Trial) -> Floats:
    return np.concatenate([[trial.value], trial.constraints, trial.limits])
