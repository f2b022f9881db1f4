"""The searches of one request: the main one, and one more for each point of the Pareto front."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from models.optimisers import NoRoomError, Outcome, Problem, Trial, genetic, sbo, sqp
from pipelines.optimizing._bench import Bench
from pipelines.optimizing._rating import Flow
from pipelines.optimizing._request import Method
from pipelines.optimizing._result import Stern
from pipelines.optimizing._sources import OPTIMISED
from pipelines.optimizing._space import LOWER, UNCHANGED, UPPER, Point, point_of
from pipelines.optimizing.runs import digest
from solvers.rans.iteration import Progress
from wakedb.arrays import Floats
from wakedb.entry import Failure

# As shares of each parameter's range: RANS repeats to about 0.05% of the power.
_RANS_RESOLUTION, _SURROGATE_RESOLUTION = 0.03, 1e-3
# SQP may step this far outside a limit; beyond it the hull is not worth a run.
_TOO_UNFAIR = 0.5
_STORED_HULLS_SCREENED = 10
_PROGRESS_EVERY = 50


class _Spent(Exception):
    """The search has had all its RANS runs."""


@dataclass(frozen=True, eq=False)
class Judged:
    stern: Stern
    limits: dict[str, float]
    flow: Flow | Failure | None = None

    @property
    def point(self) -> Point:
        return point_of(self.stern.parameters)


class Searcher:
    """The database is the only record of a search with RANS. Its runs' ids say which search made
    them, so the same request finds them again and does only what is left.
    """

    def __init__(self, bench: Bench, progress: Progress) -> None:
        self._bench, self._request, self._progress = bench, bench.request, progress
        self._prefix = f"{OPTIMISED}{digest(bench.request.identity, length=6)}-"
        self.parent = self._judged(bench.parent)
        self.known: dict[Point, Judged] = {}
        self.history: dict[Point, Judged] = {}
        self.kernel: str | None = None
        self._rough: list[Judged] = []
        self._gather()

    def _judged(self, flow: Flow | Failure, *, pulses: bool = True) -> Judged:
        return Judged(*self._bench.judge(flow, pulses=pulses), flow)

    def _gather(self) -> None:
        """The stored variants are known points. Those of another displacement or beam, or with a
        modelled duct where the search resolves it, are only a rough guide.
        """
        bench, solved = self._bench, self._bench.solved
        stored = [flow for flow in solved.flows.values() if not flow.id.startswith(self._prefix)]
        self._progress(f"rating {len(stored) + len(solved.others)} stored hulls")
        rated = [self._judged(flow, pulses=False) for flow in stored]
        rough = [self._judged(flow, pulses=False) for flow in solved.others.values()]
        if bench.resolves_duct:
            rough += [each for each in rated if not each.stern.failure]
            rated = [each for each in rated if each.stern.failure]
        self.known = {each.point: each for each in self._screened(rated)}
        if bench.space.base is bench.space.family.parent:
            self.known[UNCHANGED] = self.parent
        if rough := [each for each in rough if not each.stern.failure]:
            leader = min(rough, key=lambda each: (_excess(each.limits), each.stern.bhp_kw))
            exact = self._judged(bench.flows([leader.point], prefix=bench.spare_prefix)[0])
            self.known[leader.point] = exact
            shift = float(np.nan_to_num(exact.stern.bhp_kw - leader.stern.bhp_kw))
            self._rough = [
                Judged(replace(each.stern, bhp_kw=each.stern.bhp_kw + shift), each.limits)
                for each in rough
            ]

    def _screened(self, rated: list[Judged]) -> list[Judged]:
        """Pulses take seconds, so only some stored hulls get them: most among the thriftiest."""
        hopeful = [each for each in rated if each.stern.broken == ("pressure pulses",)]
        if not hopeful:
            return rated
        hopeful.sort(key=lambda each: each.stern.bhp_kw)
        ranks = np.unique(np.geomspace(1, len(hopeful), _STORED_HULLS_SCREENED).round().astype(int))
        self._progress(f"pressure pulses of {len(ranks)} stored hulls")
        chosen = {hopeful[rank - 1] for rank in ranks}
        return [self._judged(each.flow) if each in chosen and each.flow else each for each in rated]

    def run(self) -> None:
        self._stage(0, None)
        for number, cap in enumerate(self._caps(), start=1):
            self._progress(f"Pareto front: least power at an axial range of {cap:.3f}")
            self._stage(number, cap)

    def _caps(self) -> list[float]:
        """Evenly from the thriftiest hull's axial range to the least of any."""
        sterns = [each.stern for each in (*self.known.values(), *self.history.values())]
        sterns = [stern for stern in sterns if stern.feasible]
        if not (sterns and self._request.pareto):
            return []
        widest = min(sterns, key=lambda stern: stern.bhp_kw).axial_range
        evenest = min(stern.axial_range for stern in sterns)
        # If the thriftiest is the evenest too, the front lies among hulls not yet seen.
        caps = np.linspace(widest, min(evenest, 0.9 * widest), self._request.pareto + 1)
        return [float(cap) for cap in caps[1:]]

    def _stage(self, number: int, cap: float | None) -> None:
        bench, request = self._bench, self._request
        prefix = self._prefix + (f"p{number}-" if number else "r")
        before = [*self.known.values(), *self.history.values()]
        resumed = bench.solved.named(prefix) if request.rans else []
        if resumed:
            self._progress(f"resuming after {len(resumed)} runs")
            self._look_up(resumed, prefix)
        problem = Problem(
            lower=LOWER,
            upper=UPPER,
            evaluate=lambda points: self._evaluate(points, prefix, cap),
            limits=lambda point: _array(self._limits(tuple(point)).values()),
            resolution=_RANS_RESOLUTION if request.rans else _SURROGATE_RESOLUTION,
        )
        # A limit that no hull can meet is reported once the search has ended.
        with suppress(_Spent, NoRoomError):
            if request.optimiser == Method.SBO:
                self._sbo(problem, cap, request.budget - len(resumed))
                return
            # These two resume by taking the same steps again, from the same start.
            trials = [self._trial(each, cap) for each in before if not each.stern.failure]
            trials.sort(key=lambda t: (_excess([*t.limits, *t.constraints]), t.value))
            starts = [trial.point for trial in trials] or [np.array(UNCHANGED)]
            if request.optimiser == Method.SQP:
                sqp(problem, start=starts[0], evaluations=request.budget)
            else:
                genetic(
                    problem,
                    evaluations=request.budget,
                    selection=request.selection,
                    starts=starts,
                    seed=request.seed,
                )

    def _sbo(self, problem: Problem, cap: float | None, evaluations: int) -> None:
        if evaluations > 0:
            points = {each.point: each for each in self._rough} | self.known | self.history
            search = sbo(
                problem,
                evaluations=evaluations,
                known=[self._trial(each, cap) for each in points.values()],
                batch=self._request.workers if self._request.rans else 1,
                acquisition=self._request.acquisition,
                start=UNCHANGED,
                seed=self._request.seed,
            )
            self.kernel = search.kernel

    def _snapped(self, point: Floats) -> Point:
        """The optimisers round the hulls that they start from, and the genetic algorithm often
        mutates only a last digit. Neither is worth a RANS run.
        """
        same = _RANS_RESOLUTION if self._request.optimiser == Method.GA else 1e-9
        for seen in (*self.known, *self.history) if self._request.rans else ():
            if (np.abs(point - seen) < same * (UPPER - LOWER)).all():
                return seen
        return tuple(point.tolist())

    def _find(self, point: Point) -> Judged | None:
        """On the surrogate a stored hull is predicted too, or a gradient would mix the two."""
        return self.history.get(point) or (self.known.get(point) if self._request.rans else None)

    def _limits(self, point: Point) -> dict[str, float]:
        if (found := self._find(point)) and not found.stern.failure:
            return found.limits
        return self._bench.limits(self._bench.space.hull(point))

    def _evaluate(self, batch: Floats, prefix: str, cap: float | None) -> list[Outcome]:
        bench, points = self._bench, [self._snapped(point) for point in batch]
        new = [
            point
            for point in dict.fromkeys(points)
            if not self._find(point)
            and (hull := bench.space.hull(point))
            and (bench.predicted or max(bench.limits(hull).values()) < _TOO_UNFAIR)
        ]
        room = self._request.budget - len(bench.solved.named(prefix))
        self._look_up(new if bench.predicted else new[: max(room, 0)], prefix)
        if not bench.predicted and len(new) > room:
            raise _Spent
        found = [self._find(point) for point in points]
        trials = [self._trial(each, cap) if each else None for each in found]
        return [(t.value, t.constraints.tolist()) if t and not t.failed else None for t in trials]

    def _look_up(self, points: Sequence[Point], prefix: str) -> None:
        for point, flow in zip(points, self._bench.flows(points, prefix=prefix), strict=True):
            judged = self._judged(flow)
            # Thousands of hulls would fill the memory, and a prediction is soon made again.
            self.history[point] = replace(judged, flow=None) if self._bench.predicted else judged
            if self._request.costly or len(self.history) % _PROGRESS_EVERY == 0:
                self._show(judged.stern)

    def _show(self, stern: Stern) -> None:
        parent, best = self.parent.stern, self.best()
        outcome = "failed" if stern.failure else f"{-stern.gain_over(parent):+.2%}"
        so_far = f"; best {-best.stern.gain_over(parent):+.2%}" if best else ""
        self._progress(f"hull {len(self.history)}: power {outcome} from the parent's{so_far}")

    def _trial(self, judged: Judged, cap: float | None) -> Trial:
        stern = judged.stern
        constraints = [*self._bench.constraints(stern).values()]
        return Trial(
            point=np.array(judged.point),
            value=stern.bhp_kw / self.parent.stern.bhp_kw,
            constraints=_array(
                constraints + ([] if cap is None else [stern.axial_range / cap - 1])
            ),
            limits=_array(judged.limits.values()),
        )

    def best(self, *, catalogue: bool = False) -> Judged | None:
        pool = [*self.known.values(), *([] if catalogue else self.history.values())]
        if catalogue:
            pool = [each for each in pool if not each.stern.id.startswith((OPTIMISED, "predicted"))]
        feasible = (each for each in pool if each.stern.feasible)
        return min(feasible, key=lambda each: each.stern.bhp_kw, default=None)


def _array(values: Iterable[float]) -> Floats:
    return np.array([*values], dtype=float)


def _excess(shares: dict[str, float] | list[float]) -> float:
    values = shares.values() if isinstance(shares, dict) else shares
    return sum(1.0 if math.isnan(share) else max(share, 0.0) for share in values)
