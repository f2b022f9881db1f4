"""Keeping to the cheap limits exactly, while asking for them as seldom as possible.

A search runs inside planes that stand for the limits. Where its answer breaks a real limit, that
limit's tangent plane is added and the search runs again.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import count

import numpy as np
from scipy.optimize import minimize

from models.optimisers._problem import Problem
from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError

_STEP = 2e-3
# How far inside a limit its plane is drawn, as a share of each range.
_INSET = 2e-3
_ROUNDS = 4
_PLANES_A_VARIABLE = 4
_HALVINGS = 7
_CALLS, _CALLS_A_VARIABLE = 10, 5

Cost = Callable[[Floats], tuple[float, Floats]]


class NoRoomError(InputError):
    """No point within the limits was found."""


class _Enough(Exception):
    """A descent has used its calls."""


def last_within(problem: Problem, inside: Floats, outside: Floats) -> Floats:
    """The point nearest `outside`, on the line from `inside`, that keeps to the limits."""
    if (problem.unit_limits(outside) <= 0).all():
        return outside
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        if (problem.unit_limits(middle) <= 0).all():
            inside = middle
        else:
            outside = middle
    return inside


class Fence:
    """The planes found so far, in the unit cube."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._normals, self._offsets = np.empty((0, problem.dimensions)), np.empty(0)

    def admit(self, allowed: Floats) -> None:
        """Forget old planes, and move those that shut out points known to be allowed."""
        kept = slice(-_PLANES_A_VARIABLE * self._problem.dimensions, None)
        self._normals = self._normals[kept]
        reached = np.max(allowed @ self._normals.T, axis=0, initial=-np.inf)
        self._offsets = np.maximum(self._offsets[kept], reached)

    def holds(self, units: Floats) -> Mask:
        return np.asarray((units @ self._normals.T <= self._offsets + 1e-9).all(axis=1))

    def descend(self, cost: Cost, start: Floats) -> Floats:
        """A local least of the cost within the planes."""
        normals, offsets = self._normals, self._offsets
        planes = {"type": "ineq", "fun": lambda u: offsets - normals @ u, "jac": lambda _: -normals}
        scale = max(float(np.linalg.norm(cost(start)[1])) * 10, 1.0)
        calls, best = count(), [(np.inf, start)]

        def scaled(unit: Floats) -> tuple[float, Floats]:
            # Once a least is known to rounding, the line search would go on for long in vain.
            if next(calls) > _CALLS + _CALLS_A_VARIABLE * len(start):
                raise _Enough
            value, slope = cost(unit)
            if value < best[0][0] and self.holds(unit[None])[0]:
                best[0] = value, unit.copy()
            return value / scale, slope / scale

        with suppress(_Enough):
            minimize(
                scaled,
                start,
                jac=True,
                method="SLSQP",
                bounds=[(0, 1)] * len(start),
                constraints=[planes] if len(offsets) else [],
                options={"ftol": 1e-3 / scale},
            )
        return np.clip(best[0][1], 0, 1)

    def settle(self, cost: Cost, unit: Floats, *, rounds: int = _ROUNDS) -> Floats:
        """From a least within the planes, towards one within the limits. It may stop just short."""
        for _ in range(rounds):
            values = self._problem.unit_limits(unit)
            if (values <= 0).all():
                break
            self._add_planes(unit, values)
            unit = self.descend(cost, unit)
        return unit

    def find_room(self, start: Floats) -> Floats:
        """A point within the limits, near `start`."""
        unit = start
        for _ in range(10 * _ROUNDS):
            if (self._problem.unit_limits(unit) <= 0).all():
                return unit
            unit = self.settle(_distance_from(unit), unit, rounds=1)
        raise NoRoomError("No point that meets the limits was found. Relax one of them.")

    def _add_planes(self, unit: Floats, values: Floats) -> None:
        steps = np.where(unit < 0.5, _STEP, -_STEP)
        moved = np.array([self._problem.unit_limits(each) for each in unit + np.diag(steps)])
        slopes = (moved - values).T / steps
        sizes = np.linalg.norm(slopes, axis=1)
        near = (sizes > 0) & (values > -0.05 * sizes)
        normals = slopes[near] / sizes[near, None]
        offsets = normals @ unit - values[near] / sizes[near] - _INSET
        self._normals = np.vstack([self._normals, normals])
        self._offsets = np.append(self._offsets, offsets)


def _distance_from(start: Floats) -> Cost:
    return lambda unit: (float((unit - start) @ (unit - start)), 2 * (unit - start))
