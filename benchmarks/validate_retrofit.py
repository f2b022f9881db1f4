"""The statistics and the statistical duct, against hulls that they have not seen."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.figures import finish, show
from benchmarks.reference_ships import DTC, KCS, KVLCC2, ReferenceShip
from pipelines.retrofit import Objective, RetrofitRequest, retrofit
from pipelines.retrofit._duct import choose_duct, try_duct
from pipelines.retrofit._fit import Room
from pipelines.retrofit._ships import Ships
from wakedb.arrays import Floats, Ints
from wakedb.duct import Duct
from wakedb.errors import InputError
from wakedb.statistics import (
    FACTORS,
    Band,
    Catalogue,
    Constraints,
    Population,
    parent_gap,
    population,
)
from wakedb.store import Store

# Hulls tried in each family.
BAND_TRIALS, STRANGER_TRIALS, DUCT_TRIALS = 60, 15, 15
CLEARLY_NARROWER = 0.75


def _inside(values: Floats, truth: Floats | float) -> float:
    band = Band.of(values)
    return 100 * float(np.mean((band.p05 <= truth) & (truth <= band.p95)))


def _width(values: Floats) -> float:
    band = Band.of(values)
    return float(np.mean(band.p95 - band.p05))


def _reference(catalogue: Catalogue, ship: ReferenceShip) -> None:
    truth = ship.wake()
    constraints = Constraints(
        lpp=ship.lpp,
        beam=ship.beam,
        draught=ship.draught,
        block_coefficient=ship.block_coefficient,
        diameter=ship.disc.diameter,
    )
    for ship_type in (None, ship.ship_type):
        similar = population(catalogue, replace(constraints, ship_type=ship_type))
        name, band = f"{ship.name}, type {ship_type or 'not given'}", Band.of(similar.mean_axial)
        low, high = round(float(band.p05), 3), round(float(band.p95), 3)
        show(f"{name}: RANS 1-w, against the band", truth.mean_axial, low=low, high=high)
        axial = similar.wakes[:, ::3]
        show(f"{name}: axial points inside, %", _inside(axial, truth.vector[::3]), low=75)
        for what, own, whole in (
            ("1-w", similar.mean_axial, catalogue.table.mean_axial),
            ("axial points", axial, catalogue.wakes[:, ::3]),
        ):
            bound = round(CLEARLY_NARROWER * _width(whole), 3)
            show(f"{name}: band width, {what}", _width(own), high=bound)


def _sample(catalogue: Catalogue, count: int) -> Ints:
    random, families = np.random.default_rng(4), catalogue.table.family
    rows = (np.flatnonzero(families == family) for family in sorted(set(families)))
    return np.concatenate([random.permutation(each)[:count] for each in rows])


def _particulars(catalogue: Catalogue, row: int) -> dict[str, float]:
    names = ("lpp", "beam", "draught", "diameter")
    return {name: float(getattr(catalogue.table, name)[row]) for name in names}


def _covered(catalogue: Catalogue, row: int, others: Catalogue, *, gap: bool) -> list[float]:
    table = catalogue.table
    constraints = replace(
        Constraints(block_coefficient=float(table.block_coefficient[row])),
        **_particulars(catalogue, row),  # type: ignore[arg-type]
    )
    similar = population(others, constraints, other_parent=gap)
    factors = [_inside(similar.factors[name], getattr(table, name)[row]) for name in FACTORS]
    return [
        _inside(similar.mean_axial, table.mean_axial[row]),
        _inside(similar.wakes[:, ::3], catalogue.wakes[row, ::3]),
        float(np.mean(factors)),
    ]


def _show_cover(title: str, rows: list[list[float]], **bounds: float) -> None:
    for name, value in zip(("1-w", "axial points", "factors"), np.mean(rows, axis=0), strict=True):
        show(f"{title}, {len(rows)} hulls: {name} inside, %", value, **bounds)


def _leave_one_out(catalogue: Catalogue) -> None:
    """A hull left out still has its parent here, so the band to judge is the one with no gap."""
    same, other = [], []
    for row in _sample(catalogue, BAND_TRIALS):
        others = catalogue.where(np.arange(len(catalogue.table)) != row)
        same.append(_covered(catalogue, row, others, gap=False))
        other.append(_covered(catalogue, row, others, gap=True))
    _show_cover("Left out, same parent", same, low=85, high=95)
    _show_cover("Left out, with the gap", other, low=85)


def _leave_family_out(catalogue: Catalogue) -> None:
    """The gap and the trends come from the other families, and most hulls lie outside those."""
    families = catalogue.table.family
    others = {family: catalogue.where(families != family) for family in set(families)}
    rows = []
    for row in _sample(catalogue, STRANGER_TRIALS) if len(others) > 1 else ():
        with suppress(InputError):
            rows.append(_covered(catalogue, row, others[families[row]], gap=True))
    if rows:
        _show_cover("Its whole family left out", rows)


def _known_hull(catalogue: Catalogue, row: int, like: Population) -> Population:
    table, twice = catalogue.table, [row, row]
    return replace(
        like,
        hulls=table.where(np.arange(len(table)) == row),
        weights=np.ones(1),
        wakes=catalogue.wakes[twice],
        factors={name: getattr(table, name)[twice] for name in FACTORS},
        reynolds=table.reynolds[twice],
    )


def _duct_savings(store: Store, catalogue: Catalogue, row: int) -> list[float]:
    """On the hull itself: its own best duct, the statistical one, and two with a fixed angle.

    The first two are not fitted, and save nothing, where they are expected to lose.
    """
    table = catalogue.table
    request = RetrofitRequest(
        **_particulars(catalogue, row),  # type: ignore[arg-type]
        cb=float(table.block_coefficient[row]),
        speed_kn=store.family(table.family[row]).speed_kn or 0,
    )
    result = retrofit(store, request, catalogue=catalogue.where(np.arange(len(table)) != row))
    known = _known_hull(catalogue, row, result.population)
    ships = replace(Ships.of(request, known), luck=np.zeros(2))
    room = Room.of(store, known, greatest_radius=table.shaft_height[row] / table.diameter[row])
    tailored = choose_duct(ships, result._present, fits=room.fits, objective=Objective.EXPECTED)
    fixed = (replace(each, opening_angle_deg=6) for each in (result.duct, Duct(diameter_ratio=0.7)))
    ducts = (tailored, result.duct, *fixed)
    savings = [100 * float(try_duct(ships, result._present, duct).saving[0]) for duct in ducts]
    statistical = savings[1] if result.duct_saving.mean() > 0 else 0.0
    return [max(0, *savings[:2]), statistical, *savings[2:], 100 * room.fits(result.duct)]


def _ducts(store: Store, catalogue: Catalogue) -> None:
    rows = _sample(catalogue, DUCT_TRIALS)
    savings = np.array([_duct_savings(store, catalogue, row) for row in rows])
    names = ("tailored", "statistical", "the same at 6°", "0.7 D at 6°")
    families = catalogue.table.family[rows]
    for family in sorted(set(families)):
        means = savings[families == family].mean(axis=0)
        listed = ", ".join(f"{name} {mean:.2f}" for name, mean in zip(names, means, strict=False))
        print(f"Duct saving on {family} hulls, %: {listed}")
    means = savings.mean(axis=0)
    for name, mean in zip(names, means, strict=False):
        show(f"Duct on {len(rows)} hulls left out, {name}: mean saving, %", mean)
    show("Statistical duct over tailored, %", 100 * means[1] / means[0], low=80)
    show("Hulls on which the statistical duct fits, %", means[4])


def main() -> None:
    with TemporaryDirectory() as folder:
        store = Store(Path(folder))
        catalogue = Catalogue.of(store)
        show("Hulls in the catalogue", len(catalogue.table))
        for kind, strangeness in (("within a type", 0), ("between types", 1)):
            gap = vars(parent_gap(catalogue, strangeness=strangeness)).copy()
            del gap["pairs"]
            for name, value in gap.items():
                show(f"Gap {kind}: {name}", value)
        _leave_one_out(catalogue)
        _leave_family_out(catalogue)
        _ducts(store, catalogue)
        show("Whole catalogue: band width, 1-w", _width(catalogue.table.mean_axial))
        show("Whole catalogue: band width, axial points", _width(catalogue.wakes[:, ::3]))
        for ship in (KVLCC2, KCS, DTC):
            _reference(catalogue, ship)
    finish()


if __name__ == "__main__":
    main()
