"""Solving a hull of a family by morphing its parent's mesh, from the hull's geometry alone."""

from dataclasses import replace
from pathlib import Path

from solvers.rans.baseline import Baseline, Domain
from solvers.rans.cold import COLD_TIMEOUT_S, mesh_and_solve
from solvers.rans.convergence import Convergence
from solvers.rans.ducted import DuctSolution, add_duct
from solvers.rans.flow import stretched
from solvers.rans.iteration import Progress, silent
from solvers.rans.mending import mended
from solvers.rans.model_test import TOWED, ModelTest, Outcome, Start
from solvers.rans.morphing import Morpher, differs_only_aft, stretch_between
from solvers.rans.openfoam import Deadline
from solvers.rans.polymesh import PolyMesh
from solvers.rans.problem import Problem, Solution
from solvers.rans.sampling import check_wake_points
from solvers.rans.scratch import case_folder
from wakedb.duct import Duct, check_fit
from wakedb.hull import Hull, PropellerDisc

MORPHED_TIMEOUT_S = 1200.0


class FamilySolver:
    """Solves one hull after another, each from the parent's flow, so results repeat exactly.

    A start interpolated from solved hulls looks converged sooner but is not: the slow pocket of
    water under the boss is then still drifting, by up to 0.004 in the wake and 0.01 in 1-wT.
    """

    def __init__(self, baseline: Baseline, *, scratch: Path | None = None) -> None:
        self._baseline, self._scratch = baseline, scratch
        self._morphers: dict[Domain, Morpher] = {}

    def solve(
        self,
        hull: Hull,
        disc: PropellerDisc,
        *,
        whole_hull: bool = False,
        convergence: Convergence = TOWED,
        timeout_s: float = MORPHED_TIMEOUT_S,
        progress: Progress = silent,
    ) -> Solution:
        """Only the afterbody is solved if the rest is the parent's, unless `whole_hull`."""
        problem, deadline = (
            replace(self._baseline.parent, hull=hull, disc=disc),
            Deadline(timeout_s),
        )
        return self._test(problem, whole_hull, convergence, deadline, progress)[1].solution

    def solve_with_duct(
        self,
        hull: Hull,
        disc: PropellerDisc,
        duct: Duct,
        *,
        timeout_s: float = COLD_TIMEOUT_S,
        progress: Progress = silent,
    ) -> DuctSolution:
        problem, deadline = (
            replace(self._baseline.parent, hull=hull, disc=disc),
            Deadline(timeout_s),
        )
        check_fit(hull, disc, duct)
        bare = self._test(problem, False, TOWED, deadline, progress)
        mesh = self._baseline.mesh_name
        return add_duct(problem, duct, *bare, mesh, self._scratch, deadline, progress)

    def _test(
        self,
        problem: Problem,
        whole_hull: bool,
        convergence: Convergence,
        deadline: Deadline,
        progress: Progress,
    ) -> tuple[PolyMesh, Outcome]:
        hull, disc, parent = problem.hull, problem.disc, self._baseline.parent
        check_wake_points(hull, disc)
        aft_only = not whole_hull and differs_only_aft(parent.hull, hull)
        domain = self._baseline.afterbody if aft_only else self._baseline.whole
        progress("morphing the parent's mesh")
        if domain not in self._morphers:
            self._morphers[domain] = Morpher(parent.hull, domain.mesh)
        stretch = stretch_between(parent.hull, hull)
        mesh = mended(self._morphers[domain].mesh_for(hull), domain.mesh.points * stretch)
        if mesh is None:
            progress("the hull is too unlike its parent to morph to")
            name = self._baseline.mesh_name
            return mesh_and_solve(problem, name, self._scratch, deadline, progress)

        towed = domain.towed
        if not aft_only:
            towed = stretched(towed, stretch)
        start = Start(towed=towed, suction=domain.suction, one_minus_t=domain.one_minus_t)
        with case_folder(self._scratch) as case:
            outcome = ModelTest(
                case=case,
                mesh=mesh,
                problem=problem,
                deadline=deadline,
                progress=progress,
                labels={
                    "mesh": self._baseline.mesh_name,
                    "meshed": "by morphing the parent's",
                    "domain": "afterbody" if aft_only else "whole hull",
                },
                forebody=domain.forebody,
                convergence=convergence,
            ).run(start)
        return mesh, outcome
