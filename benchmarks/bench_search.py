"""The store's size and speed on a synthetic catalogue: `python -m benchmarks.bench_search [N]`.

Hulls are stern variants of the tanker; wakes are made up, and serve only for timing. With N, a
store is instead padded to N entries, and searched beside scikit-learn's brute force, which needs
9 kB an entry. Times are CPU time on one thread.
"""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import faiss
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.figures import finish, show
from wakedb.arrays import Floats
from wakedb.catalogue import rounded, write_shard
from wakedb.entry import Entry, Provenance
from wakedb.forms import parent_family, sample_variant
from wakedb.store import Store, _codec, _rows
from wakedb.wake import ANGLES_DEG, RADII, SHAPE, SIZE, Wake

ENTRIES, SHARD, STERNS, QUERIES = 1200, 50, 50, 20
_PADDING_CHUNK, _PADDING_INSERT = 250, 25_000

_FIRST_USE = """
import sys, time
from pathlib import Path
from wakedb.store import Store
from wakedb.wake import Wake
start = time.process_time()
store = Store(Path(sys.argv[1]), load_catalogue=False)
store.load_shards(Path(sys.argv[2]))
loaded = time.process_time()
ids = [each.id for each in store.nearest(Wake.from_vector(store.wakes(store.ids()[:1])), 30)]
store.hulls(ids)
print(loaded - start, time.process_time() - loaded)
"""


@cache
def _patterns() -> np.ndarray:
    """60 smooth modes of falling size, over half of the disc, in steps of 1e-5."""
    shapes = np.random.default_rng(0)
    harmonic = np.radians(ANGLES_DEG[:19]) * shapes.integers(0, 9, (60, 1, 1))
    around = np.stack([np.cos(harmonic), np.sin(harmonic), np.cos(harmonic)], axis=-1)
    radial = np.cos(shapes.uniform(0, 9, (60, 1, 1, 3)) * RADII[:, None, None])
    sizes = 4000 / np.arange(1, 61) ** 1.5
    return (sizes[:, None] * (around * radial).reshape(60, -1)).astype(np.float32)


def _half_wakes(count: int, seed: int) -> np.ndarray:
    """The modes mixed at random, with noise of 1e-4 as a solver leaves it."""
    random = np.random.default_rng(seed + 1)
    steps = random.standard_normal((count, 60), dtype=np.float32) @ _patterns()
    steps += random.integers(-17, 18, steps.shape, dtype=np.int16)
    steps[:, ::3] += 50_000
    return np.rint(steps).astype(np.int32).reshape(count, 10, 19, 3)


def _whole(halves: np.ndarray) -> Floats:
    mirrored = halves[:, :, 17:0:-1] * np.array([1, -1, 1], dtype=np.int32)
    return np.concatenate([halves, mirrored], axis=2).reshape(-1, SIZE) / 1e5


def _wakes(count: int, seed: int) -> Floats:
    return _whole(_half_wakes(count, seed))


def _encoded(halves: np.ndarray) -> list[bytes]:
    """As `encode_wake` does it, for many at once. `_pad` checks that they decode alike."""
    steps = np.zeros((len(halves), *SHAPE), dtype=np.int32)
    steps[:, :, :19] = halves
    steps[:, 1:] -= steps[:, :-1].copy()
    steps[:, :, 1:] -= steps[:, :, :-1].copy()
    unsigned = ((steps << 1) ^ (steps >> 31)).reshape(-1, SIZE)
    planes = np.stack([(unsigned >> 8 * byte).astype(np.uint8) for byte in range(4)], axis=1)
    sizes = np.where(unsigned.max(axis=1) < 2**16, 2, 4).tolist()
    return [
        b"S\1\1%c%b" % (size, _deflated(own[:size].tobytes()))
        for own, size in zip(planes, sizes, strict=True)
    ]


def _deflated(data: bytes) -> bytes:
    # Looking for runs alone takes half the time, and gives much the same size.
    packer = zlib.compressobj(1, wbits=-13, memLevel=6, strategy=zlib.Z_RLE)
    return packer.compress(data) + packer.flush()


