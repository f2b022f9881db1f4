"""Surrogate-based optimisation (section 2.3.3 of the thesis)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import qmc

from models.optimisers._acquisition import Acquisition, Worth
from models.optimisers._kernels import squared_distances
from models.optimisers._limits import Fence, last_within
from models.optimisers._problem import Problem, Search, Trial
from models.optimisers._process import Fitter, Process
from wakedb.arrays import Floats
from wakedb.errors import InputError

# t ε of eq. 2.42. The thesis gives t, and only calls ε small. They are taken in turn: a large shift
# explores, but never closes in on a least.
_SHIFTS = 0.5 * np.array([0.1, 0.01, 0.001])
_CANDIDATES = 300
# In the logarithm of a point's worth.
_WORTH_A_LOOK = 0.2
# A fit's time grows with the cube of its points.
_MOST_POINTS = 300


def sbo(
    problem: Problem,
    *,
    evaluations: int,
    known: Sequence[Trial] = (),
    batch: int = 1,
    acquisition: Acquisition = Acquisition.EI,
    start: ArrayLike | None = None,
    seed: int = 0,
) -> Search:
    """Evaluate so many new points, `batch` at a time, and none outside the limits.

    A Latin hypercube makes up what `known` lacks for a first fit. So to resume a search, give its
    trials as `known`. `start` is where to look for room if no known point is within the limits.
    """
    if evaluations < 0 or batch < 1:
        raise InputError("Ask for no fewer than 0 evaluations, in batches of at least 1.")
    trials = list(known)
    # A resumed search must not draw the numbers that it began with.
    random = np.random.default_rng([seed, len(trials)])
    adviser = _Adviser(problem, Acquisition(acquisition), random, start)
    total = len(trials) + evaluations
    first_fit = max(min(2 * problem.dimensions + 2, total // 2), 2)
    while left := total - len(trials):
        lacking = first_fit - sum(not trial.failed for trial in trials)
        if lacking > 0:
            units = adviser.spread(trials, min(max(lacking, batch), left))
        else:
            units = adviser.propose(trials, min(batch, left))
        trials += problem.trials(units)
    return Search(trials=tuple(trials[len(known) :]), known=tuple(known), kernel=adviser.kernel)


class _Adviser:
    """Chooses points of the unit cube, and keeps what makes the next choice quicker."""

    def __init__(
        self,
        problem: Problem,
        acquisition: Acquisition,
        random: np.random.Generator,
        start: ArrayLike | None,
    ) -> None:
        self._problem, self._acquisition, self._random = problem, acquisition, random
        self._start = np.full(problem.dimensions, 0.5) if start is None else problem.to_unit(start)
        self._fence = Fence(problem)
        self._shifts = cycle(_SHIFTS)
        self._value = Fitter()
        self._constraints: dict[int, Fitter] = defaultdict(Fitter)

    @property
    def kernel(self) -> str | None:
        return self._value.kernel

    def _units(self, trials: Sequence[Trial]) -> Floats:
        points = [trial.point for trial in trials]
        return self._problem.to_unit(np.reshape(points, (-1, self._problem.dimensions)))

    def _anchor(self, trials: Sequence[Trial]) -> Floats:
        """A point well within the limits, towards which others are drawn back."""
        allowed = [trial for trial in trials if (trial.limits <= 0).all()]
        if not allowed:
            return self._fence.find_room(self._start)
        self._fence.admit(self._units(allowed))
        roomiest = min(allowed, key=lambda trial: trial.limits.max(initial=-np.inf))
        return self._problem.to_unit(roomiest.point)

    def spread(self, trials: Sequence[Trial], count: int) -> list[Floats]:
        anchor = self._anchor(trials)
        cube = qmc.LatinHypercube(self._problem.dimensions, seed=self._random).random(count)
        return [last_within(self._problem, anchor, unit) for unit in cube]

    def propose(self, trials: Sequence[Trial], count: int) -> list[Floats]:
        ranked = sorted(
            (trial for trial in trials if not trial.failed),
            key=lambda trial: (not trial.feasible, trial.value),
        )
        worth = self._worth(ranked, [trial for trial in trials if trial.failed])
        taken, leader = self._units(trials), self._units(ranked[: ranked[0].feasible])
        anchors = np.vstack([self._anchor(trials), leader])
        for _ in range(count):
            unit = self._best_point(worth, self._units(ranked[:3]), anchors, taken)
            worth, taken = worth.believing(unit), np.vstack([taken, unit])
        return list(taken[-count:])

    def _worth(self, ranked: Sequence[Trial], failed: Sequence[Trial]) -> Worth:
        units, failures = self._units(ranked), self._units(failed)
        value = _fit(self._value, units, np.array([trial.value for trial in ranked]))
        columns = np.array([trial.constraints for trial in ranked]).T
        constraints = tuple(
            _fit(self._constraints[index], units[known], column[known])
            for index, column in enumerate(columns)
            if (known := np.isfinite(column)).any()
        )
        target = None
        if ranked[0].feasible:
            # The model's values, not the trials', so that one lucky point does not set the bar.
            expected = value.predict(units)[0]
            target = float(expected[[trial.feasible for trial in ranked]].min())
            if self._acquisition == Acquisition.PI:
                target -= float(next(self._shifts) * np.ptp(expected))
        for failure in failures:
            value = value.believing(failure)
        to_success = np.sqrt(squared_distances(failures, units).min(axis=1))
        return Worth(
            acquisition=self._acquisition,
            value=value,
            target=target,
            constraints=constraints,
            failures=failures,
            reach=np.maximum(to_success, 1e-6),
        )

    def _best_point(self, worth: Worth, leaders: Floats, anchors: Floats, taken: Floats) -> Floats:
        def cost(unit: Floats) -> tuple[float, Floats]:
            value, slope = worth.with_slope(unit)
            return -value, -slope

        starts = np.array([self._best_of(worth, pool) for pool in self._candidates(leaders)])
        found = np.vstack([[self._fence.descend(cost, start) for start in starts], starts])
        worths, best, most = worth.of(found), None, -np.inf
        # Keeping to the real limits can cost a point its lead, so the next may need a look too.
        for place, row in enumerate(np.lexsort((-worths, ~self._fence.holds(found)))):
            if best is not None and (place > 1 or worths[row] <= most + _WORTH_A_LOOK):
                continue
            unit = self._fence.settle(cost, found[row])
            for inside in anchors:
                within = last_within(self._problem, inside, unit)
                is_new = np.abs(taken - within).max(axis=1).min() > self._problem.resolution
                if is_new and (own := worth.of(within[None])[0]) > most:
                    best, most = within, own
        if best is None:
            return last_within(self._problem, anchors[0], self._random.random(size=len(anchors[0])))
        return best

    def _candidates(self, leaders: Floats) -> tuple[Floats, Floats]:
        """Anywhere, and at all distances from the best points."""
        random, shape = self._random, (_CANDIDATES, self._problem.dimensions)
        steps = random.normal(size=shape) * 10 ** random.uniform(-3, -0.5, (_CANDIDATES, 1))
        near = leaders[random.integers(len(leaders), size=_CANDIDATES)] + steps
        return random.random(shape), np.clip(near, 0, 1)

    def _best_of(self, worth: Worth, pool: Floats) -> Floats:
        return np.asarray(pool[np.lexsort((-worth.of(pool), ~self._fence.holds(pool)))[0]])


def _fit(fitter: Fitter, units: Floats, values: Floats) -> Process:
    """On the points nearest the first, which is the best."""
    kept = np.argsort(squared_distances(units[:1], units)[0], kind="stable")[:_MOST_POINTS]
    return fitter.fit(units[kept], values[kept])
