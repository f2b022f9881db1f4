"""Double-body RANS through OpenFOAM: the nominal wake, resistance and self-propulsion."""

from solvers.rans.baseline import Baseline, baseline_for
from solvers.rans.cold import solve_hull, solve_hull_with_duct
from solvers.rans.ducted import DuctSolution
from solvers.rans.morphed import FamilySolver
from solvers.rans.openfoam import OpenFoamMissing, RansFailure, require_openfoam
from solvers.rans.problem import Problem, Solution

__all__ = [
    "Baseline",
    "DuctSolution",
    "FamilySolver",
    "OpenFoamMissing",
    "Problem",
    "RansFailure",
    "Solution",
    "baseline_for",
    "require_openfoam",
    "solve_hull",
    "solve_hull_with_duct",
]
