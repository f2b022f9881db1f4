"""Propose, solve, retrain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice

import numpy as np

from models.surrogate import Surrogate, describe
from pipelines.learning._choosing import most_informative
from pipelines.limits import Limits
from pipelines.optimizing.runs import Runs, Solver, commonest_mesh
from pipelines.training import Training, champion, train
from solvers.rans.iteration import Progress, silent
from wakedb.entry import Entry, Failure, Family
from wakedb.errors import InputError, WakedbError
from wakedb.forms import Variant, sample_particulars_variant, sample_variant
from wakedb.store import Store

# The candidates continue the numbered variants' sequences, beyond any that `generate` reaches.
_FIRST_NUMBER = 2**17
_RANGES = {"runs": (1, 500), "candidates": (1, 2000), "workers": (1, 256)}
_MOST_UNLEARNED = 1000


@dataclass(frozen=True, kw_only=True)
class LearnRequest:
    """The options of `wakedb learn`. The default is 150 candidates, or four for each run."""

    family: str
    runs: int = 10
    candidates: int | None = None
    workers: int = 1
    dry_run: bool = False

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(f"--{name} is {value}. Give {low} to {high}.")
        if self.candidates is not None and self.candidates < self.runs:
            raise InputError("Give at least as many --candidates as --runs.")


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """`variance_removed` is its expected share of the candidates' variance. The errors are the old
    surrogate's on this hull: what it expected, and what RANS showed.
    """

    id: str
    parameters: Mapping[str, float] = field(repr=False)
    variance_removed: float
    expected_axial_error: float
    axial_error: float | None = None
    failure: str = ""


@dataclass(frozen=True, kw_only=True)
class Learning:
    """`version` is that of the surrogate which chose. `training` is None after a dry run."""

    family: str
    version: int
    candidates: int
    proposals: tuple[Proposal, ...]
    training: Training | None = None


def learn(
    store: Store,
    request: LearnRequest,
    *,
    solver: Solver | None = None,
    progress: Progress = silent,
) -> Learning:
    """Hulls solved before a kill are stored, and the next call chooses with them in mind."""
    family, found = store.family(request.family), champion(store, request.family)
    if found is None:
        raise InputError(
            f"The family {family.name!r} has no surrogate to improve. Give it 30 hulls with "
            "`wakedb generate`, and run `wakedb train`."
        )
    surrogate, size = found.surrogate, request.candidates or max(150, 4 * request.runs)
    progress(f"drawing {size} candidate hulls")
    pool = _candidates(store, family, size)
    proposals = _propose(store, family, surrogate, pool, request.runs)
    result = Learning(
        family=family.name, version=found.version, candidates=len(pool), proposals=proposals
    )
    if request.dry_run:
        return result

    mesh, solved = _mesh(store, surrogate), dict[str, Entry | Failure]()
    with Runs(store, family, workers=request.workers, solver=solver, progress=progress) as runs:
        for id_, outcome in runs.add({each.id: pool[each.id] for each in proposals}, mesh=mesh):
            solved[id_] = outcome
            progress(f"solved {len(solved)} of {len(proposals)}")
    proposals = tuple(_scored(each, solved[each.id], surrogate) for each in proposals)
    if all(each.failure for each in proposals):
        raise WakedbError(f"Every case failed, so nothing was learned. {proposals[0].failure}")
    training = train(store, family.name, progress=progress)
    return replace(result, proposals=proposals, training=training)


def _candidates(store: Store, family: Family, size: int) -> dict[str, Variant]:
    """Variants not yet run, with other particulars in the share that the family has them."""
    table = store.table(family.name)
    taken = {*table.id, *(failure.id for failure in store.failures(family.name))}
    others = round(size * (1 - Limits.like(family.parent, family.disc).admit(table).mean()))
    pool = {}
    for mark, sample, wanted in (
        ("l", sample_variant, size - others),
        ("lp", sample_particulars_variant, others),
    ):
        for id_, number in islice(_untried(f"{family.name}-{mark}", taken), wanted):
            with suppress(InputError):
                pool[id_] = sample(family, _FIRST_NUMBER + number)
    if not pool:
        raise InputError(
            f"No fair variant of the parent of {family.name!r} was found. Check that its stern was "
            "imported whole, without appendages."
        )
    return pool


def _untried(prefix: str, taken: set[str]) -> Iterator[tuple[str, int]]:
    numbered = ((f"{prefix}{number:04d}", number) for number in count())
    return (each for each in numbered if each[0] not in taken)


def _propose(
    store: Store, family: Family, surrogate: Surrogate, pool: dict[str, Variant], runs: int
) -> tuple[Proposal, ...]:
    table = store.table(family.name)
    unlearned = sorted(set(table.id[table.complete]) - set(surrogate.samples.ids))
    entries = (store.entry(id_) for id_ in unlearned[:_MOST_UNLEARNED])
    solved = np.array([describe(entry.hull, entry.disc) for entry in entries])
    features = np.array([describe(each.hull, each.disc) for each in pool.values()])
    chosen = most_informative(surrogate, features, runs, solved=solved if len(solved) else None)
    named = [(*list(pool.items())[row], share) for row, share in chosen]
    return tuple(
        Proposal(
            id=id_,
            parameters=variant.parameters,
            variance_removed=share,
            expected_axial_error=surrogate.predict(variant.hull, variant.disc).expected_axial_error,
        )
        for id_, variant, share in named
    )


def _mesh(store: Store, surrogate: Surrogate) -> str:
    """That of the hulls which the surrogate imitates."""
    ids = set(surrogate.samples.ids[surrogate.samples.scored()]) & set(store.ids())
    return commonest_mesh([store.entry(str(id_)) for id_ in sorted(ids)[:5]]) or "standard"


def _scored(proposal: Proposal, outcome: Entry | Failure, surrogate: Surrogate) -> Proposal:
    if isinstance(outcome, Failure):
        return replace(proposal, failure=f"{outcome.cause}: {outcome.message}")
    misses = surrogate.predict(outcome.hull, outcome.disc).wake.vx - outcome.wake.vx
    return replace(proposal, axial_error=float(np.sqrt(np.mean(misses**2))))
