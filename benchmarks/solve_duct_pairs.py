"""Solves the hull and duct pairs that have no result yet in the duct model's table of RANS runs.

Add a row with a catalogue id, a duct and a role, run this, and then `validate_duct --refit`.
Each pair takes two to three minutes. Name ids to solve only those.
"""

import csv
import sys

from pipelines.solving import solve_duct_in_family
from solvers.duct.calibration import PAIRS_FILE
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.errors import WakedbError
from wakedb.store import Store

_FACTORS = ("form_factor", "one_minus_t", "one_minus_wt")


def _rows() -> list[dict[str, str]]:
    with PAIRS_FILE.open(newline="") as file:
        return list(csv.DictReader(file))


def _solved(store: Store, row: dict[str, str]) -> dict[str, str]:
    entry, duct = store.entry(row["id"]), Duct(**{name: float(row[name]) for name in DUCT_BOUNDS})
    family = store.family(entry.family)
    solution = solve_duct_in_family(store, family, entry.hull, entry.disc, duct, mesh=row["mesh"])
    changes = {f"delta_{name}": f"{getattr(solution.changes, name)[0]:.5f}" for name in _FACTORS}
    return row | changes | {"cells": str(solution.ducted.provenance.details["cells"])}


def main() -> None:
    store = Store()
    for index, row in enumerate(_rows()):
        if row["cells"] or (sys.argv[1:] and row["id"] not in sys.argv[1:]):
            continue
        try:
            print(solved := _solved(store, row), flush=True)
        except WakedbError as error:
            print(f"{row['id']}: {error}", flush=True)
            continue
        rows = _rows()
        rows[index] = solved
        with PAIRS_FILE.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(solved), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    main()
