"""A genetic algorithm on Gray codes (section 2.3.2 of the thesis)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import StrEnum

import numpy as np
from scipy.special import expit

from models.optimisers._problem import Problem, Search, Trial
from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError

_BITS = 14
_LEVELS = 2**_BITS - 1
_CROSSOVER = 0.9
# Repeats and points outside the limits cost no evaluation, so their number needs its own bound.
_BIRTHS_AN_EVALUATION = 5

# What an individual is ranked by: how far outside the limits, how far outside the constraints
# (without end, if it failed), and its value.
_Standing = tuple[float, float, float]


class Selection(StrEnum):
    TOURNAMENT = "tournament"
    ROULETTE = "roulette"


def genetic(
    problem: Problem,
    *,
    evaluations: int,
    population: int | None = None,
    selection: Selection = Selection.TOURNAMENT,
    starts: Sequence[Floats] = (),
    seed: int = 0,
) -> Search:
    """One elite, one-point crossover and bit-flip mutation. Each generation is one batch.

    `starts` join the first generation. Points outside the limits are not evaluated.
    """
    size = min(max(round(math.sqrt(evaluations)), 8), 60) if population is None else population
    if size < 2:
        raise InputError("A population needs at least 2 individuals.")
    random = np.random.default_rng(seed)
    units = random.random((size, problem.dimensions))
    for row, start in enumerate(starts[:size]):
        units[row] = np.clip(problem.to_unit(start), 0, 1)
    genes, trials = encode(units), list[Trial]()
    seen: dict[bytes, _Standing] = {}
    for _ in range(1 + _BIRTHS_AN_EVALUATION * evaluations // size):
        trials += _judge(problem, genes, seen, most=evaluations - len(trials))
        if len(trials) >= evaluations:
            break
        standings = [seen[row.tobytes()] for row in genes]
        genes = _offspring(genes, standings, Selection(selection), random)
    return Search(trials=tuple(trials))


def encode(units: Floats) -> Mask:
    levels = np.rint(units * _LEVELS).astype(np.int64)
    bits = (levels ^ (levels >> 1))[..., None] >> np.arange(_BITS)[::-1] & 1
    return np.asarray(bits.reshape(len(units), -1), dtype=bool)


def decode(genes: Mask) -> Floats:
    """Eq. 2.27."""
    binary = np.cumsum(genes.reshape(len(genes), -1, _BITS), axis=-1) % 2
    return np.asarray(binary @ 2 ** np.arange(_BITS)[::-1] / _LEVELS)


def _judge(
    problem: Problem, genes: Mask, seen: dict[bytes, _Standing], *, most: int
) -> list[Trial]:
    new: dict[bytes, Floats] = {}
    for row, unit in zip(genes, decode(genes), strict=True):
        if (key := row.tobytes()) not in seen and key not in new and len(new) < most:
            if outside := _excess(problem.unit_limits(unit)):
                seen[key] = (outside, 0.0, 0.0)
            else:
                new[key] = unit
    trials = problem.trials(list(new.values()))
    for key, trial in zip(new, trials, strict=True):
        solved = (0.0, _excess(trial.constraints), trial.value)
        seen[key] = (0.0, math.inf, 0.0) if trial.failed else solved
    return trials


def _excess(values: Floats) -> float:
    return float(np.maximum(values, 0).sum())


def _offspring(
    genes: Mask, standings: list[_Standing], selection: Selection, random: np.random.Generator
) -> Mask:
    size, length = genes.shape
    order = sorted(range(size), key=standings.__getitem__)
    ranks, pairs = np.argsort(order), size // 2
    if selection == Selection.TOURNAMENT:
        parents = np.take(order, ranks[random.integers(size, size=(2, 2, pairs))].min(axis=0))
    else:
        # Eq. 2.29, of the rank: a value's own scale would make the wheel all or nothing, and a
        # failure has no value.
        fitness = expit(-2 * (ranks - ranks.mean()) / ranks.std())
        parents = random.choice(size, size=(2, pairs), p=fitness / fitness.sum())
    mothers, fathers = genes[parents]
    cuts = np.where(random.random(pairs) < _CROSSOVER, random.integers(1, length, pairs), 0)
    before = np.arange(length) < cuts[:, None]
    children = np.vstack([np.where(before, mothers, fathers), np.where(before, fathers, mothers)])
    children ^= random.random(children.shape) < 1 / length
    return np.vstack([genes[order[0]], children[: size - 1]])
