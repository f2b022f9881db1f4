"""Our tanker's stern, optimised by SBO with RANS in the loop, bare and with a duct.

With no option it prints the shipped results, and tests `learn`'s choice of hulls on the catalogue.
The options run RANS in the workspace, which keeps what has been solved, and rewrite those results.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import pipelines.optimizing
from benchmarks.figures import finish, show
from pipelines.learning._choosing import most_informative
from pipelines.limits import Limits
from pipelines.optimizing import (
    Check,
    Optimisation,
    OptimizeRequest,
    check_sterns,
    optimize,
    shipped_optimisation,
    write_optimisation,
)
from pipelines.optimizing.wording import check_name
from pipelines.training import champion
from wakedb.duct import Duct
from wakedb.store import Store

_DATA = Path(pipelines.optimizing.__file__).parent / "data"
# Five blades as in the thesis, and three quarters of the parent's width for the engine.
_SHIP = OptimizeRequest(family="tanker", blades=5, min_stern_width=12.0)
_BARE_RUNS, _DUCTED_RUNS = 20, 20
_LEARNING_START, _LEARNING_RUNS, _LEARNING_TESTS, _LEARNING_REPEATS = 50, 20, 60, 20


def _log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _run_bare(store: Store, *, fine: bool) -> None:
    """First the default search on the surrogate, whose one check is then a known point."""
    path = _DATA / "tanker-surrogate.json"
    if not any(id_.startswith("opt-") for id_ in store.ids("tanker")):
        write_optimisation(optimize(store, replace(_SHIP, verify=True), progress=_log), path)
    request = replace(_SHIP, rans=True, evaluations=_BARE_RUNS, verify_fine=fine)
    write_optimisation(optimize(store, request, progress=_log), _DATA / "tanker-bare.json")


def _run_ducted(store: Store, *, fine: bool) -> None:
    request = replace(_SHIP, rans=True, evaluations=_DUCTED_RUNS, duct=Duct(), verify_fine=fine)
    result = optimize(store, request, progress=_log)
    checks = (_both_optima(store, result, resolved=False),) if fine else ()
    write_optimisation(replace(result, checks=checks), _DATA / "tanker-duct.json")


def _resolve_duct(store: Store) -> None:
    result = shipped_optimisation("tanker-duct")
    modelled = [check for check in result.checks if not check.resolved_duct]
    checks = (*modelled, _both_optima(store, result, resolved=True))
    write_optimisation(replace(result, checks=checks), _DATA / "tanker-duct.json")


def _both_optima(store: Store, ducted: Optimisation, *, resolved: bool) -> Check:
    sterns = {name: each for name, each in ducted.headline.items() if name != "parent"}
    sterns["optimum found without the duct"] = shipped_optimisation("tanker-bare").optimum
    request = replace(ducted.request, resolved_duct=resolved)
    parameters = {name: each.parameters for name, each in sterns.items()}
    return check_sterns(store, request, parameters, mesh="fine", progress=_log)


def _report(name: str) -> None:
    result = shipped_optimisation(name)
    assert result.catalogue
    solved = result.request.rans
    show(f"{name}: hulls tried", len(result.history), high=100 if solved else None)
    show("  failed", sum(bool(each.failure) for each in result.history))
    show("  gain over the parent, %", 100 * result.gain)
    if not solved:
        show("  its 90% margin, %", 100 * result.optimum.bhp_margin_kw / result.parent.bhp_kw)
    over = 100 * result.optimum.gain_over(result.catalogue)
    show(f"  gain over {result.catalogue.id}, %", over, low=0)
    for check in result.checks:
        show(f"  {check_name(check)}: over the parent, %", 100 * check.gain("parent"), low=0)
        show("    over the catalogue's best, %", 100 * check.gain("catalogue"), low=0)
        for label, stern in check.sterns.items():
            show(f"    {label}: bare, kW", stern.bare_bhp_kw)
            if result.request.duct:
                show(f"    {label}: with the duct, kW", stern.bhp_kw)
    for (x, y), r in result.correlations.items() if solved else ():
        show(f"  Pearson's r, {x} and {y}", r)


def _report_learning(store: Store) -> None:
    """The catalogue stands in for RANS. The hyper-parameters stay those fitted to all of it."""
    family, table, found = store.family("tanker"), store.table("tanker"), champion(store, "tanker")
    assert found
    surrogate, samples = found.surrogate, found.surrogate.samples
    sterns = table.id[Limits.like(family.parent, family.disc).admit(table)].astype(str)
    errors: list[list[float]] = []
    for seed in range(_LEARNING_REPEATS):
        rows = np.random.default_rng(seed).permutation(np.flatnonzero(np.isin(samples.ids, sterns)))
        start, tests, pool = np.split(rows, np.cumsum([_LEARNING_START, _LEARNING_TESTS]))
        small = replace(surrogate, samples=samples.where(start), _conditioned={})
        picks = most_informative(small, samples.features[pool], _LEARNING_RUNS)
        errors.append([])
        for added in (pool[:0], pool[:_LEARNING_RUNS], pool[[row for row, _ in picks]]):
            known = samples.where(np.array([*start, *added]))
            process = replace(surrogate, samples=known, _conditioned={}).process()
            misses = process.predict(samples.features[tests])[0] - samples.wakes[tests]
            errors[-1].append(float(np.sqrt(np.mean(misses[:, ::3] ** 2))))
    before, random, chosen = np.transpose(errors)
    show(f"learn: held-out axial RMSE from {_LEARNING_START} sterns", before.mean())
    show(f"  with {_LEARNING_RUNS} more at random", random.mean())
    show(f"  with {_LEARNING_RUNS} more as chosen", chosen.mean(), high=random.mean())
    show(f"  draws of {_LEARNING_REPEATS} in which choosing is better", np.sum(chosen < random))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bare", action="store_true", help="run the searches without a duct")
    parser.add_argument("--duct", action="store_true", help="then the search with one")
    parser.add_argument("--no-fine", action="store_true", help="leave out the fine mesh, for now")
    parser.add_argument(
        "--resolved-duct", action="store_true", help="add a check with the duct resolved by RANS"
    )
    options = parser.parse_args()
    if options.bare:
        _run_bare(Store(), fine=not options.no_fine)
    if options.duct:
        _run_ducted(Store(), fine=not options.no_fine)
    if options.resolved_duct:
        _resolve_duct(Store())
    for path in sorted(_DATA.glob("*.json")):
        _report(path.stem)
    with TemporaryDirectory() as home:
        _report_learning(Store(Path(home)))
    finish()


if __name__ == "__main__":
    main()
