"""How well a surrogate predicts hulls that it has not seen, beside simple baselines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import RidgeCV
from sklearn.neighbors import KNeighborsRegressor

from models.surrogate._model import Calibration
from models.surrogate._process import Process, Tuning
from models.surrogate._samples import FOLDS, TARGETS, Samples
from wakedb.arrays import Floats, Mask
from wakedb.entry import FACTORS
from wakedb.wake import SIZE, Wake

__all__ = ["HeldOut", "baseline_errors", "hold_out", "rms"]


def rms(values: Floats) -> float:
    """Over the numbers that are known; NaN if there is none."""
    known = values[~np.isnan(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else np.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class HeldOut:
    """By target, each sample's predicted less true values, and the relative deviation expected."""

    samples: Samples
    residuals: dict[str, Floats]
    deviations: dict[str, Floats]

    def errors(self, among: Mask | bool = True) -> dict[str, float]:
        """Root mean squares over the samples of the predicted origin; NaN where none has it."""
        rows = (self.samples.origins == 0) & among
        wake = self.residuals["wake"][rows]
        factors = {name: rms(self.residuals[name][rows]) for name in FACTORS}
        return {"axial": rms(wake[:, ::3]), "wake": rms(wake), **factors}

    def relative(self) -> Floats:
        """Residuals over deviations, in the columns of `Calibration.widths`."""
        parts = [self.residuals[name] / self.deviations[name][:, None] for name in TARGETS]
        means = [
            np.nan if np.isnan(row[0]) else Wake.from_vector(row).mean_axial for row in parts[0]
        ]
        return np.column_stack([parts[0], means, *parts[1:]])[self.samples.origins == 0]

    def coverage(self, calibration: Calibration, among: Mask | bool = True) -> dict[str, float]:
        """The share of true values inside the 90% intervals."""
        own = self.samples.origins == 0
        sisters = self.samples.sisters[own, None]
        widths = np.where(sisters, calibration.sister_widths, calibration.widths)
        shares = (np.abs(self.relative()) / widths)[(own & among)[own]]
        columns = {"axial": shares[:, :SIZE:3], "wake": shares[:, :SIZE]}
        columns |= dict(zip(("mean_axial", *FACTORS), shares[:, SIZE:].T, strict=True))
        known = {name: values[~np.isnan(values)] for name, values in columns.items()}
        return {name: float(np.mean(each <= 1)) for name, each in known.items() if each.size}


def hold_out(tunings: Sequence[Tuning], learned: Samples, tested: Samples) -> HeldOut:
    """Predict each fold of `tested` from the tuning and the `learned` samples of the others."""
    residuals = {name: np.full(tested.values(name).shape, np.nan) for name in TARGETS}
    deviations = {name: np.full(len(tested), np.nan) for name in TARGETS}
    for fold in range(FOLDS):
        others = learned.where(learned.folds != fold)
        for name in TARGETS:
            rows = (tested.folds == fold) & tested.known(name)
            if rows.any() and others.scored(name).any():
                process = Process.condition(tunings[fold], others, name)
                values, variances = process.predict(tested.features[rows])
                residuals[name][rows] = values - tested.values(name)[rows]
                deviations[name][rows] = np.sqrt(variances)
    return HeldOut(samples=tested, residuals=residuals, deviations=deviations)


def baseline_errors(samples: Samples, among: Mask | bool = True) -> dict[str, float]:
    """Axial errors on the same folds of the nearest hull's wake and of ridge regression."""
    counted = (samples.scored() & among)[samples.scored()]
    samples = samples.where(samples.scored())
    features, axial, errors = samples.features, samples.wakes[:, ::3], {}
    regressors = {"nearest": KNeighborsRegressor(1), "linear": RidgeCV(np.logspace(-6, 1, 8))}
    for name, regressor in regressors.items():
        residuals = np.empty_like(axial)
        for fold in np.unique(samples.folds):
            rows = samples.folds == fold
            regressor.fit(features[~rows], axial[~rows])
            residuals[rows] = regressor.predict(features[rows]) - axial[rows]
        errors[name] = rms(residuals[counted])
    return errors
