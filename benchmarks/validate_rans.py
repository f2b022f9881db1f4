"""RANS against published measurements of KVLCC2 and KCS."""

import numpy as np

from benchmarks.figures import finish, reference_folder, show
from benchmarks.reference_ships import KCS, KVLCC2
from solvers.rans import solve_hull
from wakedb.formats.wakes import read_wake
from wakedb.wake import Wake
from wakedb.wake_metrics import bilge_vortex

# Workshop values for KRISO's models.
KVLCC2_CT, KCS_NOMINAL_WAKE = 4.110e-3, 0.686


def bilge_vortex_strength(wake: Wake) -> float:
    """Circulation over speed and radius; 0 unless the flow turns up outside and down inside."""
    vortex = bilge_vortex(wake)
    return abs(vortex.circulation) if vortex and vortex.sense == "anticlockwise" else 0.0


def _kvlcc2() -> None:
    problem = KVLCC2.problem()
    other = read_wake(reference_folder() / "wakes" / "kvlcc2_computed_330k.csv").wake
    wakes = {}
    for mesh, bound in (("standard", None), ("fine", 5.0)):
        solution, name = solve_hull(problem, mesh=mesh), f"KVLCC2, {mesh} mesh"
        factors, wakes[mesh] = solution.factors, solution.wake
        error = 100 * ((factors.ct or np.nan) / KVLCC2_CT - 1)
        show(f"{name}: cells", float(solution.provenance.details["cells"]))
        show(f"{name}: CT against the measured, %", error, low=bound and -bound, high=bound)
        show(f"{name}: bilge vortex circulation", bilge_vortex_strength(solution.wake), low=0.1)
        show(f"{name}: nominal 1-w", solution.wake.mean_axial)
        show(f"{name}: wake error against the reference computation", solution.wake.error(other))
        print(f"{name}: {factors}")
    KVLCC2.keep(wakes["standard"])
    show("KVLCC2: wake error between our two meshes", wakes["fine"].error(wakes["standard"]))


def _kcs() -> None:
    solution = solve_hull(KCS.problem())
    KCS.keep(solution.wake)
    low, high = KCS_NOMINAL_WAKE - 0.05, KCS_NOMINAL_WAKE + 0.05
    show("KCS, standard mesh: nominal 1-w", solution.wake.mean_axial, low=low, high=high)
    print(f"KCS, standard mesh: {solution.factors}")


def main() -> None:
    _kcs()
    _kvlcc2()
    finish()


if __name__ == "__main__":
    main()
