"""Moves a blend to where the family's surrogate expects the least error."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from models.blending import EXTRAPOLATION
from models.refining import Refiner
from models.surrogate import Prediction, Samples, Surrogate, describe
from pipelines.design._mixing import Blend, Mixer
from pipelines.training import champion
from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.store import Store
from wakedb.wake import Wake

# The weight that may rest on wakes which the surrogate does not predict, or has not learned.
_MOST_FOREIGN_WEIGHT = 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Refined:
    """With no `prediction`, the blend's wake is the same blend of the stored wakes."""

    blend: Blend
    prediction: Prediction | None = None
    expected_error: float | None = None
    version: int | None = None


def refined_blend(store: Store, mixer: Mixer, target: Wake, exclude: Sequence[str]) -> Refined:
    start, nearest_error = mixer.first_fit.weights, mixer.entry(0).wake.error(target)
    if np.count_nonzero(start) == 1 and start[0]:
        return Refined(blend=mixer.nearest(), expected_error=nearest_error)
    try:
        reigning = champion(store, mixer.candidates.family.name)
    except InputError as error:
        warning = f"The blend is not refined. {error}"
        return Refined(blend=replace(mixer.best(), warnings=(warning,)))
    surrogate = reigning.surrogate if reigning else None
    if surrogate and exclude:
        surrogate = surrogate.without(exclude)
    if reigning is None or surrogate is None:
        return Refined(
            blend=_noted(mixer.best(), "There is no surrogate to refine the blend with.")
        )
    rows, learned = _rows(surrogate.samples), surrogate.samples.scored()
    foreign = [id_ not in rows or not learned[rows[id_]] for id_ in mixer.ids]
    if np.abs(start[foreign]).sum() > _MOST_FOREIGN_WEIGHT:
        note = (
            "The blend is not refined: it rests on entries that are newer than the surrogate "
            "(`wakedb train` takes them in), or of another origin."
        )
        return Refined(blend=_noted(mixer.best(), note))

    refiner = Refiner(surrogate, target)
    blend = _sound(mixer, refiner, _optimum(mixer, refiner, _features(mixer, surrogate)))
    prediction = surrogate.predict(blend.hull, blend.disc)
    if nearest_error <= (expected := refiner.expected_error_of(prediction)):
        note = "The nearest hull is returned: no blend is expected to come closer."
        return Refined(blend=_noted(mixer.nearest(), note), expected_error=nearest_error)
    note = (
        f"The wake is predicted by surrogate {reigning.version} of the family, from "
        f"{surrogate.hulls} hulls ({surrogate.origin})."
    )
    blend = replace(_noted(blend, note), warnings=prediction.warnings)
    return Refined(
        blend=blend, prediction=prediction, expected_error=expected, version=reigning.version
    )


def _noted(blend: Blend, note: str) -> Blend:
    return replace(blend, notes=(note, *blend.notes))


def _optimum(mixer: Mixer, refiner: Refiner, features: Floats) -> Blend | None:
    """Features and limits are not quite linear in the weights: step 2 starts from a real hull."""
    step = partial(refiner.step, extrapolation=EXTRAPOLATION)
    first = mixer.mix(step(features, mixer.first_fit.weights, margins=mixer.margins({})))
    if first is None:
        return None
    offset = describe(first.hull, first.disc) - first.weights @ features
    margins = mixer.margins(mixer.offsets(first))
    return mixer.mix(step(features + offset, first.weights, margins=margins))


def _sound(mixer: Mixer, refiner: Refiner, optimum: Blend | None) -> Blend:
    """The optimum if it passes every check, else a hull on the way back to the plain blend."""
    faults = mixer.faults(optimum)
    if optimum and not faults:
        return optimum
    sound = [plain := mixer.best()]
    for share in (0.7, 0.35):
        shorter = optimum and mixer.mix(plain.weights + share * (optimum.weights - plain.weights))
        if shorter and not mixer.faults(shorter):
            sound.append(shorter)
            break
    best = min(sound, key=lambda each: refiner.expected_error(describe(each.hull, each.disc)))
    return replace(best, notes=(f"A closer blend was set aside for its {' and '.join(faults)}.",))


@lru_cache(maxsize=8)
def _rows(samples: Samples) -> dict[str, int]:
    return {id_: row for row, id_ in enumerate(samples.ids.tolist())}


def _features(mixer: Mixer, surrogate: Surrogate) -> Floats:
    rows, features = _rows(surrogate.samples), []
    for index, id_ in enumerate(mixer.ids):
        entry = None if id_ in rows else mixer.entry(index)
        known = surrogate.samples.features
        features.append(describe(entry.hull, entry.disc) if entry else known[rows[id_]])
    return np.array(features)
