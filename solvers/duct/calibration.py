"""The weights that make the ring wing agree with resolved RANS, and how they are fitted."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import numpy as np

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
class Weights:
    """One for each part of the `Terms` of the same name."""

    towed: Sequence[float]
    propelled: Sequence[float]
    wake: Sequence[float]

    @classmethod
    def fitted(cls, pairs: Sequence[Pair]) -> Weights:
        """By least squares. No part may act against its physical sense."""
        from scipy.optimize import nnls

        terms = [pair.terms for pair in pairs]
        towed = [pair.changes.form_factor * pair.loading.model_friction for pair in pairs]
        relief = [pair.changes.one_minus_t * pair.loading.thrust for pair in pairs]
        wanted = {
            "towed": np.ravel(towed),
            "propelled": np.ravel(towed) - np.ravel(relief),
            "wake": np.ravel([pair.changes.one_minus_wt for pair in pairs]),
        }
        parts = {name: np.vstack([getattr(each, name) for each in terms]) for name in wanted}
        return cls(**{name: nnls(parts[name], wanted[name])[0].round(5).tolist() for name in parts})

    def changes(self, terms: Terms, loading: Loading) -> FactorChanges:
        towed, propelled = terms.towed @ self.towed, terms.propelled @ self.propelled
        return FactorChanges(
            form_factor=towed / loading.model_friction,
            one_minus_t=(towed - propelled) / loading.thrust,
            one_minus_wt=terms.wake @ self.wake,
        )

    def saving(self, pair: Pair) -> float:
        return float(pair.loading.saving(self.changes(pair.terms, pair.loading))[0])


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """`saving_error` is the root mean square miss of each pair when left out of the fit.

    `ducts` has the range of each size. `envelope` is the convex hull of the ducts, with each size
    as a fraction of its range: a row is a face's outward normal and its offset.
    """

    weights: Weights
    saving_error: float
    ducts: Mapping[str, Sequence[float]]
    envelope: Sequence[Sequence[float]]
    mean_axial: Sequence[float]

    @classmethod
    def fitted(cls, pairs: Sequence[Pair]) -> Calibration:
        from scipy.spatial import ConvexHull

        misses = [
            Weights.fitted([each for each in pairs if each is not pair]).saving(pair) - pair.saving
            for pair in pairs
        ]
        sizes = {name: [getattr(pair.duct, name) for pair in pairs] for name in asdict(Duct())}
        points = np.transpose(list(sizes.values()))
        faces = ConvexHull((points - points.min(axis=0)) / np.ptp(points, axis=0)).equations
        wakes = [round(pair.wake.mean_axial, 3) for pair in pairs]
        return cls(
            weights=Weights.fitted(pairs),
            saving_error=round(float(np.sqrt(np.mean(np.square(misses)))), 5),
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
        CALIBRATION_FILE.write_text(json.dumps(asdict(self), indent=1) + "\n")


@cache
def shipped() -> Calibration:
    values = json.loads(CALIBRATION_FILE.read_text())
    return Calibration(**values | {"weights": Weights(**values["weights"])})
