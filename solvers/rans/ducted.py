"""What a duct changes: the afterbody solved with it and without, on one mesh that resolves it."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from solvers.duct import FactorChanges
from solvers.rans.convergence import Convergence
from solvers.rans.duct_meshing import mesh_hull_and_duct
from solvers.rans.flow import difference, flow_in_part, mapped
from solvers.rans.iteration import Progress
from solvers.rans.meshing import CUT_X, mesh_settings
from solvers.rans.model_test import TOWED, ModelTest, Outcome, Start
from solvers.rans.openfoam import Deadline
from solvers.rans.polymesh import PolyMesh, cut_downstream, cut_solid
from solvers.rans.problem import Problem, Solution
from solvers.rans.scratch import case_folder
from wakedb.duct import Duct
from wakedb.entry import FACTORS, Factors

# The answer is a small difference of forces. The small cells let dead water wander, which stirs the
# towed wake and hardly moves the force.
_TOWED = replace(
    TOWED, velocity=1.5e-3, resistance=3e-4, most_iterations=250, patience=90, late_flutter=0.05
)
_PROPELLED = Convergence(
    velocity=3e-4, resistance=3e-4, window=10, most_iterations=300, patience=90, late_flutter=0.005
)


@dataclass(frozen=True, eq=False, kw_only=True)
class DuctSolution:
    """`bare` is the hull's ordinary solution. `ducted` has the wake behind the duct, and the bare
    factors plus what the duct changed on its own mesh, on the bare hull's wetted area.
    """

    duct: Duct
    bare: Solution
    ducted: Solution

    @property
    def changes(self) -> FactorChanges:
        before, after = asdict(self.bare.factors), asdict(self.ducted.factors)
        return FactorChanges(**{name: np.array([after[name] - before[name]]) for name in FACTORS})


def _start(outcome: Outcome, source: PolyMesh, mesh: PolyMesh) -> Start:
    flows = [outcome.towed, outcome.propelled]
    aft = source.cells[0][:, 0] < CUT_X
    if not aft.all():
        part = cut_downstream(source, aft)
        flows = [flow_in_part(flow, outcome.towed, source, part) for flow in flows]
        source = part.mesh
    towed, propelled = (mapped(flow, source, mesh) for flow in flows)
    return Start(towed=towed, suction=difference(propelled, towed), one_minus_t=outcome.one_minus_t)


def add_duct(
    problem: Problem,
    duct: Duct,
    bare_mesh: PolyMesh,
    bare: Outcome,
    mesh_name: str,
    scratch: Path | None,
    deadline: Deadline,
    progress: Progress,
) -> DuctSolution:
    progress("meshing the duct")
    with case_folder(scratch) as case:
        settings = mesh_settings(mesh_name)
        whole, solid = mesh_hull_and_duct(
            case, problem.hull, problem.disc, duct, settings, deadline
        )
    part = cut_downstream(whole, whole.cells[0][:, 0] < CUT_X)
    around = cut_solid(part.mesh, solid[part.cells]).mesh
    with case_folder(scratch) as case:
        test = ModelTest(
            case=case,
            mesh=part.mesh,
            problem=problem,
            deadline=deadline,
            progress=lambda message: progress(f"duct's mesh, bare: {message}"),
            labels={"mesh": mesh_name, "meshed": "afresh, with the duct", "domain": "afterbody"},
            convergence=_TOWED,
            propelled_convergence=_PROPELLED,
        )
        without, forebody = test.run_as_part_of(bare, _start(bare, bare_mesh, part.mesh))
    with case_folder(scratch) as case:
        test = replace(
            test,
            case=case,
            mesh=around,
            progress=lambda message: progress(f"with the duct: {message}"),
            forebody=replace(forebody, thrust_deduction=0.0),
        )
        fitted = test.run(_start(without, part.mesh, around))
    base, before, after = (asdict(each.solution.factors) for each in (bare, without, fitted))
    factors = Factors(**{name: base[name] + after[name] - before[name] for name in base})
    return DuctSolution(
        duct=duct, bare=bare.solution, ducted=replace(fitted.solution, factors=factors)
    )
