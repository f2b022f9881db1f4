"""Confirming a result by RANS: on the family's mesh or the fine one, and with the duct resolved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pipelines.optimizing._bench import Bench, failed, solved_parent
from pipelines.optimizing._rating import Rater
from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._result import Check
from pipelines.optimizing._space import point_of
from pipelines.optimizing.runs import Runs, Solver
from solvers.rans.iteration import Progress, silent
from wakedb.entry import Failure
from wakedb.store import Store


def check_sterns(
    store: Store,
    request: OptimizeRequest,
    sterns: Mapping[str, Mapping[str, float]],
    *,
    mesh: str | None = None,
    solver: Solver | None = None,
    progress: Progress = silent,
) -> Check:
    """Solve the parent and these sterns, given by name and parameters, and rate them as the request
    says. The default mesh is the family's. What has been solved before is not solved again.
    """
    family = store.family(request.family)
    with Runs(store, family, workers=request.workers, solver=solver, progress=progress) as runs:
        return check(Bench(runs, replace(request, rans=True)), sterns, mesh, progress)


def check(
    bench: Bench, sterns: Mapping[str, Mapping[str, float]], mesh: str | None, progress: Progress
) -> Check:
    request, solved = bench.request, bench.solved
    mesh = mesh or solved.mesh
    points = {"parent": None} | {name: point_of(each) for name, each in sterns.items()}
    progress(f"checking {', '.join(points)} on the {mesh} mesh")
    if mesh == solved.mesh:
        flows = solved.bare(list(points.values()), prefix=bench.spare_prefix)
    else:
        flows = solved.on_mesh([solved.site(point) for point in points.values()], mesh)
    rater = Rater(bench.space.family, request, solved_parent(flows[0]))
    if request.duct and request.resolved_duct:
        progress("resolving the duct on each")
        flows = solved.ducted(flows, request.duct)
    judged = {
        name: failed(flow)
        if isinstance(flow, Failure)
        else bench.judge(flow, rater=rater, thorough=True)[0]
        for name, flow in zip(points, flows, strict=True)
    }
    return Check(mesh=mesh, resolved_duct=request.resolved_duct, sterns=judged)
