"""Solves the hull and duct pairs that have no result yet in the duct model's table of RANS runs.

Add a row with a catalogue id, a duct and a role, run this, and then `validate_duct --refit`.
Each pair takes a minute or two. Name ids to solve only those.
"""

import csv
import sys

from benchmarks.duct_pairs import duct_of, pair_rows
from pipelines.solving import solve_duct_in_family
from solvers.duct.calibration import PAIRS_FILE
from wakedb.entry import FACTORS
from wakedb.errors import WakedbError
from wakedb.store import Store


def _solved(store: Store, row: dict[str, str]) -> dict[str, str]:
    entry, duct = store.entry(row["id"]), duct_of(row)
    family = store.family(entry.family)
    solution = solve_duct_in_family(store, family, entry.hull, entry.disc, duct, mesh=row["mesh"])
    changes = {f"delta_{name}": f"{getattr(solution.changes, name)[0]:.5f}" for name in FACTORS}
    return row | changes | {"cells": str(solution.ducted.provenance.details["cells"])}


def main() -> None:
    store = Store()
    for index, row in enumerate(pair_rows()):
        if row["cells"] or (sys.argv[1:] and row["id"] not in sys.argv[1:]):
            continue
        try:
            print(solved := _solved(store, row), flush=True)
        except WakedbError as error:
            print(f"{row['id']}: {error}", flush=True)
            continue
        rows = pair_rows()
        rows[index] = solved
        with PAIRS_FILE.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(solved), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    main()
