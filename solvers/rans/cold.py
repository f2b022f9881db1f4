"""Solving any hull from nothing: mesh it, then start from a uniform stream."""

from collections.abc import Callable
from pathlib import Path

from solvers.rans.ducted import DuctSolution, add_duct
from solvers.rans.iteration import Progress, silent
from solvers.rans.meshing import mesh_hull, mesh_settings
from solvers.rans.model_test import ModelTest, Outcome
from solvers.rans.openfoam import Deadline, require_openfoam
from solvers.rans.polymesh import PolyMesh
from solvers.rans.problem import Problem, Solution
from solvers.rans.sampling import check_wake_points
from solvers.rans.scratch import case_folder
from wakedb.duct import Duct, check_fit

COLD_TIMEOUT_S = 3600.0


def mesh_and_solve(
    problem: Problem, mesh: str, scratch: Path | None, deadline: Deadline, progress: Progress
) -> tuple[PolyMesh, Outcome]:
    settings = mesh_settings(mesh)
    check_wake_points(problem.hull, problem.disc)
    require_openfoam()
    progress(f"making the {mesh} mesh")
    with case_folder(scratch) as case:
        cells = mesh_hull(case, problem.hull, problem.disc, settings, deadline)
    with case_folder(scratch) as case:
        test = ModelTest(
            case=case,
            mesh=cells,
            problem=problem,
            deadline=deadline,
            progress=progress,
            labels={"mesh": mesh, "meshed": "afresh", "domain": "whole hull"},
        )
        return cells, test.run()


def solve_hull(
    problem: Problem,
    *,
    mesh: str = "standard",
    scratch: Path | None = None,
    timeout_s: float = COLD_TIMEOUT_S,
    progress: Progress = silent,
) -> Solution:
    """Raises `RansFailure` rather than return a result that cannot be trusted."""
    return mesh_and_solve(problem, mesh, scratch, Deadline(timeout_s), progress)[1].solution


def solve_hull_with_duct(
    problem: Problem,
    duct: Duct | Callable[[Solution], Duct],
    *,
    mesh: str = "standard",
    scratch: Path | None = None,
    timeout_s: float = COLD_TIMEOUT_S,
    progress: Progress = silent,
) -> DuctSolution:
    """The hull as `solve_hull` solves it, and then with the duct's surface in the mesh.

    `duct` may be a function that chooses it from the bare hull's solution.
    """
    if isinstance(duct, Duct):
        check_fit(problem.hull, problem.disc, duct)
    deadline = Deadline(timeout_s)
    cells, bare = mesh_and_solve(problem, mesh, scratch, deadline, progress)
    chosen = duct if isinstance(duct, Duct) else duct(bare.solution)
    return add_duct(problem, chosen, cells, bare, mesh, scratch, deadline, progress)
