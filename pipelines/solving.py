"""RANS for the hulls of a workspace."""

from functools import lru_cache
from pathlib import Path

from solvers.rans import (
    Baseline,
    DuctSolution,
    FamilySolver,
    Problem,
    Solution,
    baseline_for,
    require_openfoam,
    solve_hull,
)
from solvers.rans.iteration import Progress, silent
from wakedb.duct import Duct, check_fit
from wakedb.entry import Entry, Family
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.store import Store, entry_id, same_family

__all__ = ["add_solution", "recompute", "solve_duct_in_family", "solve_in_family"]


def cases_folder(store: Store) -> Path:
    return store.home / "cases"


def family_baseline(store: Store, family: Family, mesh: str, progress: Progress) -> Baseline:
    require_openfoam()
    parent = Problem(
        hull=family.parent, disc=family.disc, reynolds=family.reynolds, speed_kn=family.speed_kn
    )
    return baseline_for(parent, folder=cases_folder(store), mesh=mesh, progress=progress)


@lru_cache(maxsize=2)
def _solver(baseline: Baseline, scratch: Path) -> FamilySolver:
    return FamilySolver(baseline, scratch=scratch)


def solve_in_family(
    store: Store,
    family: Family,
    hull: Hull,
    disc: PropellerDisc,
    *,
    mesh: str = "standard",
    progress: Progress = silent,
) -> Solution:
    """Solve by morphing from the family's parent, which is itself solved on first use."""
    solver = _solver(family_baseline(store, family, mesh, progress), cases_folder(store))
    return solver.solve(hull, disc, progress=progress)


def solve_duct_in_family(
    store: Store,
    family: Family,
    hull: Hull,
    disc: PropellerDisc,
    duct: Duct,
    *,
    mesh: str = "standard",
    progress: Progress = silent,
) -> DuctSolution:
    """As `solve_in_family`, and then with the duct's surface in the mesh. It takes minutes."""
    check_fit(hull, disc, duct)
    solver = _solver(family_baseline(store, family, mesh, progress), cases_folder(store))
    return solver.solve_with_duct(hull, disc, duct, progress=progress)


def recompute(store: Store, entry: Entry, *, progress: Progress = silent) -> Solution:
    """Solve a stored hull again, the way its wake was computed if that was here."""
    details, family = entry.provenance.details, store.family(entry.family)
    mesh = str(details.get("mesh")) if "recipe" in details else "standard"
    if "morphing" in str(details.get("meshed")):
        return solve_in_family(store, family, entry.hull, entry.disc, mesh=mesh, progress=progress)
    speed_kn = float(details["ship_speed_kn"]) if "recipe" in details else family.speed_kn
    problem = Problem(
        hull=entry.hull, disc=entry.disc, reynolds=entry.provenance.reynolds, speed_kn=speed_kn
    )
    return solve_hull(problem, mesh=mesh, scratch=cases_folder(store), progress=progress)


def family_for(store: Store, problem: Problem, *, name: str, named: bool, ship_type: str) -> Family:
    """The family that a solved hull joins or starts. `named` says that the user chose the name."""
    own = Family(
        name=name,
        ship_type=ship_type,
        parent=problem.hull,
        disc=problem.disc,
        reynolds=problem.reynolds,
        speed_kn=problem.speed_kn,
    )
    known = {family.name: family for family in store.families()}.get(name)
    if known and not named and not same_family(own, known):
        raise InputError(
            f"There is already a family {name!r} with another parent. Give --family: a new name to "
            "start a family, or that name to join it."
        )
    return known or own


def add_solution(
    store: Store, family: Family, problem: Problem, solution: Solution, *, name: str = ""
) -> str:
    """Store a solved hull, and its family if that is new. Returns the entry's id."""
    entry = Entry(
        id=entry_id(problem.hull, solution.wake),
        family=family.name,
        name=name,
        hull=problem.hull,
        disc=problem.disc,
        wake=solution.wake,
        provenance=solution.provenance,
        factors=solution.factors,
    )
    return store.add([entry], families=[family])[0]
