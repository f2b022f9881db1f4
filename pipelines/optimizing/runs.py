"""Batches of RANS runs for hulls chosen on the way. Each result is kept as soon as it comes."""

from __future__ import annotations

import hashlib
import json
import multiprocessing
import os
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from pipelines.solving import family_baseline, solve_in_family
from solvers.rans import RansFailure, Solution
from solvers.rans.iteration import Progress, silent
from solvers.rans.numerics import RECIPE
from wakedb.entry import Entry, Failure, Family
from wakedb.errors import InputError, WakedbError
from wakedb.forms import Variant
from wakedb.hull import Hull, PropellerDisc
from wakedb.store import Store

__all__ = ["Runs", "Solver", "commonest_mesh", "digest"]

# From a hull, its disc and the mesh's name. With several workers it must be picklable.
Solver = Callable[[Hull, PropellerDisc, str], Solution]
_Result = TypeVar("_Result")


def digest(*values: object, length: int = 10) -> str:
    return hashlib.sha256(json.dumps(values, default=str, sort_keys=True).encode()).hexdigest()[
        :length
    ]


def commonest_mesh(entries: Sequence[Entry]) -> str | None:
    """Among the entries that the present RANS settings gave."""
    details = [entry.provenance.details for entry in entries if entry.provenance.source == "rans"]
    meshes = Counter(str(each["mesh"]) for each in details if each.get("recipe") == RECIPE)
    return meshes.most_common(1)[0][0] if meshes else None


@dataclass(frozen=True, eq=False)
class _Morphing:
    home: Path
    family: Family

    def __call__(self, hull: Hull, disc: PropellerDisc, mesh: str) -> Solution:
        store = Store(self.home, load_catalogue=False)
        return solve_in_family(store, self.family, hull, disc, mesh=mesh)


class Runs(ExitStack):
    """A context: its workers end with it, or with this process if that is killed."""

    def __init__(
        self,
        store: Store,
        family: Family,
        *,
        workers: int = 1,
        solver: Solver | None = None,
        progress: Progress = silent,
    ) -> None:
        super().__init__()
        self.store, self.family, self.count, self._progress = store, family, 0, progress
        self._workers, self._solver = workers, solver
        self._pool: ProcessPoolExecutor | None = None

    def add(
        self, variants: Mapping[str, Variant], *, mesh: str
    ) -> Iterator[tuple[str, Entry | Failure]]:
        """Solve these hulls, and store each under its id as an entry or a failure."""
        ids = list(variants)
        for index, solution in self.solve(list(variants.values()), mesh=mesh):
            yield ids[index], self._keep(ids[index], variants[ids[index]], solution)

    def solve(
        self, variants: Sequence[Variant], *, mesh: str
    ) -> Iterator[tuple[int, Solution | RansFailure]]:
        if variants and self._solver is None:
            # Before the workers start, or each would solve the parent.
            family_baseline(self.store, self.family, mesh, self._progress)
        solver = self._solver or _Morphing(self.store.home, self.family)
        return self.each([partial(solver, each.hull, each.disc, mesh) for each in variants])

    def each(
        self, cases: Sequence[Callable[[], _Result]]
    ) -> Iterator[tuple[int, _Result | RansFailure]]:
        """Each case's place and result, as they come."""
        self.count += len(cases)
        if self._workers == 1 or not cases:
            yield from enumerate(map(_attempt, cases))
            return
        try:
            pool = self._started()
            places = {pool.submit(_in_worker, case): place for place, case in enumerate(cases)}
            for future in as_completed(places):
                yield places[future], future.result()
        except BrokenProcessPool as error:
            raise WakedbError(
                "A worker process was killed, perhaps for want of memory. Finished hulls are kept: "
                "run the same command again to go on, with fewer --workers if it happens again."
            ) from error

    def _started(self) -> ProcessPoolExecutor:
        if self._pool is None:
            # FAISS can hang in a forked process.
            context = multiprocessing.get_context("spawn")
            lifeline, held_end = context.Pipe(duplex=False)
            pool = self._pool = ProcessPoolExecutor(self._workers, context, _start, (lifeline,))

            def stop(error: type[BaseException] | None, *_: object) -> None:
                if error is None:
                    pool.shutdown()
                held_end.close()
                pool.shutdown(cancel_futures=True)

            self.push(stop)
        return self._pool

    def _keep(self, id: str, variant: Variant, solution: Solution | RansFailure) -> Entry | Failure:
        if isinstance(solution, RansFailure):
            cause, message = solution.cause, solution.message
        else:
            entry = Entry(id=id, family=self.family.name, **vars(variant), **vars(solution))
            try:
                # Another process may be doing the same work.
                if id not in self.store.ids(entry.family):
                    self.store.add([entry], skip_duplicates=True)
                return entry
            except InputError as error:
                cause, message = "refused", str(error)
        failure = Failure(
            id=id,
            family=self.family.name,
            cause=cause,
            message=message,
            parameters=variant.parameters,
        )
        self.store.record_failure(failure)
        return failure


def _attempt(case: Callable[[], _Result]) -> _Result | RansFailure:
    try:
        return case()
    except RansFailure as failure:
        return failure


def _in_worker(case: Callable[[], Any]) -> Any:
    try:
        return _attempt(case)
    except KeyboardInterrupt:
        os._exit(1)


def _start(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        wait([lifeline])
        # An interrupt first, which stops the solver and removes the case's folder.
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=end_with_parent, daemon=True).start()
