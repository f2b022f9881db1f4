"""Kills the service 20 times while a job adds entries, and counts what is lost."""

import shutil
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.figures import finish, show
from benchmarks.serving import Service, wait_for
from pipelines.exporting import export_entries
from wakedb.entry import Entry
from wakedb.store import Store
from wakedb.wake import Wake

_KILLS = 20
_BATCH = 3


def _batch(store: Store, number: int, folder: Path) -> tuple[list[Entry], bytes]:
    other = Store(folder / f"other-{number}", load_catalogue=False)
    entries = [
        replace(
            entry,
            id=f"kill-{number}-{entry.id}",
            wake=Wake(entry.wake.velocity + 0.001 * (number + 1)),
        )
        for entry in map(store.entry, store.ids("tanker")[:_BATCH])
    ]
    other.add(entries, families=[store.family("tanker")])
    export = export_entries(other, other.ids(), folder / f"export-{number}").parent
    return entries, Path(shutil.make_archive(str(export), "zip", export)).read_bytes()


def _kill_while_adding(service: Service, archive: bytes, number: int, pause_s: float) -> str:
    """By turns once the last file is being read, and once the commit is about to begin."""
    stamp = service.home / "wakedb.stamp"
    before = stamp.read_bytes()
    job = service.client.post("/api/add", files={"archive": ("batch.zip", archive)}).json()["id"]
    log = service.home / "jobs" / job / "log.txt"
    if number % 2:
        wait_for(lambda: stamp.read_bytes() != before, every_s=0.002)
        time.sleep(pause_s / 4)
    else:
        wait_for(lambda: log.exists() and f"({_BATCH} of" in log.read_text(), every_s=0.005)
        time.sleep(pause_s)
    service.stop(kill=True)
    return job


def main() -> None:
    kills = int(sys.argv[1]) if sys.argv[1:] else _KILLS
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name, Service(Path(name), "--workers=1") as service:
        store = Store(service.home)
        committed = set(store.ids())
        for number, pause_s in enumerate(np.random.default_rng(0).uniform(0, 0.12, kills)):
            entries, archive = _batch(store, number, service.folder)
            job = _kill_while_adding(service, archive, number, pause_s)
            service.start()
            state, found = service.job(job).get("state"), set(store.ids())
            stored = [entry for entry in entries if entry.id in found]
            counts["lost"] += len(committed - found) + (state == "done" and not stored)
            counts["half"] += len(stored) not in (0, _BATCH)
            counts["changed"] += sum(store.entry(e.id).wake.error(e.wake) > 1e-6 for e in stored)
            counts["silent"] += state not in ("done", "interrupted")
            counts[f"{state}, {'stored' if stored else 'not stored'}"] += 1
            committed = found
    for outcome in ("interrupted, not stored", "interrupted, stored", "done, stored"):
        show(f"Of {kills} kills, jobs that were {outcome}", counts[outcome])
    show("Committed entries lost", counts["lost"], high=0)
    show("Batches stored in part", counts["half"], high=0)
    show("Entries stored wrongly", counts["changed"], high=0)
    show("Jobs not accounted for", counts["silent"], high=0)
    finish()


if __name__ == "__main__":
    main()
