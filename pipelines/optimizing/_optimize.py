"""The whole of `wakedb optimize`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from pipelines.optimizing._bench import Bench
from pipelines.optimizing._checking import check
from pipelines.optimizing._rating import Flow
from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._result import Check, Optimisation, Stern
from pipelines.optimizing._searching import Judged, Searcher
from pipelines.optimizing._space import LOWER, UPPER
from pipelines.optimizing.runs import Runs, Solver
from solvers.rans.iteration import Progress, silent
from wakedb.errors import InputError, WakedbError
from wakedb.forms import STERN_BOUNDS
from wakedb.hydrostatics import wetted_area
from wakedb.store import Store

# A limit counts as reached within this share of it.
_NEAR = 0.03


def optimize(
    store: Store,
    request: OptimizeRequest,
    *,
    solver: Solver | None = None,
    progress: Progress = silent,
) -> Optimisation:
    """The stern of least brake power. `solver` takes the place of the bare hull's RANS."""
    family = store.family(request.family)
    with Runs(store, family, workers=request.workers, solver=solver, progress=progress) as runs:
        bench = Bench(runs, request)
        searcher = Searcher(bench, progress)
        searcher.run()
        best, catalogue = searcher.best(), searcher.best(catalogue=True)
        if best is None:
            raise _nothing_found(searcher)
        flow = _flow(bench, best)
        result = Optimisation(
            request=request,
            family=family,
            mesh=bench.solved.mesh,
            speed_kn=bench.rater.ship.speed_kn,
            limits=tuple(_limits(bench)),
            parent=_in_full(bench, searcher.parent),
            catalogue=_in_full(bench, catalogue) if catalogue else None,
            optimum=_in_full(bench, best),
            known=tuple(each.stern for each in searcher.known.values()),
            history=tuple(each.stern for each in searcher.history.values()),
            new_runs=0,
            kernel=searcher.kernel,
            active=tuple(_active(bench, best)),
            notes=tuple(_notes(bench, flow)),
        )
        result = replace(result, checks=tuple(_checks(bench, result, progress)))
    warnings = (*flow.doubts, *bench.rater.warnings(flow), *_warnings(result))
    return replace(result, new_runs=runs.count, warnings=warnings)


def _flow(bench: Bench, judged: Judged) -> Flow:
    flow = judged.flow or bench.flows([judged.point], prefix=bench.spare_prefix)[0]
    assert isinstance(flow, Flow)
    return flow


def _in_full(bench: Bench, judged: Judged) -> Stern:
    full = bench.rater.rate(_flow(bench, judged), thorough=True)
    return replace(judged.stern, bare_bhp_kw=full.bare_bhp_kw, bhp_margin_kw=full.bhp_margin_kw)


def _checks(bench: Bench, result: Optimisation, progress: Progress) -> Iterator[Check]:
    sterns = {name: each.parameters for name, each in result.headline.items() if name != "parent"}
    if bench.request.verify:
        yield check(bench, sterns, None, progress)
    if bench.request.verify_fine:
        yield check(bench, sterns, "fine", progress)


def _nothing_found(searcher: Searcher) -> WakedbError:
    sterns = [each.stern for each in (*searcher.known.values(), *searcher.history.values())]
    solved = [stern for stern in sterns if not stern.failure]
    if sterns and not solved:
        return WakedbError(f"Every hull failed. The last: {sterns[-1].failure}")
    counts = Counter(name for stern in solved for name in stern.broken)
    reasons = ", ".join(f"{count} break that on {name}" for name, count in counts.most_common(3))
    return InputError(
        f"None of the {len(solved)} sterns tried meets the limits{': ' if reasons else ''}"
        f"{reasons}. Relax the limit in the way, or allow more --evaluations."
    )


def _limits(bench: Bench) -> Iterator[str]:
    yield from bench.space.describe()
    if most := bench.request.max_axial_range:
        yield f"axial range at 0.7R at most {most:g}"
    if most := bench.request.max_pulse_ratio:
        yield f"pressure pulses at most {most:g} times the parent's"


def _active(bench: Bench, best: Judged) -> Iterator[str]:
    shares = best.limits | bench.constraints(best.stern)
    yield from (name for name, share in shares.items() if share > -_NEAR)
    places = (best.point - LOWER) / (UPPER - LOWER)
    ends = [name for name, at in zip(STERN_BOUNDS, places, strict=True) if abs(at - 0.5) > 0.495]
    if ends:
        yield f"the bounds of {', '.join(ends)}"


def _notes(bench: Bench, optimum: Flow) -> Iterator[str]:
    request = bench.request
    if bench.predicted:
        found = bench.predicted.champion
        yield (
            f"The search used surrogate version {found.version}, which learned from "
            f"{found.surrogate.hulls} hulls ({found.surrogate.origin})."
        )
    yield (
        "Powers rest on double-body RANS with no rudder and no tank correlation, and every hull "
        "has the parent's wave resistance. Use them to compare hulls, not for a contract."
    )
    if request.duct and not bench.resolves_duct:
        effects = bench.rater.duct_effects(optimum, wetted_area(optimum.hull))
        yield (
            "In the search, the duct's effect is the fast model's. On the optimum its standard "
            f"error is {effects.saving_error[0]:.1%} of the power: --resolved-duct checks it."
        )
    if request.max_pulse_ratio:
        yield (
            "Pulses are verified against theory and trends, not validated against experiment. "
            "They were computed for only some of the stored hulls; the rest could not be chosen."
        )


def _warnings(result: Optimisation) -> Iterator[str]:
    if failures := sum(bool(stern.failure) for stern in result.history):
        yield f"{failures} of the {len(result.history)} hulls tried failed, and gave no value."
    if result.history and all(stern.id != result.optimum.id for stern in result.history):
        yield f"The search found nothing better than {result.optimum.id}, which it began with."
    for each in result.checks:
        where, optimum = f"On the {each.mesh} mesh", each.sterns["optimum"]
        for name, stern in each.sterns.items():
            if stern.failure:
                yield f"{where}, the {name} hull failed ({stern.failure})"
        if optimum.broken:
            yield f"{where}, the optimum breaks the limit on {' and '.join(optimum.broken)}."
        for name, words in (("parent", "the parent"), ("catalogue", "the best stored hull")):
            if each.gain(name) < 0 < result.optimum.gain_over(result.headline[name]):
                yield (
                    f"{where}, the optimum needs {-each.gain(name):.2%} more power than {words}: "
                    "that gain is not confirmed."
                )
