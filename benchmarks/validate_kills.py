"""Kills `wakedb add` in the middle of its write, 20 times over, and looks for what was lost.

Each kill is a SIGKILL at a random moment between the command's taking the database and letting go
of it; every other one comes after the commit has reached the disk's log. Between kills, commands
run to their end. A workspace's first use is then killed in the same way.
"""

import multiprocessing
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.figures import finish, show
from pipelines.cli.main import main as run_command
from pipelines.exporting import HullFormat, export_entries
from wakedb.catalogue import shipped_ids
from wakedb.store import Store, entry_id
from wakedb.store._database import FILE_NAME, Database
from wakedb.wake import Wake

_KILLS, _FIRST_USES, _BATCH = 20, 4, 3


def _watched(arguments: list[str], pipe: Connection) -> None:
    """The command as it is, but for saying when its write begins and ends."""
    writing = Database.writing

    @contextmanager
    def announced(*given: Any) -> Iterator[Any]:
        with writing(*given) as connection:
            pipe.send("begun")
            yield connection
        pipe.send("ended")

    Database.writing = announced  # type: ignore[assignment]
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    run_command(arguments)


def _run(
    words: list[str], home: Path, delay_s: float | None, *, late: bool = False
) -> float | None:
    """How long the write took, or None if the kill cut it short."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pipelines.cli.add", "pipelines.exporting"])
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_watched, args=([*words, "--home", str(home)], theirs))
    child.start()
    theirs.close()
    ours.recv()
    start, log = time.monotonic(), Database(home / FILE_NAME).log
    while late and not (log.exists() or ours.poll(0.001)):
        pass
    if not ours.poll(delay_s):
        child.kill()
    seconds = time.monotonic() - start
    child.join()
    if delay_s is None and child.exitcode:
        sys.exit(f"wakedb {' '.join(words)} failed.")
    try:
        ours.recv()
    except EOFError:
        return None
    return seconds


def _batches(source: Store, folder: Path) -> Iterator[tuple[list[str], dict[str, str]]]:
    """The command that adds each batch, and its entries' content by id. The wakes are made up."""
    sample = source.entry(source.ids("tanker")[0])
    for number in range(10 * _KILLS):
        wakes = (sample.wake.velocity + 1e-3 * (1 + number * _BATCH + n) for n in range(_BATCH))
        entries = [
            replace(sample, id=f"kill-{number}-{index}", wake=Wake(velocity))
            for index, velocity in enumerate(wakes)
        ]
        export_entries(
            source, source.add(entries), folder / str(number), hull_format=HullFormat.PLOT3D
        )
        yield ["add", str(folder / str(number))], {e.id: entry_id(e.hull, e.wake) for e in entries}


def _own(store: Store) -> dict[str, str]:
    table = store.table()
    entries = map(store.entry, table.id[~table.shipped])
    return {entry.id: entry_id(entry.hull, entry.wake) for entry in entries}


def _kill_adds(folder: Path, random: np.random.Generator) -> None:
    running, counts = Store(folder / "home"), Counter[str]()
    committed: dict[str, str] = {}
    shipped, seconds = running.catalogue_revision, 0.0
    for number, (words, batch) in enumerate(_batches(Store(folder / "source"), folder)):
        late = number % 2 == 0
        delay = random.uniform(0, seconds / 4 if late else seconds) if number % 5 else None
        took = _run(words, running.home, delay, late=late)
        found = _own(fresh := Store(running.home))
        if took is None:
            counts["kills"] += 1
            counts["kept"] += batch.keys() <= found.keys()
            counts["torn"] += len(batch.keys() & found.keys()) not in (0, _BATCH)
        elif delay is None:
            seconds = took
        if took is not None or batch.keys() & found.keys():
            committed |= batch
        counts["lost"] += len(committed.items() - found.items()) + (
            fresh.catalogue_revision != shipped
        )
        counts["stale"] += _own(running) != found
        if counts["kills"] == _KILLS:
            break
    show("Kills of wakedb add in the middle of its write", counts["kills"], low=_KILLS)
    show("  of which came after the commit, and kept the whole batch", counts["kept"])
    show("Entries committed meanwhile", len(committed))
    show("Committed entries lost or changed", counts["lost"], high=0)
    show("Batches stored in part", counts["torn"], high=0)
    show("Times that a running Store disagreed with a new one", counts["stale"], high=0)


def _kill_first_uses(folder: Path, random: np.random.Generator) -> None:
    seconds, kills, wrong = _run(["info"], folder / "first", None) or 0.0, 0, 0
    for number in range(5 * _FIRST_USES):
        home, late = folder / f"first-{number}", number % 2 == 0
        delay = random.uniform(0, seconds / 20 if late else seconds)
        kills += _run(["info"], home, delay, late=late) is None
        store = Store(home)
        wrong += {*store.ids(), *(each.id for each in store.failures())} != shipped_ids()
        if kills == _FIRST_USES:
            break
    show("Kills of a first use, while it loads the catalogue", kills, low=_FIRST_USES)
    show("Workspaces that then lacked any of it", wrong, high=0)


def main() -> None:
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        _kill_adds(Path(name), random)
        _kill_first_uses(Path(name), random)
    finish()


if __name__ == "__main__":
    main()
