"""The saving that the fast duct model predicts for each stored hull, at its own best angle."""

import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

import solvers.duct
import solvers.friction
import wakedb.duct
from solvers.duct import Loading, duct_effects
from solvers.friction import typical_speed_kn
from wakedb.arrays import Floats
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.entry import GREATEST_MODEL_REYNOLDS
from wakedb.hydrostatics import wetted_area
from wakedb.rankings import duct_savings
from wakedb.store import Store, Table

__all__ = ["duct_warnings", "predicted_savings"]

_ANGLE_STEP_DEG = 2.0


@cache
def _model_key() -> str:
    """A hash of all the code and data behind a saving, so that no edit can leave one stale."""
    package = Path(solvers.duct.__file__).parent
    files = [each for each in sorted(package.rglob("*")) if "__pycache__" not in each.parts]
    files += map(Path, (wakedb.duct.__file__, solvers.friction.__file__, __file__))
    digest = hashlib.sha256(wakedb.__version__.encode())
    for file in filter(Path.is_file, files):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:32]


def predicted_savings(store: Store, ids: Sequence[str], *, diameter_ratio: float) -> Floats:
    """A row an entry: the fraction saved, and the opening angle. The chord is `Duct`'s default.

    NaN for an entry without a complete model wake and its factors, and for a size no duct has.
    """
    low, high = DUCT_BOUNDS["diameter_ratio"]
    if not low <= diameter_ratio <= high:
        return np.full((len(ids), 2), np.nan)
    return duct_savings(
        store,
        ids,
        diameter_ratio=diameter_ratio,
        model=_model_key(),
        predict=lambda batch: _predict(store, batch, diameter_ratio),
    )


def duct_warnings(
    store: Store, id: str, *, diameter_ratio: float, opening_angle_deg: float
) -> tuple[str, ...]:
    """Where a row of `predicted_savings` lies outside the model's calibration."""
    if np.isnan(opening_angle_deg):
        return ()
    duct = Duct(diameter_ratio=diameter_ratio, opening_angle_deg=opening_angle_deg)
    return duct_effects(store.wakes([id]), duct, _loading(store, _usable(store, [id]))).warnings


def _usable(store: Store, ids: Sequence[str]) -> Table:
    table, wanted = store.table(), set(ids)
    known = np.isfinite(table.form_factor + table.one_minus_t + table.one_minus_wt)
    asked = np.array([id_ in wanted for id_ in table.id])
    return table.where(asked & known & table.complete & (table.reynolds <= GREATEST_MODEL_REYNOLDS))


def _loading(store: Store, table: Table) -> Loading:
    speeds = {family.name: family.speed_kn for family in store.families()}
    hulls = zip(table.family, table.lpp, table.block_coefficient, strict=True)
    return Loading.of(
        lpp=table.lpp,
        wetted_area=[wetted_area(hull) for hull in store.hulls(table.id)],
        diameter=table.diameter,
        speed_kn=[speeds[family] or typical_speed_kn(lpp, block) for family, lpp, block in hulls],
        model_reynolds=table.reynolds,
        form_factor=table.form_factor,
        one_minus_t=table.one_minus_t,
        one_minus_wt=table.one_minus_wt,
    )


def _predict(store: Store, ids: Sequence[str], diameter_ratio: float) -> Floats:
    """Among the angles for which the model has the fewest warnings."""
    table, rows = _usable(store, ids), dict.fromkeys(ids, (np.nan, np.nan))
    if len(table):
        low, high = DUCT_BOUNDS["opening_angle_deg"]
        angles = np.arange(np.ceil(low / _ANGLE_STEP_DEG) * _ANGLE_STEP_DEG, high, _ANGLE_STEP_DEG)
        wakes, loading = store.wakes(table.id), _loading(store, table)
        ducts = (Duct(diameter_ratio=diameter_ratio, opening_angle_deg=each) for each in angles)
        effects = [duct_effects(wakes, duct, loading) for duct in ducts]
        doubts = np.array([len(each.warnings) for each in effects])
        calibrated = doubts == doubts.min()
        savings = np.array([each.saving for each in effects])[calibrated]
        best = zip(savings.max(axis=0), angles[calibrated][savings.argmax(axis=0)], strict=True)
        rows |= zip(table.id, best, strict=True)
    return np.array(list(rows.values()))
