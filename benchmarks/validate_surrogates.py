"""The surrogates' errors and intervals on held-out catalogue hulls, and the promotion rule."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.figures import finish, show
from models.surrogate import FACTORS, LEAST_HULLS, Samples, Surrogate
from models.surrogate._model import Calibration
from models.surrogate._process import Process
from models.surrogate._samples import FOLDS
from models.surrogate._tuning import tune
from models.surrogate.fitting import calibrate, fit_surrogate
from models.surrogate.scoring import HeldOut, baseline_errors, hold_out, rms
from pipelines.training import champion, train
from pipelines.training._gathering import gather
from wakedb.arrays import Mask
from wakedb.store import Store

_CURVE = (30, 60, 120)
# Fewer hulls than this give an error that is mostly chance, and a share of them even more so.
_LEAST_FOR_AN_ERROR = 10
_LEAST_FOR_A_SHARE = 100


def _coverage(name: str, held: HeldOut, calibrations: list[Calibration], rows: Mask) -> None:
    """Each fold is tested against intervals calibrated on the other four."""
    shares: dict[str, list[float]] = {}
    for fold, calibration in enumerate(calibrations):
        tested = rows & (held.samples.folds == fold)
        for key, share in held.coverage(calibration, tested).items():
            shares.setdefault(key, []).extend([share] * tested.sum())
    for key, each in shares.items():
        # A hull gives hundreds of a wake's numbers, but only one of each of the others.
        bounded = key in ("axial", "wake") or rows.sum() >= _LEAST_FOR_A_SHARE
        bounds = {"low": 85, "high": 95} if bounded else {}
        show(f"{name}: 90% intervals cover, {key}, %", 100 * float(np.mean(each)), **bounds)


def _one_out(name: str, surrogate: Surrogate, rows: Mask) -> None:
    """Nearer to the surrogate in use: only the hyper-parameters lack the hull's whole fold."""
    samples, misses, warned = surrogate.samples, [], []
    for row in np.flatnonzero(rows):
        blind = surrogate.without([samples.ids[row]])
        assert blind
        prediction = blind.predict_described(samples.features[row])
        misses.append(prediction.wake.vector[::3] - samples.wakes[row, ::3])
        warned.append(bool(prediction.warnings))
    show(f"{name}: axial RMSE, one hull left out", rms(np.array(misses)))
    show(f"{name}: warned of as unlike the rest, %", 100 * float(np.mean(warned)))


def _errors(name: str, held: HeldOut, rows: Mask, *, bound: float | None) -> None:
    errors = held.errors(rows)
    show(f"{name}: axial RMSE", errors["axial"], high=bound)
    for baseline, error in baseline_errors(held.samples, rows).items():
        show(f"{name}: axial RMSE, {baseline} baseline", error)
    by_hull = np.sqrt(np.mean(held.residuals["wake"][rows, ::3] ** 2, axis=1))
    show(f"{name}: axial RMSE, median hull", float(np.median(by_hull)))
    show(f"{name}: axial RMSE, worst ({held.samples.ids[rows][by_hull.argmax()]})", by_hull.max())
    for key in ("wake", *FACTORS):
        show(f"{name}: RMSE, {key}", errors[key])


def _learning_curve(name: str, samples: Samples) -> None:
    """Stern variants alone, always tested on the first fold."""
    test, pool = samples.where(samples.folds == 0), samples.where(samples.folds != 0)
    sizes = [count for count in _CURVE if count < 0.85 * len(pool)]
    for count in (*sizes, len(pool)):
        learned = pool.first(count)
        values, _ = Process.condition(tune(learned), learned, "wake").predict(test.features)
        show(f"{name}: axial RMSE from {count} sterns", rms((values - test.wakes)[:, ::3]))


def _current(store: Store, name: str) -> Surrogate:
    """The shipped surrogate, or a new one if shards have come since it was tuned."""
    found, ids = champion(store, name), store.ids(name)
    if found and set(found.surrogate.tuned_on) == set(ids):
        return found.surrogate
    print(f"{name}: the shipped surrogate is older than the catalogue, so one is trained")
    gathered = gather(store, ids)
    return fit_surrogate(gathered.samples, origin=gathered.origins[0])[0]


def _family(store: Store, name: str) -> None:
    if (hulls := len(store.ids(name))) < LEAST_HULLS:
        print(f"{name}: {hulls} hulls are too few for a surrogate")
        return
    surrogate, family, table = _current(store, name), store.family(name), store.table(name)
    samples = surrogate.samples
    held = hold_out(surrogate.tunings, samples, samples)
    calibrations = [calibrate(held, surrogate.tunings, samples.folds != f) for f in range(FOLDS)]
    sizes = np.column_stack([table.beam, table.draught, table.diameter])
    parents = [family.parent.beam, family.parent.draught, family.disc.diameter]
    alike = np.isclose(sizes, parents, rtol=0.002).all(axis=1)
    sterns = np.isin(samples.ids, table.id[alike].astype(str))
    for kind, among, bound in (("sterns", sterns, 0.005), ("other particulars", ~sterns, None)):
        rows, title = among & samples.scored(), f"{name}, {kind}"
        show(f"{title}: hulls", rows.sum())
        if rows.sum() >= _LEAST_FOR_AN_ERROR:
            _errors(title, held, rows, bound=bound)
            _one_out(title, surrogate, rows)
            _coverage(title, held, calibrations, rows)
    if sterns.sum() >= LEAST_HULLS:
        _learning_curve(name, samples.where(sterns))


def _retraining(catalogue: Store, home: Path) -> None:
    """Three MLflow runs: 50 hulls, 100 hulls, and five more with each other's wakes."""
    entries = [catalogue.entry(id_) for id_ in catalogue.ids("tanker")[:105]]
    wrong = [replace(each, wake=entries[100:][n - 1].wake) for n, each in enumerate(entries[100:])]
    store, runs = Store(home, load_catalogue=False), []
    for added in (entries[:50], entries[50:100], wrong):
        store.add(added, families=[catalogue.family("tanker")])
        runs.append(run := train(store, "tanker"))
        show(f"MLflow run {len(runs)}, {run.hulls} hulls: held-out axial RMSE", run.axial_rmse)
    before = runs[1].metrics["champion_axial_rmse"]
    show("Run 2 over run 1, on the same held-out hulls", runs[1].axial_rmse / before, high=1)
    show("Run 2 is promoted", runs[1].promoted, low=1)
    show("Run 3, with corrupted entries, is promoted", runs[2].promoted, high=0)
    show("Corrupted entries that it names, of 5", len(runs[2].suspects))


def main() -> None:
    for name in ("MLFLOW_TRACKING_URI", "MLFLOW_REGISTRY_URI"):
        os.environ.pop(name, None)  # These runs do not belong on the user's server.
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder) / "catalogue")
        for family in store.families():
            _family(store, family.name)
        _retraining(store, Path(folder) / "retrained")
    finish()


if __name__ == "__main__":
    main()
