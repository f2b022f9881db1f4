"""One request's means of judging a stern: its limits, its flow and its power."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from pipelines.optimizing._rating import Flow, Rater
from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._result import Stern
from pipelines.optimizing._sources import OPTIMISED, Predicted, Solved
from pipelines.optimizing._space import Point, Space
from pipelines.optimizing.runs import Runs, digest
from wakedb.entry import Failure
from wakedb.errors import InputError, WakedbError
from wakedb.hull import Hull


class Bench:
    def __init__(self, runs: Runs, request: OptimizeRequest) -> None:
        self.request, self.space = request, Space(runs.family, request)
        self.solved = Solved(self.space, runs, request)
        self.predicted = None if request.rans else Predicted(self.space, runs.store)
        self.resolves_duct = request.rans and request.resolved_duct
        # Runs made only to compare with belong to no search.
        self.spare_prefix = f"{OPTIMISED}{digest(request.family, length=6)}-c"
        if self.predicted and not self.solved.parent:
            self.parent = self.predicted.flow(self.solved.site(None))
        else:
            self.parent = solved_parent(self.solved.bare([None], prefix=self.spare_prefix)[0])
        self.rater = Rater(runs.family, request, self.parent)
        self.parent = solved_parent(self.with_duct([self.parent])[0])

    def with_duct(self, flows: Sequence[Flow | Failure]) -> list[Flow | Failure]:
        if self.resolves_duct and self.request.duct:
            return self.solved.ducted(flows, self.request.duct)
        return list(flows)

    def flows(self, points: Sequence[Point], *, prefix: str) -> list[Flow | Failure]:
        if self.predicted:
            return [self.predicted.flow(self.solved.site(point)) for point in points]
        return self.with_duct(self.solved.bare(points, prefix=prefix))

    def limits(self, hull: Hull | None, *, solved: bool = False) -> dict[str, float]:
        """A surrogate is believed only near the hulls that it learned from."""
        limits = self.space.limits(hull)
        if self.predicted:
            novelty = 0.0 if solved or hull is None else self.predicted.prediction(hull).novelty
            limits["likeness to the surrogate's hulls"] = novelty - 1
        return limits

    def constraints(self, stern: Stern) -> dict[str, float]:
        """Those that need the wake; NaN for pulses that were not computed."""
        request = self.request
        pairs = {
            "axial range": (stern.axial_range, request.max_axial_range),
            "pressure pulses": (stern.pulse_ratio, request.max_pulse_ratio),
        }
        return {name: value / most - 1 for name, (value, most) in pairs.items() if most}

    def judge(
        self,
        flow: Flow | Failure,
        *,
        rater: Rater | None = None,
        pulses: bool = True,
        thorough: bool = False,
    ) -> tuple[Stern, dict[str, float]]:
        """The stern, and its limits, which are NaN for a failed case."""
        if isinstance(flow, Failure):
            return failed(flow), dict.fromkeys(self.limits(None), math.nan)
        rater, limits = rater or self.rater, self.limits(flow.hull, solved=flow.source == "rans")
        try:
            stern = rater.rate(flow, thorough=thorough)
        except InputError as error:
            stern = Stern(id=flow.id, source=flow.source, parameters=flow.parameters)
            return replace(stern, failure=f"powering: {error}"), limits
        if pulses and self.request.max_pulse_ratio:
            stern = replace(stern, pulse_ratio=rater.pulse_ratio(flow))
        shares = limits | self.constraints(stern)
        broken = tuple(name for name, share in shares.items() if not share <= 0)
        return replace(stern, broken=broken, stern_width_m=self.space.width(flow.hull)), limits


def failed(failure: Failure) -> Stern:
    reason = f"{failure.cause}: {failure.message}"
    return Stern(id=failure.id, source="rans", parameters=failure.parameters, failure=reason)


def solved_parent(flow: Flow | Failure) -> Flow:
    if isinstance(flow, Failure):
        raise WakedbError(
            f"RANS failed on the parent hull ({flow.cause}), so there is nothing to compare with: "
            f"{flow.message}"
        )
    return flow
