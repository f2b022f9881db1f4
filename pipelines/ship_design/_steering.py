"""Which target to try next, from what the earlier tries missed."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pipelines.ship_design._requirements import Check

_SAME_MIX = 0.06
_SHARES = np.arange(1, 8) / 8
_WORTH_TRYING = 0.05


class Mix(NamedTuple):
    """The target's shares of the best stored wakes for a duct, the propeller and low power."""

    duct: float
    propeller: float
    power: float

    def towards(self, other: "Mix", share: float) -> "Mix":
        return Mix(*(round(a + share * (b - a), 9) for a, b in zip(self, other, strict=True)))


# A try that gave no ship has no checks.
Outcome = tuple[Mix, Sequence[Check]]

_PURE = {aim: Mix(*row) for aim, row in zip(Mix._fields, np.eye(3).tolist(), strict=True)}
_WORDS = {"duct": "the duct", "propeller": "the propeller", "power": "low power"}


def worst_miss(checks: Sequence[Check]) -> float:
    return max((check.miss for check in checks), default=np.inf)


def nearest(outcomes: Sequence[Outcome]) -> int:
    """The try whose worst miss is least; of equals, the one that misses least in all."""

    def rank(index: int) -> tuple[float, float]:
        checks = outcomes[index][1]
        return max(worst_miss(checks), 0), sum(max(check.miss, 0) for check in checks)

    return min(range(len(outcomes)), key=rank)


def next_mix(
    outcomes: Sequence[Outcome], shares: Callable[[Mix], dict[str, float]] = Mix._asdict
) -> tuple[Mix, str] | None:
    """With the reason. None once no untried mix promises to come nearer.

    `shares` gives a mix by stored hull: one may be best for two aims, and two mixes then be one.
    """

    def differ(one: dict[str, float], other: dict[str, float]) -> bool:
        return any(abs(one.get(key, 0) - other.get(key, 0)) > _SAME_MIX for key in one | other)

    for mix, reason in _proposals(outcomes):
        if all(differ(shares(mix), shares(tried)) for tried, _ in outcomes):
            return mix, reason
    return None


def _proposals(outcomes: Sequence[Outcome]) -> Iterator[tuple[Mix, str]]:
    best = nearest(outcomes)
    start, checks = outcomes[best]
    between = sorted(_between(outcomes))
    yield from ((mix, reason) for miss, mix, reason in between if miss <= 0)
    for check in sorted(checks, key=lambda each: -each.miss):
        if check.met or not (aim := check.aim):
            continue
        cause = f"try {best + 1} missed on {check.label[0].lower()}{check.label[1:]}"
        if all(getattr(mix, aim) < 0.5 for mix, _ in outcomes):
            yield start.towards(_PURE[aim], 0.5), f"Leans to {_WORDS[aim]}: {cause}"
        yield _PURE[aim], f"All for {_WORDS[aim]}: {cause}"
    hope = worst_miss(checks) - _WORTH_TRYING
    yield from ((mix, reason) for miss, mix, reason in between if miss < hope)
    # The scores only stand for the requirements, so another aim's hull may yet do better.
    yield from ((mix, f"All for {_WORDS[aim]}, not yet tried") for aim, mix in _PURE.items())


def _between(outcomes: Sequence[Outcome]) -> Iterator[tuple[float, Mix, str]]:
    """The most promising mix of each two tries, were every miss linear between them."""
    built = {number: each for number, each in enumerate(outcomes, start=1) if each[1]}
    mixes = np.array([mix for mix, _ in outcomes])
    for first, second in combinations(built, 2):
        (start, own), (end, other) = built[first], built[second]
        misses = np.array([(a.miss, b.miss) for a, b in zip(own, other, strict=True)])
        misses = misses[misses.max(axis=1) > 0]
        # A try that lies between these two knows better than they do.
        detours = np.linalg.norm(mixes - start, axis=1) + np.linalg.norm(mixes - end, axis=1)
        if not len(misses) or np.sum(detours < np.linalg.norm(np.subtract(end, start)) + 1e-6) > 2:
            continue
        expected = (misses @ [1 - _SHARES, _SHARES]).max(axis=0)
        mix = start.towards(end, float(_SHARES[expected.argmin()]))
        yield float(expected.min()), mix, f"Between tries {first} and {second}, to balance them"
