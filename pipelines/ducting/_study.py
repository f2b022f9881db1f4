"""One duct on one hull, by the fast model and perhaps by RANS."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from pipelines.ducting._choosing import choose_duct
from solvers.duct import DuctEffects, Loading, duct_effects
from solvers.friction import typical_speed_kn
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.entry import GREATEST_MODEL_REYNOLDS, Factors
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.hydrostatics import volume, wetted_area
from wakedb.wake import Wake

if TYPE_CHECKING:
    from solvers.rans import DuctSolution, Problem, Solution
    from wakedb.entry import Family
    from wakedb.store import Store

FACTOR_LABELS = {"form_factor": "1+K", "one_minus_t": "1-t", "one_minus_wt": "1-wT"}


@dataclass(frozen=True, eq=False, kw_only=True)
class DuctStudy:
    """`wake` and `factors` are the bare hull's. `resolved` is None until RANS has run the duct."""

    hull: Hull
    disc: PropellerDisc
    wake: Wake
    factors: Factors
    reynolds: float
    speed_kn: float
    duct: Duct
    effects: DuctEffects
    resolved: DuctSolution | None = None

    @property
    def saving(self) -> float:
        """By the fast model, as a fraction of the ship's power without waves."""
        return float(self.effects.saving[0])

    @property
    def resolved_saving(self) -> float | None:
        if self.resolved is None:
            return None
        factors = self.resolved.bare.factors
        loading = _loading(self.hull, self.disc, factors, self.reynolds, self.speed_kn)
        return float(loading.saving(self.resolved.changes)[0])


def _loading(
    hull: Hull, disc: PropellerDisc, factors: Factors, reynolds: float, speed_kn: float
) -> Loading:
    known = {name: value for name, value in asdict(factors).items() if name in FACTOR_LABELS}
    if missing := [FACTOR_LABELS[name] for name, value in known.items() if value is None]:
        raise InputError(
            f"A duct's saving needs the bare hull's {' and '.join(missing)}. Solve the hull with "
            "`wakedb solve --add`, or add it with its factors."
        )
    return Loading.of(
        lpp=hull.lpp,
        wetted_area=wetted_area(hull),
        diameter=disc.diameter,
        speed_kn=speed_kn,
        model_reynolds=reynolds,
        **known,
    )


def study_duct(
    hull: Hull,
    disc: PropellerDisc,
    wake: Wake,
    factors: Factors,
    *,
    reynolds: float,
    speed_kn: float | None = None,
    sizes: Mapping[str, float] | None = None,
) -> DuctStudy:
    """`sizes` fixes any of `Duct`'s fields, and the rest are chosen for the greatest saving."""
    if not wake.complete or reynolds > GREATEST_MODEL_REYNOLDS:
        raise InputError(
            "A duct's saving needs a model-scale wake with all three components on the whole disc."
        )
    if speed_kn is None:
        speed_kn = typical_speed_kn(hull.lpp, volume(hull) / (hull.lpp * hull.beam * hull.draught))
    if not 1 <= speed_kn <= 60:
        raise InputError(f"Give the ship's speed in knots, 1 to 60, not {speed_kn:g}.")
    loading = _loading(hull, disc, factors, reynolds, speed_kn)
    duct = choose_duct(hull, disc, wake, loading, sizes or {})
    return DuctStudy(
        hull=hull,
        disc=disc,
        wake=wake,
        factors=factors,
        reynolds=reynolds,
        speed_kn=speed_kn,
        duct=duct,
        effects=duct_effects(wake.vector, duct, loading),
    )


def solve_with_duct(
    problem: Problem,
    sizes: Mapping[str, float],
    *,
    mesh: str,
    timeout_s: float,
    progress: Callable[[str], None],
) -> DuctStudy:
    """Any hull from nothing: bare by RANS, then its duct by the fast model and by RANS."""
    from solvers.rans import solve_hull_with_duct

    def studied(bare: Solution) -> DuctStudy:
        return study_duct(
            problem.hull,
            problem.disc,
            bare.wake,
            bare.factors,
            reynolds=problem.reynolds,
            speed_kn=problem.ship_speed_kn,
            sizes=sizes,
        )

    duct = Duct(**sizes) if len(sizes) == len(DUCT_BOUNDS) else lambda bare: studied(bare).duct
    solved = solve_hull_with_duct(problem, duct, mesh=mesh, timeout_s=timeout_s, progress=progress)
    return replace(studied(solved.bare), resolved=solved)


def verify_duct(
    store: Store,
    family: Family,
    study: DuctStudy,
    *,
    mesh: str = "standard",
    progress: Callable[[str], None] = lambda message: None,
) -> DuctStudy:
    """The same study with the duct resolved in RANS. Needs OpenFOAM, and takes minutes."""
    from pipelines.solving import solve_duct_in_family

    solution = solve_duct_in_family(
        store, family, study.hull, study.disc, study.duct, mesh=mesh, progress=progress
    )
    return replace(study, resolved=solution)
