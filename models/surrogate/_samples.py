"""The entries that a surrogate learns from, as arrays."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models.surrogate._geometry import ratios
from wakedb.arrays import Floats, Ints, Mask
from wakedb.entry import FACTORS

TARGETS = ("wake", *FACTORS)
FOLDS = 5
_SAME_RATIOS = 0.005
_LEAST_SISTERS = 20


def id_hashes(ids: Iterable[str]) -> Ints:
    """A number for each id that no other entry, machine or release can change."""
    digests = (hashlib.sha256(id_.encode()).digest()[:7] for id_ in ids)
    return np.array([int.from_bytes(digest) for digest in digests], dtype=np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Samples:
    """One row an entry; NaN where a number is not known.

    `origins` is 0 for the kind of wake that the surrogate predicts, and numbers the other kinds:
    another source, mesh or Reynolds number.
    """

    ids: NDArray[np.str_]
    features: Floats
    wakes: Floats
    factors: Floats
    origins: Ints

    def __len__(self) -> int:
        return len(self.ids)

    def where(self, keep: Mask | Ints) -> Samples:
        return Samples(**{field.name: getattr(self, field.name)[keep] for field in fields(self)})

    def joined(self, other: Samples) -> Samples:
        """Both must number their origins alike."""
        pairs = {f.name: (getattr(self, f.name), getattr(other, f.name)) for f in fields(self)}
        return Samples(**{name: np.concatenate(pair) for name, pair in pairs.items()})

    @cached_property
    def hashes(self) -> Ints:
        return id_hashes(self.ids)

    @property
    def folds(self) -> Ints:
        return self.hashes % FOLDS

    def distances(self, features: Floats) -> Floats:
        """From each sample's shape to this one."""
        squares = self._squared_norms - 2 * (self.features @ features) + features @ features
        return np.sqrt(np.maximum(squares, 0.0))

    @cached_property
    def _squared_norms(self) -> Floats:
        return np.sum(self.features**2, axis=1)

    @cached_property
    def ratios(self) -> Floats:
        """Shape (entry, ratio)."""
        return ratios(self.features)

    def has_sisters(self, own: Floats) -> bool:
        """Whether many samples have these `RATIOS`, as the stern variants of one ship do."""
        alike = np.abs(self.ratios - own) <= _SAME_RATIOS * np.abs(own)
        return bool(alike.all(axis=1).sum() >= _LEAST_SISTERS)

    @cached_property
    def sisters(self) -> Mask:
        return np.array([self.has_sisters(own) for own in self.ratios], dtype=bool)

    def first(self, count: int) -> Samples:
        """An arbitrary subset that changes little as entries are added; origin 0 comes first."""
        return self.where(np.sort(np.lexsort((self.hashes, self.origins != 0))[:count]))

    def values(self, target: str) -> Floats:
        """Shape (entry, number) for one of `TARGETS`."""
        return self.wakes if target == "wake" else self.factors[:, [FACTORS.index(target)]]

    def known(self, target: str) -> Mask:
        return self._known[target]

    @cached_property
    def _known(self) -> dict[str, Mask]:
        return {target: ~np.isnan(self.values(target).sum(axis=1)) for target in TARGETS}

    def scored(self, target: str = "wake") -> Mask:
        """The entries that a prediction can be compared with."""
        return self.known(target) & (self.origins == 0)
