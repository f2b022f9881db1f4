"""Time and memory of a design: the query in process, and the whole command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.figures import finish, show
from pipelines.design import Method, design
from pipelines.limits import Limits, Range
from wakedb.formats.wakes import write_wake
from wakedb.store import Store
from wakedb.wake import Wake

_QUERIES = 40
_COMMANDS = 3


def _time_requests(store: Store) -> None:
    """As a service gets them: nothing left out, no family named, and targets between two wakes."""
    random, table = np.random.default_rng(1), store.table()
    targets = []
    for family in random.choice(table.family, 3 * _QUERIES):
        pair = store.wakes(random.choice(table.id[table.family == family], 2, replace=False))
        targets.append(Wake.from_vector(np.array([0.8, 0.2]) @ pair))
    times = []
    for target in targets:
        start = time.process_time()
        design(store, target)
        times.append(1000 * (time.process_time() - start))
    for name, part in (("first 40", times[:_QUERIES]), ("next 80", times[_QUERIES:])):
        show(
            f"Design query, a process's {name}: median CPU time, ms",
            float(np.median(part)),
            high=50,
        )
        show(
            f"Design query, a process's {name}: 95th percentile, ms", float(np.percentile(part, 95))
        )


def _time_queries(store: Store) -> None:
    """Each target is a stored wake, left out, so that no query is a mere look-up."""
    ids = np.random.default_rng(0).permutation(store.ids())[:_QUERIES].tolist()
    wakes = [Wake.from_vector(vector) for vector in store.wakes(ids)]
    axial = [Wake(wake.velocity * [1, np.nan, np.nan]) for wake in wakes]
    design(store, wakes[0], exclude=ids[:1])
    cases = {
        "best": (wakes, Method.BEST, Limits()),
        "best, axial-only target": (axial, Method.BEST, Limits()),
        "best, any particulars": (wakes, Method.BEST, Limits(volume=Range())),
        "patent": (wakes, Method.PATENT, Limits()),
    }
    for name, (targets, method, limits) in cases.items():
        seconds, cpu_start = [], time.process_time()
        for id_, target in zip(ids, targets, strict=True):
            start = time.perf_counter()
            design(store, target, method=method, limits=limits, exclude=[id_])
            seconds.append(time.perf_counter() - start)
        show(f"Design query, {name}: median, ms", 1000 * float(np.median(seconds)), high=50)
        show(f"Design query, {name}: 95th percentile, ms", 1000 * float(np.percentile(seconds, 95)))
        cpu_seconds = (time.process_time() - cpu_start) / len(ids)
        show(f"Design query, {name}: mean CPU time, ms", 1000 * cpu_seconds)


def _run_command(target: Path, home: Path) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak megabytes of one `wakedb design`."""
    command = [sys.executable, "-m", "wakedb", "design"]
    command += [str(target), "--home", str(home), "--out", str(target.parent / "out")]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("wakedb design failed.")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store = Store(folder / "home")
        show("Hulls in the catalogue", len(store.ids()))
        # The commands go first: a child's peak memory starts at this process's own.
        ends = store.wakes(store.ids("tanker")[1:3])
        write_wake(Wake.from_vector(ends.mean(axis=0)), folder / "target.csv")
        for case in ("first use", "later use"):
            homes = [folder / f"home-{run}" for run in range(_COMMANDS)]
            runs = np.array([_run_command(folder / "target.csv", home) for home in homes])
            show(f"wakedb design, {case}: median, s", float(np.median(runs[:, 0])), high=4)
            show(f"wakedb design, {case}: median CPU time, s", float(np.median(runs[:, 1])))
            show(f"wakedb design, {case}: peak memory, MB", float(runs[:, 2].max()), high=500)
        with threadpool_limits(1):
            _time_requests(store)
        _time_queries(store)
    finish()


if __name__ == "__main__":
    main()
