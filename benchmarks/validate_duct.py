"""The fast duct model against resolved RANS, on pairs kept out of its fit.

`--refit` also writes the calibration that ships, from the `fit` and `check` pairs together.
"""

import sys

import numpy as np
from scipy.stats import spearmanr

from benchmarks.duct_pairs import pair_of, pair_rows, solved_pairs
from benchmarks.figures import finish, show
from solvers.duct.calibration import Calibration, Pair
from wakedb.store import Store


def _saving_pct(pair: Pair, effects: np.ndarray) -> float:
    return 100 * float(pair.loading.saving(pair.loading.changes(effects))[0])


def _blind_checks(store: Store) -> None:
    correction = Calibration.fitted(solved_pairs(store, "fit")).correction
    print("hull, nominal 1-w, duct; saving in % by RANS and by the fast model, with its error")
    savings = []
    for row in (row for row in pair_rows() if row["cells"] and row["role"] == "check"):
        pair = pair_of(store, row)
        effects, errors = correction.predict(pair.terms)
        savings.append((100 * pair.saving, _saving_pct(pair, effects)))
        print(
            f"{row['id']:<16}{pair.wake.mean_axial:6.3f}",
            *(f"{size:5g}" for size in vars(pair.duct).values()),
            *(f"{saving:+6.1f}" for saving in savings[-1]),
            f"{100 * pair.loading.saving_error(effects, errors)[0]:5.1f}",
        )
    show("Pairs kept out of the fit", len(savings), low=6)
    if savings:
        solved, fast = np.transpose(savings)
        show("Their greatest miss, points of power", np.abs(fast - solved).max(), high=1.5)
        show("Their rank correlation", spearmanr(solved, fast).statistic, low=0.999)


def _left_out(pairs: list[Pair], calibration: Calibration) -> None:
    effects, errors = calibration.correction.left_out()
    solved = np.array([100 * pair.saving for pair in pairs])
    misses = [_saving_pct(pair, effects[[row]]) for row, pair in enumerate(pairs)] - solved
    stated = [
        100 * pair.loading.saving_error(effects[[row]], errors[:, [row]])[0]
        for row, pair in enumerate(pairs)
    ]
    show(f"Each of {len(pairs)} pairs left out: error, points", np.sqrt(np.mean(misses**2)))
    show("  greatest miss, points", np.abs(misses).max())
    show("  within 1.5 points, %", 100 * np.mean(np.abs(misses) <= 1.5))
    show("  within 1.645 stated errors, %", 100 * np.mean(np.abs(misses / stated) <= 1.645))
    show("  rank correlation", spearmanr(solved, solved + misses).statistic)
    show("  least saving by RANS, %", solved.min())
    show("  greatest, %", solved.max())


def _mesh(store: Store) -> None:
    """A `mesh` row repeats another on a finer mesh."""
    rows = [(row, pair_of(store, row)) for row in pair_rows() if row["cells"]]
    for id_, duct in ((row["id"], pair.duct) for row, pair in rows if row["role"] == "mesh"):
        for row, pair in rows:
            if (row["id"], pair.duct) == (id_, duct):
                show(f"{id_}, {row['mesh']} mesh of {row['cells']}: saving, %", 100 * pair.saving)


def main() -> None:
    store = Store()
    _blind_checks(store)
    pairs = solved_pairs(store, "fit", "check")
    calibration = Calibration.fitted(pairs)
    _left_out(pairs, calibration)
    _mesh(store)
    if "--refit" in sys.argv[1:]:
        calibration.save()
    finish()


if __name__ == "__main__":
    main()
