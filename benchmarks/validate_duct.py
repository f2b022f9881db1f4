"""The fast duct model against resolved RANS, on pairs kept out of its fit.

`--refit` also writes the calibration that ships, from the `fit` and `check` pairs together.
"""

import sys

import numpy as np
from scipy.stats import spearmanr

from benchmarks.duct_pairs import pair_of, pair_rows, solved_pairs
from benchmarks.figures import finish, show
from solvers.duct.calibration import Calibration, Weights
from wakedb.store import Store


def main() -> None:
    store = Store()
    weights = Weights.fitted(solved_pairs(store, "fit"))
    print("hull, role, mesh, nominal 1-w, duct; saving in % by RANS and by the fast model")
    for row in (row for row in pair_rows() if row["cells"]):
        pair = pair_of(store, row)
        print(
            f"{row['id']:<16}{row['role']:<7}{row['mesh']:<9}{pair.wake.mean_axial:6.3f}",
            *(f"{size:5g}" for size in vars(pair.duct).values()),
            f"{100 * pair.saving:+6.1f} {100 * weights.saving(pair):+6.1f}",
        )
    checks = solved_pairs(store, "check")
    solved, fast = 100 * np.array([[pair.saving, weights.saving(pair)] for pair in checks]).T
    show("Pairs kept out of the fit", len(checks), low=6)
    show("Their greatest miss, points of power", np.abs(fast - solved).max(), high=1.5)
    show("Their rank correlation", spearmanr(solved, fast).statistic, low=0.999)
    calibration = Calibration.fitted(solved_pairs(store, "fit", "check"))
    show("Leave-one-out error over all pairs, points", 100 * calibration.saving_error)
    if "--refit" in sys.argv[1:]:
        calibration.save()
    finish()


if __name__ == "__main__":
    main()
