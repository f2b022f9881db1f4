"""Exact nearest wakes: lower bounds from the index, then float64 distances for what is left."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path

import faiss
import numpy as np

from wakedb.arrays import Floats, Ints, Mask
from wakedb.store._index import Index, open_index
from wakedb.store._snapshot import Snapshot
from wakedb.wake import Wake

# Well above the relative error of a float32 distance in 33 dimensions by either FAISS kernel,
# which is under 40 * 2**-24 of the squared sum of the two lengths.
_ROUNDING = 2.0**-16
_CHUNK = 256
_POINTS_IN_CACHE = 2048
# From this many targets, FAISS's matrix kernel beats a scan for each: by 4 times for 20.
_BATCH = 4

_choosing_kernel = threading.Lock()

Ranking = tuple[Ints, Floats]


class Searcher:
    def __init__(self, snapshot: Snapshot, index_path: Path, earlier: Searcher | None) -> None:
        self.snapshot = snapshot
        known = earlier._index if earlier else None
        self._index: Index = open_index(index_path, snapshot.contents, snapshot.wakes, known)

    def nearest(self, targets: Sequence[Wake], count: int, allowed: Mask) -> list[Ranking]:
        """Rows of the snapshot's table, and their distances, for each target."""
        whole = [target for target in targets if target.complete]
        rankings = iter(self._nearest_whole(whole, count, allowed & self.snapshot.table.complete))
        return [
            next(rankings) if target.complete else self._nearest_partial(target, count, allowed)
            for target in targets
        ]

    def _nearest_whole(self, targets: Sequence[Wake], count: int, allowed: Mask) -> list[Ranking]:
        available = int(allowed.sum())
        if not (targets and available):
            return [_nothing()] * len(targets)
        bitmap = np.packbits(allowed, bitorder="little")
        # FAISS only borrows the bitmap and the selector, so both need names until it is done.
        selector = faiss.IDSelectorBitmap(len(bitmap), faiss.swig_ptr(bitmap))
        only = faiss.SearchParameters()
        if not allowed.all():
            only.sel = selector
        queries = self._index.project(np.array([target.vector for target in targets]))
        # Never more than there are, so FAISS has no reason to pad with -1.
        fetched = min(4 * count + 64, available)
        all_bounds, all_rows = _search(self._index.flat, queries, fetched, only)

        rankings = []
        for target, query, bounds, rows in zip(targets, queries, all_bounds, all_rows, strict=True):
            tried = rows[: count + 8]
            best = self._ranked(target, tried, count, _nothing())
            reach = best[1][-1]
            # No entry within reach is longer than the query and the reach together.
            limit = reach**2 + _ROUNDING * (2 * np.linalg.norm(query) + reach) ** 2 + 1e-30
            if fetched < available and bounds[-1] <= limit:
                rows = self._index.flat.range_search(query[None], float(limit), params=only)[2]
            else:
                rows = rows[bounds <= limit]
            rankings.append(self._ranked(target, _without(rows, tried), count, best))
        return rankings

    def _nearest_partial(self, target: Wake, count: int, allowed: Mask) -> Ranking:
        """On the given numbers the modes are no longer orthogonal, so the bound is made here."""
        rows = self._covering(target, allowed)
        if not len(rows):
            return _nothing()
        index, given = self._index, target.given
        centred = (target.vector - index.mean)[given]
        basis, mixing = np.linalg.qr(index.modes[given])
        along = centred @ basis
        across = np.linalg.norm(centred - basis @ along)

        to_modes = np.hypot(_lengths_from(index.points, mixing, along)[rows], across)
        rounding = _ROUNDING * (index.lengths[rows] + to_modes)
        bounds = to_modes - index.points[rows, -1] - rounding
        tried = rows[np.argpartition(to_modes, min(count + 8, len(rows) - 1))[: count + 8]]
        best = self._ranked(target, tried, count, _nothing())
        return self._ranked(target, _without(rows[bounds <= best[1][-1]], tried), count, best)

    def _covering(self, target: Wake, allowed: Mask) -> Ints:
        """The allowed entries whose wakes give every number that the target does."""
        covers = allowed.copy()
        gappy = np.flatnonzero(allowed & ~self.snapshot.table.complete)
        covers[gappy] = ~np.isnan(self._distances(target, gappy))
        return np.flatnonzero(covers)

    def _distances(self, target: Wake, rows: Ints) -> Floats:
        given, distances = target.given, np.empty(len(rows))
        for start in range(0, len(rows), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            differences = self.snapshot.wakes(rows[chunk])
            differences -= target.vector
            if not given.all():
                # This keeps rows contiguous, so equal wakes are summed alike and tie exactly.
                differences = differences.compress(given, axis=1)
            distances[chunk] = np.sqrt(np.square(differences, out=differences).sum(axis=1))
        return distances

    def _ranked(self, target: Wake, rows: Ints, count: int, so_far: Ranking) -> Ranking:
        if not len(rows):
            return so_far
        distances = np.concatenate([so_far[1], self._distances(target, rows)])
        rows = np.concatenate([so_far[0], rows])
        best = np.lexsort((rows, distances))[:count]  # The rows are in order of id.
        return rows[best], distances[best]


def _search(
    flat: faiss.Index, queries: np.ndarray, count: int, only: faiss.SearchParameters
) -> tuple[np.ndarray, np.ndarray]:
    if len(queries) < _BATCH:
        return flat.search(queries, count, params=only)
    with _choosing_kernel:  # The setting is the whole process's, so it is put back.
        usual = faiss.cvar.distance_compute_blas_threshold
        faiss.cvar.distance_compute_blas_threshold = 1
        try:
            return flat.search(queries, count, params=only)
        finally:
            faiss.cvar.distance_compute_blas_threshold = usual


def _lengths_from(points: np.ndarray, mixing: Floats, along: Floats) -> Floats:
    """Each |mixing @ modes − along|, in float32: wrong by under 190 * 2**-24 of a point."""
    squares = np.empty(len(points))
    matrix, origin = mixing.T.astype(np.float32), along.astype(np.float32)
    for start in range(0, len(points), _POINTS_IN_CACHE):
        chunk = slice(start, start + _POINTS_IN_CACHE)
        offsets = points[chunk, :-1] @ matrix - origin
        squares[chunk] = np.einsum("ij,ij->i", offsets, offsets)
    return np.sqrt(squares)


def _without(rows: Ints, tried: Ints) -> Ints:
    return np.array(list(set(rows.tolist()).difference(tried.tolist())), dtype=np.int64)


def _nothing() -> Ranking:
    return np.empty(0, dtype=np.int64), np.empty(0)
