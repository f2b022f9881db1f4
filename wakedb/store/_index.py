"""The FAISS index: each wake as its leading modes and the length of what they leave out.

The distance between two such points is never more than that between their wakes, whatever the
modes are. So the index only rules entries out, and the wakes themselves rank the rest.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import faiss
import numpy as np

from wakedb.arrays import Floats, Ints
from wakedb.wake import SIZE

MODES = 32
_FORMAT = 1
_SAMPLE = 2000
_CHUNK = 500

WakeReader = Callable[[Ints], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Index:
    """Row i of `flat` is the entry with content `keys[i]`. The modes date from `fitted` entries."""

    keys: np.ndarray
    mean: Floats
    modes: Floats
    fitted: int
    flat: faiss.Index

    @cached_property
    def points(self) -> np.ndarray:
        return self.flat.reconstruct_n(0, self.flat.ntotal)

    @cached_property
    def lengths(self) -> np.ndarray:
        return np.sqrt(np.einsum("ij,ij->i", self.points, self.points))

    def project(self, wakes: Floats) -> np.ndarray:
        return _project(wakes, self.mean, self.modes)


def _project(wakes: Floats, mean: Floats, modes: Floats) -> np.ndarray:
    # A gap counts as the mean here. Such a wake only meets targets with a gap in the same place.
    centred = wakes - mean
    centred[np.isnan(centred)] = 0.0
    along = centred @ modes
    centred -= along @ modes.T
    rest = np.sqrt(np.einsum("ij,ij->i", centred, centred))
    return np.column_stack([along, rest]).astype(np.float32)


def _fit(sample: Floats) -> tuple[Floats, Floats]:
    """The mean, and orthonormal leading modes by subspace iteration (a tenth of an SVD's cost)."""
    mean = np.nansum(sample, axis=0) / np.maximum((~np.isnan(sample)).sum(axis=0), 1)
    centred = np.nan_to_num(sample - mean, copy=False)
    modes = np.random.default_rng(0).standard_normal((SIZE, MODES))
    for _ in range(3):
        modes = np.linalg.qr(centred.T @ (centred @ modes)).Q
    return mean, modes


def _build(keys: np.ndarray, read_wakes: WakeReader, old: Index | None) -> Index:
    """Keeps the old index's modes and points until the store has doubled."""
    points = np.empty((len(keys), MODES + 1), dtype=np.float32)
    known = np.zeros(len(keys), dtype=bool)
    if old is not None:
        _, here, there = np.intersect1d(keys, old.keys, return_indices=True)
        known[here], points[here] = True, old.points[there]
    if old is not None and len(keys) < 2 * min(old.fitted, known.sum()):
        mean, modes, fitted = old.mean, old.modes, old.fitted
    else:
        sample = np.random.default_rng(0).permutation(len(keys))[:_SAMPLE]
        (mean, modes), fitted, known[:] = _fit(read_wakes(sample)), len(keys), False
    missing = np.flatnonzero(~known)
    for start in range(0, len(missing), _CHUNK):
        chunk = missing[start : start + _CHUNK]
        points[chunk] = _project(read_wakes(chunk), mean, modes)
    flat = faiss.IndexFlatL2(MODES + 1)
    flat.add(points)
    return Index(keys=keys, mean=mean, modes=modes, fitted=fitted, flat=flat)


def _load(path: Path) -> Index | None:
    # Damage can raise nearly anything, and the remedy is always to rebuild. The archive's
    # checksums are verified before FAISS sees a byte.
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
        index = Index(
            keys=saved["keys"],
            mean=saved["mean"],
            modes=saved["modes"],
            fitted=int(saved["fitted"]),
            flat=faiss.deserialize_index(saved["faiss"]),
        )
        shapes = (index.flat.ntotal, index.flat.d, index.mean.shape, index.modes.shape)
        expected = (len(index.keys), MODES + 1, (SIZE,), (SIZE, MODES))
        if saved["format"] == _FORMAT and shapes == expected:
            return index
    return None


def _save(index: Index, path: Path) -> None:
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    # A workspace that cannot be written can still be searched.
    with suppress(OSError):
        try:
            with draft.open("wb") as file:
                np.savez(
                    file,
                    format=_FORMAT,
                    keys=index.keys,
                    mean=index.mean,
                    modes=index.modes,
                    fitted=index.fitted,
                    faiss=faiss.serialize_index(index.flat),
                )
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def open_index(
    path: Path, contents: np.ndarray, read_wakes: WakeReader, earlier: Index | None
) -> Index:
    """The index of exactly these entries: `earlier` or the file's, brought up to date and saved."""
    keys = contents.astype("S32")
    index = earlier or _load(path)
    if index is None or not np.array_equal(index.keys, keys):
        index = _build(keys, read_wakes, index)
        _save(index, path)
    return index
