"""The design query. It reads the store and writes nothing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields

import numpy as np

from models.blending import least_cost
from pipelines.design._candidates import Finder
from pipelines.design._mixing import Blend, Mixer
from pipelines.design._refining import Refined, refined_blend
from pipelines.design._result import REACH, BlendedHull, Design, Method
from pipelines.limits import Limits
from wakedb.entry import Entry, Factors
from wakedb.errors import InputError
from wakedb.store import Store
from wakedb.wake import Wake

_NEIGHBOURS = 24
_SAME_REYNOLDS = 1.2
_BEYOND = 0.005
# A family that has all the nearest hulls, and fits this well, is not compared with the others.
_GOOD_FIT = REACH / 2


def design(
    store: Store,
    target: Wake,
    *,
    family: str | None = None,
    method: Method | str = Method.BEST,
    limits: Limits | None = None,
    exclude: Iterable[str] = (),
) -> Design:
    """The hull whose wake comes closest to the numbers that `target` gives.

    Without `family`, the one that comes closest is used. Without ranges in `limits`, the parent's
    particulars and displacement are kept. Entries named in `exclude` are not used, by the
    surrogate either.
    """
    if method not in list(Method):
        raise InputError(f"There is no method {method!r}. Choose {' or '.join(Method)}.")
    method, limits = Method(method), limits or Limits()
    exclude = [exclude] if isinstance(exclude, str) else list(exclude)
    store = store.pinned()
    finder = Finder(
        store,
        target,
        family=family,
        limits=limits,
        exclude=exclude,
        count=_NEIGHBOURS,
        recognise=method is Method.BEST,
    )
    mixer, reason = _chosen(store, finder, target)
    candidates = mixer.candidates
    best = method is Method.BEST
    if best:
        refined = refined_blend(store, mixer, target, exclude)
    else:
        refined = Refined(blend=mixer.patent(hold_limits=bool(limits.ranges)))
    blend = refined.blend
    used = np.flatnonzero(blend.weights).tolist() if best else list(range(len(mixer.ids))[:3])
    entries = [mixer.entry(index) for index in used]
    offered = candidates.table.mean_axial[np.isfinite(candidates.table.mean_axial)]
    span = (float(offered.min()), float(offered.max())) if offered.size else None
    wake, given = _wake(mixer, refined), int(target.given.sum())
    least_error = min(wake.error(target), mixer.entry(0).wake.error(target))
    if not best and least_error > REACH:
        # A miss by the published rule does not show that the family cannot reach the target.
        other = _wake(mixer, refined_blend(store, mixer, target, exclude))
        least_error = min(least_error, other.error(target))
    return Design(
        target=target,
        method=method,
        limits=limits,
        family=candidates.family,
        hull=blend.hull,
        disc=blend.disc,
        predicted_wake=wake,
        predicted_factors=_factors(entries, blend.weights[used].tolist(), refined),
        expected_wake_error=refined.expected_error,
        surrogate_version=refined.version,
        neighbours=tuple(_neighbour(mixer, index, blend, given) for index in used),
        candidates=len(candidates.table),
        mean_axial_offered=span,
        least_error=least_error,
        notes=(
            *(() if family else [f"The family {candidates.family.name} was chosen{reason}"]),
            *candidates.notes,
            *blend.notes,
        ),
        warnings=(
            *candidates.warnings,
            *blend.warnings,
            *_mixed_origins(entries),
            *_beyond(wake, span),
        ),
    )


def _chosen(store: Store, finder: Finder, target: Wake) -> tuple[Mixer, str]:
    """The family to blend, and the end of a sentence that says why."""
    if leader := finder.leader():
        mixer = Mixer(store, leader, target)
        if mixer.first_fit.cost <= _GOOD_FIT:
            return mixer, f", since the {len(mixer.ids)} nearest hulls are all its own."
    mixers = [Mixer(store, candidates, target) for candidates in finder.each_family()]
    if len(mixers) == 1:
        return mixers[0], ": no other has a hull to search."
    if leader:  # It has been fitted already.
        mixers = [mixer if each.ids == mixer.ids else each for each in mixers]
    errors = ", ".join(
        f"{each.candidates.family.name} {Wake.from_vector(each.wakes[0]).error(target):.3f}"
        for each in mixers
    )
    reason = f", since its blend fits best. Wake error of each family's nearest hull: {errors}."
    return _closest(mixers, target), reason


def _closest(mixers: Sequence[Mixer], target: Wake) -> Mixer:
    """The family whose fit costs least. Those that cannot win are not fitted."""
    closest, *others = sorted(mixers, key=lambda each: each.candidates.nearest[0].distance)
    for other in others:
        cost = closest.first_fit.cost
        if least_cost(other.wakes, target.vector) < cost and other.first_fit.cost < cost:
            closest = other
    return closest


def _neighbour(mixer: Mixer, index: int, blend: Blend, given: int) -> BlendedHull:
    entry, distance = mixer.entry(index), mixer.candidates.nearest[index].distance
    return BlendedHull(
        id=entry.id,
        name=entry.name,
        distance=distance,
        weight=float(blend.weights[index]),
        wake_error=distance / math.sqrt(given),
        mean_axial=float(mixer.mean_axials[index]),
        provenance=entry.provenance,
    )


def _wake(mixer: Mixer, refined: Refined) -> Wake:
    return refined.prediction.wake if refined.prediction else mixer.wake(refined.blend.weights)


def _factors(entries: Sequence[Entry], weights: Sequence[float], refined: Refined) -> Factors:
    """The surrogate's; otherwise a blend of those that every blended hull has."""
    known = {}
    for field in fields(Factors):
        values = [getattr(entry.factors, field.name) for entry in entries]
        if None not in values:
            known[field.name] = float(np.dot(weights, values))
    blended = Factors(**known)
    if refined.prediction is None:
        return blended
    known |= {name: each.value for name, each in refined.prediction.factors.items()}
    if blended.ct and blended.form_factor:  # CT is 1+K times the friction line.
        known["ct"] = blended.ct * known["form_factor"] / blended.form_factor
    return Factors(**known)


def _beyond(wake: Wake, offered: tuple[float, float] | None) -> tuple[str, ...]:
    if offered and max(offered[0] - wake.mean_axial, wake.mean_axial - offered[1]) > _BEYOND:
        return (
            f"The predicted 1-w, {wake.mean_axial:.3f}, lies beyond that of every hull "
            "searched. Such a prediction tends to be too hopeful: verify it by RANS.",
        )
    return ()


def _mixed_origins(entries: Sequence[Entry]) -> tuple[str, ...]:
    sources = sorted({entry.provenance.source for entry in entries})
    reynolds = sorted(entry.provenance.reynolds for entry in entries)
    if len(sources) == 1 and reynolds[-1] <= _SAME_REYNOLDS * reynolds[0]:
        return ()
    return (
        f"The blended wakes are not alike in origin ({', '.join(sources)}; Reynolds number "
        f"{reynolds[0]:.3g} to {reynolds[-1]:.3g}), so some of their difference is not due to the "
        "hulls. Exclude the odd ones, or verify the design.",
    )
