"""Trains a surrogate and calibrates its intervals on held-out hulls."""

from collections.abc import Callable, Sequence

import numpy as np
from sklearn.neighbors import NearestNeighbors

from models.surrogate._model import LEAST_HULLS, Calibration, Surrogate
from models.surrogate._process import Tuning
from models.surrogate._samples import FOLDS, Samples
from models.surrogate._tuning import SETTINGS, tune
from models.surrogate.scoring import HeldOut, hold_out
from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError
from wakedb.wake import SIZE

__all__ = ["SETTINGS", "calibrate", "fit_surrogate"]

_COVERAGE = 0.9
_LEAST_FOR_A_FACTOR = 20
# A wake gives hundreds of numbers, so fewer hulls will do.
_LEAST_FOR_A_WAKE = 10
# Wakes are stored to 1e-5; a number that never varies still gets that much room.
_LEAST_ERROR = 1e-5
_DISTANCE_MARGIN = 1.25


def fit_surrogate(
    samples: Samples, *, origin: str, progress: Callable[[str], None] = lambda message: None
) -> tuple[Surrogate, HeldOut]:
    """The surrogate, and how it predicts each fold when trained on the others alone."""
    scored = samples.scored()
    if scored.sum() < LEAST_HULLS or len(set(samples.folds[scored])) < 3:
        raise InputError(
            f"A surrogate needs {LEAST_HULLS} hulls with whole wakes of one origin, and there are "
            f"{scored.sum()}. Add some with `wakedb generate` or `wakedb add`."
        )
    tunings = []
    for fold in range(FOLDS + 1):
        progress(f"fit {fold + 1} of {FOLDS + 1}")
        tunings.append(tune(samples.where(samples.folds != fold)))
    held = hold_out(tunings, samples, samples)
    surrogate = Surrogate(
        origin=origin,
        samples=samples,
        tunings=tuple(tunings),
        tuned_on=samples.ids,
        calibration=calibrate(held, tunings),
    )
    return surrogate, held


def calibrate(held: HeldOut, tunings: Sequence[Tuning], among: Mask | bool = True) -> Calibration:
    """The errors and intervals come from the hulls `among` those held out."""
    own = held.samples.origins == 0
    counted = (own & among)[own]
    relative, sisters = held.relative()[counted], held.samples.sisters[own][counted]
    errors = np.maximum(np.sqrt(np.nanmean(relative[:, :SIZE] ** 2, axis=0)), _LEAST_ERROR)
    pooled = _widths(relative, errors)

    def widths_of(rows: Mask) -> Floats:
        """A kind of hull that is too rare to calibrate on takes the widths of all."""
        found = _widths(relative[rows], errors)
        return np.where(np.isnan(found), pooled, found)

    whole = held.samples.known("wake")
    samples, close = held.samples.where(whole), held.samples.sisters[whole]
    distances = NearestNeighbors(n_neighbors=1).fit(samples.features).kneighbors()[0]
    unexplained = [
        tunings[fold].unexplained(samples.features[samples.folds == fold]) for fold in range(FOLDS)
    ]
    return Calibration(
        errors=errors,
        widths=widths_of(~sisters),
        sister_widths=widths_of(sisters),
        usual_distance=_usual(distances),
        sister_distance=_usual(distances[close] if close.any() else distances),
        usual_deviation=_usual(held.deviations["wake"][whole]),
        usual_unexplained=_usual(np.concatenate(unexplained)),
    )


def _widths(relative: Floats, errors: Floats) -> Floats:
    """In the columns of `relative`; NaN where it has too few hulls."""
    wake, widths = relative[~np.isnan(relative[:, 0]), :SIZE], np.full(SIZE, np.nan)
    if len(wake) >= _LEAST_FOR_A_WAKE:
        for component in range(3):
            own = slice(component, SIZE, 3)
            widths[own] = errors[own] * _quantile((wake[:, own] / errors[own]).ravel())
    return np.maximum([*widths, *map(_quantile, relative[:, SIZE:].T)], _LEAST_ERROR)


def _quantile(relative: Floats) -> float:
    """The conformal quantile: a new value falls within it with the wanted probability."""
    known = np.abs(relative[~np.isnan(relative)])
    if len(known) < _LEAST_FOR_A_FACTOR:
        return np.nan
    return float(np.quantile(known, _COVERAGE, method="weibull"))


def _usual(values: Floats) -> Floats:
    return np.array(max(_DISTANCE_MARGIN * np.quantile(values, 0.99), 1e-6))
