"""The optimisers on the two test problems of Okamoto's thesis (eq. 2.43 to 2.46).

The constraints come only with an evaluation, so SBO has to learn them too. Each search stops on
reaching its aim. An argument gives the number of seeds (default 20).
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.figures import finish, show
from models.optimisers import Acquisition, Outcome, Problem, Search, Selection, genetic, sbo, sqp
from wakedb.arrays import Floats

_LONG = 2000


def rosen_suzuki(x: Floats) -> Outcome:
    """-44 at (0, 1, 2, -1). The thesis misprints the third constraint."""
    a, b, c, d = x
    return a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d, (
        a * a + b * b + c * c + d * d + a - b + c - d - 8,
        a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
        2 * a * a + b * b + c * c + 2 * a - b - d - 5,
    )


def bird(x: Floats) -> Outcome:
    """-106.7645 at (4.70, 3.15); the constraint shuts out its twin."""
    a, b = x
    waves = np.sin(a) * np.exp((1 - np.cos(b)) ** 2) + np.cos(b) * np.exp((1 - np.sin(a)) ** 2)
    return waves + (a - b) ** 2, (25 - (a + 5) ** 2 - (b + 5) ** 2,)


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    evaluations: int
    aim: float


CASES = (
    Case("Rosen-Suzuki", Problem.of(rosen_suzuki, [(-3, 3)] * 4), 50, -43.9),
    Case("Bird", Problem.of(bird, [(-6, 6)] * 2), 100, -106.7),
)


def _sqp(problem: Problem, evaluations: int, seed: int) -> Search:
    start = np.random.default_rng(seed).uniform(problem.lower, problem.upper)
    return sqp(problem, start=start, evaluations=evaluations)


METHODS: dict[str, Callable[[Problem, int, int], Search]] = {
    "SBO, EI": lambda problem, count, seed: sbo(problem, evaluations=count, seed=seed),
    "SBO, shifted PI": lambda problem, count, seed: sbo(
        problem, evaluations=count, seed=seed, acquisition=Acquisition.PI
    ),
    "SQP": _sqp,
    "GA, tournament": lambda problem, count, seed: genetic(problem, evaluations=count, seed=seed),
    "GA, roulette": lambda problem, count, seed: genetic(
        problem, evaluations=count, seed=seed, selection=Selection.ROULETTE
    ),
}


class _Reached(Exception):
    pass


def _bests(case: Case, method: str, evaluations: int, seed: int) -> list[float]:
    """The least feasible value after each evaluation, until the aim is reached."""
    bests: list[float] = []

    def evaluate(points: Floats) -> list[Outcome]:
        outcomes = list(case.problem.evaluate(points))
        for value, constraints in filter(None, outcomes):
            bests.append(min([value if max(constraints) <= 0 else np.inf, *bests[-1:]]))
            if bests[-1] <= case.aim:
                raise _Reached
        return outcomes

    with suppress(_Reached):
        METHODS[method](replace(case.problem, evaluate=evaluate), evaluations, seed)
    return bests


def _report(case: Case, method: str, evaluations: int, seeds: int) -> None:
    runs = [_bests(case, method, evaluations, seed) for seed in range(seeds)]
    reached = [len(run) for run in runs if run[-1] <= case.aim]
    show(
        f"{case.name}, {method}, {evaluations} evaluations: median",
        float(np.median([run[-1] for run in runs])),
        high=case.aim if method.startswith("SBO") else None,
    )
    show(f"  seeds of {seeds} that reach {case.aim:g}", len(reached))
    if reached:
        show("  their median evaluations to get there", float(np.median(reached)))


def main() -> None:
    seeds = int(sys.argv[1]) if sys.argv[1:] else 20
    for case in CASES:
        for method in METHODS:
            _report(case, method, case.evaluations, seeds)
            if not method.startswith("SBO"):
                _report(case, method, _LONG, seeds)
    finish()


if __name__ == "__main__":
    main()
