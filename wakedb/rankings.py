"""The optimal-wake databases: every hull scored for a duct and for a propeller.

Scores are kept in the `wake_scores` table, a set for each radius and sector that has been asked
for. Entries that lack theirs are scored on the next look, so the table follows the database.
Predicted savings are kept likewise in `duct_savings`, with the key of the model that gave them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError
from wakedb.store import Store
from wakedb.wake import RADII, SIZE, Wake
from wakedb.wake_metrics import axial_range, duct_inflow, harmonics

__all__ = ["Criteria", "Scores", "duct_savings", "pareto_set", "score_wake", "wake_scores"]

_BLADES = range(2, 10)
_BATCH = 2000


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The defaults are those of Japanese patent 7178077, ¶0056.

    With `blades`, a propeller's wake is judged by the harmonics that shake its shaft, and
    otherwise by the range of axial velocity. With `duct_by_saving`, a duct's is judged by the
    predicted saving, and otherwise by the variance of inflow angle.
    """

    duct_radius: float = 0.7
    sector_deg: tuple[float, float] = (0.0, 80.0)
    propeller_radius: float = 0.7
    blades: int | None = None
    duct_by_saving: bool = False

    def __post_init__(self) -> None:
        if self.blades is not None and self.blades not in _BLADES:
            raise InputError(f"Give {_BLADES[0]} to {_BLADES[-1]} blades, not {self.blades}.")
        # The metrics refuse a radius or sector that is off the grid.
        _score(Wake.from_vector(np.ones(SIZE)), self)

    @property
    def _key(self) -> list[float]:
        return [self.duct_radius, *self.sector_deg, self.propeller_radius]


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores:
    """One item an entry; NaN where its wake lacks the numbers. Lower is better but for the mean.

    `blade_harmonics` joins the axial harmonics of orders Z-1, Z and Z+1, which give the shaft its
    blade-rate thrust, side force and bending, as a root sum of squares. `duct_saving_pct`, where
    higher is better, is at the hull's own best `duct_opening_deg`.
    """

    ids: list[str]
    inflow_mean_deg: Floats
    inflow_range_deg: Floats
    inflow_variance_deg2: Floats
    axial_range: Floats
    blade_harmonics: Floats | None
    duct_saving_pct: Floats | None = None
    duct_opening_deg: Floats | None = None
    duct_by_saving: bool = False

    @property
    def for_duct(self) -> Floats:
        if self.duct_by_saving and self.duct_saving_pct is not None:
            return -self.duct_saving_pct
        return self.inflow_variance_deg2

    @property
    def for_propeller(self) -> Floats:
        return self.axial_range if self.blade_harmonics is None else self.blade_harmonics

    def of(self, index: int) -> dict[str, float]:
        columns = {field.name: getattr(self, field.name) for field in fields(self)[1:-1]}
        return {name: float(each[index]) for name, each in columns.items() if each is not None}


def _score(wake: Wake, criteria: Criteria) -> list[float]:
    """The four figures, then the amplitudes of the axial harmonics from order 0."""
    inflow = duct_inflow(wake, radius=criteria.duct_radius, sector_deg=criteria.sector_deg)
    radius = criteria.propeller_radius
    spread = axial_range(wake, radius=radius)
    amplitudes = harmonics(wake, highest_order=_BLADES[-1] + 1).amplitude[..., 0]
    at_radius = [float(np.interp(radius, RADII, order)) for order in amplitudes.T]
    return [inflow.mean_deg, inflow.range_deg, inflow.variance_deg2, spread, *at_radius]


def _scores(ids: Sequence[str], rows: Floats, blades: int | None) -> Scores:
    mean, spread, variance, axial = rows[:, :4].T
    orders = rows[:, 4:][:, blades - 1 : blades + 2] if blades else None
    return Scores(
        ids=list(ids),
        inflow_mean_deg=mean,
        inflow_range_deg=spread,
        inflow_variance_deg2=variance,
        axial_range=axial,
        blade_harmonics=None if orders is None else np.linalg.norm(orders, axis=1),
    )


