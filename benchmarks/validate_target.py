"""A hull designed for the `target` wake and solved by RANS, against its parent.

The power table follows Table 1 of Japanese patent 7178077; its ducts are the fast model's.
It uses the workspace of WAKEDB_HOME, to find the parent's flow there if that has been solved.
"""

import numpy as np

from benchmarks.figures import finish, show
from pipelines.design import design, verify
from pipelines.targeting import choose_target
from solvers.duct import Loading, duct_effects
from solvers.powering import DuctFactors, HullFactors, Ship, assume_hull_form, predict_power
from solvers.series import PropellerSpec, wageningen_b
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.entry import FACTORS, Factors, Family
from wakedb.hull import Hull
from wakedb.hydrostatics import hydrostatics, wetted_area
from wakedb.rankings import Criteria, score_wake
from wakedb.store import Store
from wakedb.wake import Wake

FAMILY, PARENT, BLADES = "tanker", "tanker-0000", 5


def _ship(family: Family, hull: Hull) -> Ship:
    """Every hull has the parent's waves: they differ only in the run."""
    assert family.speed_kn
    parent = hydrostatics(family.parent)
    waves = assume_hull_form(
        lpp=hull.lpp,
        wetted_area=parent.wetted_area_m2,
        speed_kn=family.speed_kn,
        beam=parent.beam_m,
        draught=parent.draught_m,
        block_coefficient=parent.block_coefficient,
    )
    return Ship(
        lpp=hull.lpp,
        wetted_area=wetted_area(hull),
        speed_kn=family.speed_kn,
        shaft_depth=hull.draught - family.disc.shaft_height,
        waves=waves,
    )


def _powers(family: Family, hull: Hull, wake: Wake, factors: Factors) -> tuple[float, float, float]:
    """Brake power bare and with a 0.7 D duct at this hull's best angle, and that angle."""
    ship = _ship(family, hull)
    bare = {name: getattr(factors, name) for name in FACTORS}
    loading = Loading.of(
        lpp=ship.lpp,
        wetted_area=ship.wetted_area,
        diameter=family.disc.diameter,
        speed_kn=ship.speed_kn,
        model_reynolds=family.reynolds,
        **bare,
    )
    trials = {
        float(angle): duct_effects(wake.vector[None], Duct(opening_angle_deg=angle), loading)
        for angle in np.arange(*DUCT_BOUNDS["opening_angle_deg"])
    }
    angle = max(trials, key=lambda each: (-len(trials[each].warnings), trials[each].saving[0]))
    for warning in trials[angle].warnings:
        print(f"Warning: {warning}")
    changes = trials[angle].changes
    ducted = DuctFactors(**{name: bare[name] + float(getattr(changes, name)[0]) for name in bare})
    propeller = PropellerSpec(series=wageningen_b(BLADES), diameter=family.disc.diameter)
    without, fitted = (
        predict_power(
            ship, HullFactors(**bare, model_reynolds=family.reynolds, duct=duct), propeller
        )
        for duct in (None, ducted)
    )
    return without.bhp_kw, fitted.bhp_kw, angle


def main() -> None:
    store = Store()
    family, parent = store.family(FAMILY), store.entry(PARENT)
    designed = verify(store, design(store, choose_target(store, FAMILY).wake, family=FAMILY))
    solved = designed.verification
    assert solved
    before, after = (score_wake(wake, Criteria()) for wake in (parent.wake, solved.wake))
    for key, name in (
        ("inflow_variance_deg2", "inflow variance over 0-80°, deg²"),
        ("axial_range", "axial range at 0.7R"),
    ):
        show(f"Parent: {name}", before[key])
        show(f"Designed, by RANS: {name}", after[key], high=before[key])
    powers = {
        "Parent": _powers(family, parent.hull, parent.wake, parent.factors),
        "Designed": _powers(family, designed.hull, solved.wake, solved.factors),
    }
    reference = powers["Parent"][0]
    show("Parent, bare: brake power, kW", reference)
    for name, (bare, ducted, angle) in powers.items():
        show(f"{name}, bare: power over the bare parent's", bare / reference)
        show(f"{name}, with its {angle:g}° duct: power over the bare parent's", ducted / reference)
    finish()


if __name__ == "__main__":
    main()
