"""The hull and duct pairs that RANS has resolved, joined to their catalogue entries."""

import csv

import numpy as np

from solvers.duct import FactorChanges, Loading
from solvers.duct.calibration import PAIRS_FILE, Pair
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.entry import FACTORS
from wakedb.hydrostatics import wetted_area
from wakedb.store import Store


def pair_rows() -> list[dict[str, str]]:
    with PAIRS_FILE.open(newline="") as file:
        return list(csv.DictReader(file))


def duct_of(row: dict[str, str]) -> Duct:
    return Duct(**{name: float(row[name]) for name in DUCT_BOUNDS})


def pair_of(store: Store, row: dict[str, str]) -> Pair:
    entry = store.entry(row["id"])
    loading = Loading.of(
        lpp=entry.hull.lpp,
        wetted_area=wetted_area(entry.hull),
        diameter=entry.disc.diameter,
        speed_kn=float(entry.provenance.details["ship_speed_kn"]),
        model_reynolds=entry.provenance.reynolds,
        **{name: getattr(entry.factors, name) for name in FACTORS},
    )
    changes = FactorChanges(**{name: np.array([float(row[f"delta_{name}"])]) for name in FACTORS})
    return Pair(wake=entry.wake, loading=loading, duct=duct_of(row), changes=changes)


def solved_pairs(store: Store, *roles: str) -> list[Pair]:
    return [pair_of(store, row) for row in pair_rows() if row["cells"] and row["role"] in roles]
