"""Second parents: other lines at a shipped parent's particulars, solved by RANS."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wakedb.arrays import Floats

_FILE = Path(__file__).parent / "data" / "second_parents.npz"


@dataclass(frozen=True, eq=False, kw_only=True)
class SecondParents:
    """A row a hull: the `donor` family's afterbody on the `host` family's ship.

    `positions` are its ratios in steps, and `values` its wake and then its factors.
    """

    donor: NDArray[np.str_]
    host: NDArray[np.str_]
    positions: Floats
    values: Floats

    def save(self) -> None:
        np.savez_compressed(_FILE, **vars(self))


@cache
def shipped_second_parents() -> SecondParents:
    with np.load(_FILE, allow_pickle=False) as arrays:
        return SecondParents(**arrays)