def score_wake(wake: Wake, criteria: Criteria) -> dict[str, float]:
    """The same figures for a wake that is not stored."""
    return _scores([""], np.array([_score(wake, criteria)]), criteria.blades).of(0)


def _stored(store: Store, criteria: Criteria) -> dict[str, list[float]]:
    query = """
        SELECT id, [inflow_mean_deg, inflow_range_deg, inflow_variance_deg2, axial_range]
            || axial_harmonics
        FROM wake_scores
        WHERE [duct_radius, sector_start_deg, sector_end_deg, propeller_radius] = ?::DOUBLE[]"""
    with store.reading() as connection:
        return dict(connection.execute(query, [criteria._key]).fetchall())


def _keep(store: Store, criteria: Criteria, rows: dict[str, list[float]]) -> None:
    query = """
        INSERT OR IGNORE INTO wake_scores
        SELECT id, ?, ?, ?, ?, row[1], row[2], row[3], row[4], row[5:]
        FROM (SELECT unnest(?) AS id, unnest(?::DOUBLE[][]) AS row)"""
    with store.writing() as connection:
        connection.execute(query, [*criteria._key, list(rows), list(rows.values())])


def wake_scores(store: Store, ids: Sequence[str], criteria: Criteria) -> Scores:
    known = _stored(store, criteria)
    missing = [id_ for id_ in ids if id_ not in known]
    for start in range(0, len(missing), _BATCH):
        batch = missing[start : start + _BATCH]
        wakes = map(Wake.from_vector, store.wakes(batch))
        rows = {id_: _score(wake, criteria) for id_, wake in zip(batch, wakes, strict=True)}
        _keep(store, criteria, rows)
        known |= rows
    table = np.array([known[id_] for id_ in ids], dtype=float).reshape(len(ids), -1)
    return _scores(ids, table, criteria.blades)


def duct_savings(
    store: Store,
    ids: Sequence[str],
    *,
    diameter_ratio: float,
    model: str,
    predict: Callable[[Sequence[str]], Floats],
) -> Floats:
    """A row an entry: the saving as a fraction, and the opening angle that gives it; or NaN.

    `predict` gives such rows, and is asked only for entries that this `model` has not yet seen.
    """
    query = """
        SELECT id, [saving, opening_angle_deg] FROM duct_savings JOIN entries USING (id, content)
        WHERE diameter_ratio = ? AND model = ?"""
    insert = """
        INSERT OR REPLACE INTO duct_savings
        SELECT id, ?, ?, content, row[1], row[2]
        FROM (SELECT unnest(?) AS id, unnest(?::DOUBLE[][]) AS row) JOIN entries USING (id)"""
    with store.reading() as connection:
        known = dict(connection.execute(query, [diameter_ratio, model]).fetchall())
    missing = [id_ for id_ in ids if id_ not in known]
    for start in range(0, len(missing), _BATCH):
        batch = missing[start : start + _BATCH]
        rows = predict(batch).tolist()
        with store.writing() as connection:
            connection.execute("DELETE FROM duct_savings WHERE model != ?", [model])
            connection.execute(insert, [diameter_ratio, model, batch, rows])
        known |= zip(batch, rows, strict=True)
    return np.array([known[id_] for id_ in ids], dtype=float).reshape(len(ids), 2)


def pareto_set(first: Floats, second: Floats) -> Mask:
    """The items that no other beats on one score without losing on the other. NaN never counts."""
    chosen, least = np.zeros(len(first), dtype=bool), (np.inf, np.inf)
    for index in np.lexsort((second, first)):
        here = (first[index], second[index])
        if np.isfinite(here).all() and (here[1] < least[1] or here == least):
            chosen[index], least = True, here
    return chosen
