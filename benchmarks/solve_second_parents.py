"""Solves the second parents from which the gap between parents is measured, and ships them."""

import numpy as np

from benchmarks.second_parents import cases, second_parent
from solvers.rans import Problem, RansFailure, solve_hull
from wakedb.entry import FACTORS
from wakedb.forms import parent_family
from wakedb.hydrostatics import hydrostatics
from wakedb.statistics._constraints import position
from wakedb.statistics._second_parents import SecondParents


def main() -> None:
    rows = []
    for donor, host, fuller, higher in cases():
        hull, disc = second_parent(donor, host, fuller=fuller, higher=higher)
        family = parent_family(host)
        problem = Problem(hull=hull, disc=disc, reynolds=family.reynolds, speed_kn=family.speed_kn)
        try:
            solution = solve_hull(problem)
        except RansFailure as failure:
            print(f"{donor} on {host}: {failure}", flush=True)
            continue
        print(f"{donor} on {host}: 1-w {solution.wake.mean_axial:.3f}", flush=True)
        sizes = {
            "lpp": hull.lpp,
            "beam": hull.beam,
            "draught": hull.draught,
            "diameter": disc.diameter,
            "block_coefficient": hydrostatics(hull).block_coefficient,
        }
        place = position(**{name: np.array(size) for name, size in sizes.items()})
        factors = [getattr(solution.factors, name) for name in FACTORS]
        rows.append((donor, host, place, np.append(solution.wake.vector, factors).round(5)))
    donors, hosts, positions, values = map(np.array, zip(*rows, strict=True))
    SecondParents(donor=donors, host=hosts, positions=positions, values=values).save()


if __name__ == "__main__":
    main()
