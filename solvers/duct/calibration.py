"""The resolved RANS runs that correct the ring wing, and the ducts and wakes that they cover."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import numpy as np

from solvers.duct._correction import Correction
from solvers.duct._loading import FactorChanges, Loading
from solvers.duct._terms import Terms, duct_terms
from wakedb.duct import Duct
from wakedb.wake import Wake

PAIRS_FILE = Path(__file__).parent / "data" / "resolved_pairs.csv"
CALIBRATION_FILE = PAIRS_FILE.with_name("calibration.json")
_NEAR = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Pair:
    """A hull and a duct, with what the duct changed in RANS."""

    wake: Wake
    loading: Loading
    duct: Duct
    changes: FactorChanges

    @property
    def terms(self) -> Terms:
        return duct_terms(self.wake.vector, self.duct, self.loading)

    @property
    def saving(self) -> float:
        return float(self.loading.saving(self.changes)[0])


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """`ducts` has the range of each size. `envelope` is the convex hull of the ducts, with each
    size as a fraction of its range: a row is a face's outward normal and its offset.
    """

    correction: Correction
    ducts: Mapping[str, Sequence[float]]
    envelope: Sequence[Sequence[float]]
    mean_axial: Sequence[float]

    @classmethod
    def fitted(cls, pairs: Sequence[Pair]) -> Calibration:
        from scipy.spatial import ConvexHull

        effects = np.vstack([pair.loading.effects(pair.changes) for pair in pairs])
        sizes = {name: [getattr(pair.duct, name) for pair in pairs] for name in asdict(Duct())}
        points = np.transpose(list(sizes.values()))
        faces = ConvexHull((points - points.min(axis=0)) / np.ptp(points, axis=0)).equations
        wakes = [round(pair.wake.mean_axial, 3) for pair in pairs]
        return cls(
            correction=Correction.fitted([pair.terms for pair in pairs], effects),
            ducts={name: [min(values), max(values)] for name, values in sizes.items()},
            envelope=np.unique(faces.round(4), axis=0).tolist(),
            mean_axial=[min(wakes), max(wakes)],
        )

    def covers(self, duct: Duct) -> bool:
        """Whether the duct lies among those that RANS has run, or very near them."""
        place = [
            (getattr(duct, key) - low) / (high - low) for key, (low, high) in self.ducts.items()
        ]
        return bool(np.max(np.asarray(self.envelope) @ [*place, 1]) <= _NEAR)

    def save(self) -> None:
        CALIBRATION_FILE.write_text(json.dumps(asdict(self)) + "\n")


@cache
def shipped() -> Calibration:
    values = json.loads(CALIBRATION_FILE.read_text())
    return Calibration(**values | {"correction": Correction(**values["correction"])})
