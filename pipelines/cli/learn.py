"""`wakedb learn`: solve the hulls that would teach a surrogate most, and retrain it."""

import os
from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit, progress, warn
from pipelines.learning import Learning, LearnRequest, learn
from wakedb.store import Store


def command(
    *,
    family: Annotated[str, typer.Option(help="A family that has a surrogate.")],
    runs: Annotated[int, typer.Option(help="Hulls to solve by RANS.")] = LearnRequest.runs,
    candidates: Annotated[
        int | None, typer.Option(help="Hulls to choose from (default: 150, or four a run).")
    ] = None,
    workers: Annotated[int, typer.Option(help="RANS processes.")] = LearnRequest.workers,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only propose the hulls.")] = False,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve the hulls that would teach the surrogate most, store them, and retrain."""
    request = LearnRequest(
        family=family, runs=runs, candidates=candidates, workers=workers, dry_run=dry_run
    )
    # Each worker has one core; its array library must not start a thread for every core.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with progress() as show:
        result = learn(Store(home), request, progress=show)
    for each in result.proposals:
        if each.failure:
            warn(f"{each.id} failed ({each.failure})")
    emit(asdict(result), _lines(result), as_json=as_json)


def _lines(result: Learning) -> Iterator[str]:
    removed = sum(each.variance_removed for each in result.proposals)
    yield (
        f"Surrogate version {result.version} chose {len(result.proposals)} of {result.candidates} "
        f"candidates, and expects them to remove {removed:.0%} of its variance over all."
    )
    yield f"  {'Hull':<24}{'Variance':>9}{'Axial error: expected':>24}{'found':>8}"
    for each in result.proposals:
        found = "failed" if each.failure else f"{each.axial_error:.4f}" if each.axial_error else ""
        share, expected = each.variance_removed, each.expected_axial_error
        yield f"  {each.id:<24}{share:>9.1%}{expected:>24.4f}{found:>8}"
    if (training := result.training) is None:
        yield "Nothing was solved: leave out --dry-run."
        return
    outcome = "is now champion" if training.promoted else "was NOT promoted"
    yield f"Version {training.version}, from {training.hulls} hulls, {outcome}. {training.reason}"