def _write_catalogue(folder: Path) -> None:
    family = parent_family("tanker")
    # No stern twice in a shard, or compression would flatter the size.
    sterns = [sample_variant(family, index + 1) for index in range(STERNS)]
    entries = []
    for number, vector in enumerate(_wakes(ENTRIES, 0)):
        stern = sterns[number % STERNS]
        hull = stern.hull.scaled(lpp=family.parent.lpp, beam=55 + number / 120, draught=20)
        entry = Entry(
            id=f"tanker-{number:04d}",
            family=family.name,
            hull=rounded(family, hull),
            disc=stern.disc,
            wake=Wake.from_vector(vector),
            provenance=Provenance(source="imported", reynolds=family.reynolds),
            parameters=stern.parameters,
        )
        entries.append(entry)
    for start in range(0, ENTRIES, SHARD):
        write_shard(folder, family, entries[start : start + SHARD])


def _median_ms(query: Callable[[Wake], object], targets: list[Wake]) -> float:
    times = []
    for target in targets:
        start = time.process_time()
        query(target)
        times.append(time.process_time() - start)
    return 1e3 * float(np.median(times))


def _first_use(home: Path, folder: Path) -> None:
    command = [sys.executable, "-c", _FIRST_USE, str(home), str(folder)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    for label in ("First use", "Later use"):
        printed = subprocess.run(command, check=True, capture_output=True, env=environment).stdout
        opening, query = map(float, printed.split())
        show(f"{label}: open a workspace of {ENTRIES} entries, s", opening, high=1)
        show(f"{label}: first query, with the index and importing FAISS, s", query, high=1)


def _design_query(store: Store, target: Wake, *, forget: bool = False) -> None:
    """All that a design asks of the store: the table, 60 neighbours with wakes, and 30 hulls."""
    if forget:
        _rows._recent_hull.cache_clear()
    ids = [each.id for each in store.nearest(target, 60, among=store.table("tanker").id)]
    store.wakes(ids)
    store.hulls(ids[:30])


def _search(store: Store, targets: list[Wake]) -> None:
    ids, size = np.array(store.ids()), len(store.ids())
    store.nearest(targets[0], 5)
    show(f"Nearest 5 of {size}, ms", _median_ms(lambda t: store.nearest(t, 5), targets))
    axial = [Wake.from_vector(np.where(np.arange(SIZE) % 3, np.nan, t.vector)) for t in targets]
    show(f"Nearest 5 of {size}, axial only, ms", _median_ms(lambda t: store.nearest(t, 5), axial))

    checked = [*targets[:3], *axial[:2]]
    squares = [
        [np.nansum((wakes - target.vector) ** 2, axis=1) for target in checked]
        for wakes in map(store.wakes, np.array_split(ids, size // 1000))
    ]
    wanted = ids[np.argsort(np.hstack(squares), axis=1, kind="stable")[:, :5]]
    found = [[each.id for each in row] for row in store.nearest_batch(checked, 5)]
    show("Neighbours that differ from float64 brute force", int((wanted != found).sum()), high=0)


def _pad(home: Path, size: int) -> Floats:
    """Straight into the table, all with the parent's hull. Returns the wakes, in order of id."""
    import pandas as pd

    store, family, wakes = (
        Store(home, load_catalogue=False),
        parent_family("tanker"),
        np.empty((size, SIZE)),
    )
    first = Entry(
        id="first",
        family=family.name,
        hull=rounded(family, family.parent),
        disc=family.disc,
        wake=Wake.from_vector(_wakes(1, 0)[0]),
        provenance=Provenance(source="imported", reynolds=family.reynolds),
    )
    store.add([first], families=[family])
    for start in range(0, size, _PADDING_INSERT):
        stop, encoded = min(start + _PADDING_INSERT, size), []
        for place in range(start, stop, _PADDING_CHUNK):
            halves = _half_wakes(min(_PADDING_CHUNK, stop - place), 10 + place)
            wakes[place : place + len(halves)] = _whole(halves)
            encoded += _encoded(halves)
        assert (_codec.decode_wake(encoded[0]) == wakes[start]).all()
        with store.writing() as connection:
            connection.register("new", pd.DataFrame({"n": range(start, stop), "data": encoded}))
            connection.execute(
                "INSERT INTO entries SELECT first.* REPLACE (printf('%09d', n) AS id, "
                "md5(n::VARCHAR) AS content, data AS wake) "
                "FROM new, (FROM entries WHERE id = 'first') AS first"
            )
            connection.unregister("new")
            connection.execute(f"DELETE FROM entries WHERE id = 'first' AND {stop == size}")
    return wakes


def _search_padded(home: Path, targets: list[Wake]) -> tuple[dict[str, float], list[list[int]]]:
    """Runs in a process of its own, so that the memory is the store's alone."""
    threadpool_limits(1)
    faiss.omp_set_num_threads(1)
    figures, store = {}, Store(home, load_catalogue=False)
    figures["read"] = _median_ms(lambda _: store.table(), targets[:1]) / 1e3
    figures["index"] = _median_ms(lambda target: store.nearest(target, 5), targets[:1]) / 1e3
    figures["single"] = _median_ms(lambda target: store.nearest(target, 5), targets)
    figures["batch"] = _median_ms(lambda _: store.nearest_batch(targets, 5), targets[:3])
    axial = [Wake(target.velocity * [1, np.nan, np.nan]) for target in targets[:5]]
    figures["axial"] = _median_ms(lambda target: store.nearest(target, 5), axial)
    found = [[int(each.id) for each in store.nearest(target, 5)] for target in targets]
    entry = replace(store.entry(store.table().id[0]), id="new", wake=targets[0])
    figures["add"] = _median_ms(lambda _: store.add([entry]), targets[:1]) / 1e3
    figures["follow"] = _median_ms(lambda target: store.nearest(target, 5), targets[:1]) / 1e3
    return figures | {"memory": _peak_gigabytes()}, found


def _peak_gigabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9
    # Linux's ru_maxrss would start from that of the process that started this one.
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9


def _large(home: Path, size: int, targets: list[Wake]) -> None:
    from sklearn.neighbors import NearestNeighbors

    threadpool_limits(1)
    brute = NearestNeighbors(n_neighbors=5, algorithm="brute").fit(_pad(home, size))
    single = _median_ms(lambda target: brute.kneighbors(target.vector[None]), targets[:5])
    start = time.process_time()
    wanted = brute.kneighbors([target.vector for target in targets], return_distance=False)
    batch = 1e3 * (time.process_time() - start)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        ours, found = pool.submit(_search_padded, home, targets).result()

    show(f"Reading {size} entries, s", ours["read"])
    show("Building their index, once, s", ours["index"])
    show("Nearest 5, ms", ours["single"])
    show("Nearest 5 by scikit-learn, ms", single)
    show("Times as fast as scikit-learn", single / ours["single"], low=10)
    show(f"Times as fast, with {len(targets)} targets in one call", batch / ours["batch"], low=10)
    show("Neighbours that differ from scikit-learn's", int((wanted != found).sum()), high=0)
    show("Nearest 5, axial only, ms", ours["axial"])
    show("Adding an entry, s", ours["add"])
    show("The first search after that, s", ours["follow"])
    show("Peak memory, GB", ours["memory"], high=3)


def _catalogue(home: Path, folder: Path, targets: list[Wake]) -> None:
    _write_catalogue(folder)
    size = sum(file.stat().st_size for file in folder.iterdir())
    show("Catalogue size an entry, kB", size / ENTRIES / 1e3, high=8)
    _first_use(home, folder)

    store = Store(home, load_catalogue=False)
    _design_query(store, targets[0])
    early = _median_ms(lambda target: _design_query(store, target), targets[1:])
    show("Design query, a Store's first 20 targets, ms", early, high=50)
    later = [Wake.from_vector(vector) for vector in _wakes(2 * QUERIES, 2)]
    query = _median_ms(lambda target: _design_query(store, target), later)
    show("Design query, the next 40 targets, ms", query, high=20)
    repeated = _median_ms(lambda target: _design_query(store, target), targets[:1] * 9)
    unseen = _median_ms(lambda target: _design_query(store, target, forget=True), targets)
    show("The same when every hull must be decoded, ms", unseen)
    show("The same when the hulls have just been used, ms", repeated)
    _search(store, targets)


def main() -> None:
    faiss.omp_set_num_threads(1)
    targets = [Wake.from_vector(vector) for vector in _wakes(QUERIES, 1)]
    with tempfile.TemporaryDirectory() as scratch:
        if sys.argv[1:]:
            _large(Path(scratch), int(sys.argv[1]), targets)
        else:
            _catalogue(Path(scratch, "home"), Path(scratch, "catalogue"), targets)
    finish()


if __name__ == "__main__":
    main()
