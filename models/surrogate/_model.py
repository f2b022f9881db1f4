"""A trained surrogate and what it predicts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from models.surrogate._geometry import RATIOS, describe, ratios
from models.surrogate._process import Probe, Process, Tuning
from models.surrogate._samples import FOLDS, Samples, id_hashes
from wakedb.arrays import Floats, Mask
from wakedb.entry import FACTORS
from wakedb.hull import Hull, PropellerDisc
from wakedb.wake import SHAPE, SIZE, Wake

# With fewer, each fold leaves too few hulls to check the error and the intervals on.
LEAST_HULLS = 30
_RATIO_MARGIN = 0.02


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A predicted number and its 90% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """Predicted, not solved. Errors are against the `origin` of the wakes learned from.

    `half_width` is that of each number's 90% interval, in the wake's shape. The expected errors are
    root mean squares. `factors` has those that enough entries give. `novelty` is the distance to
    the nearest training hull over what is usual among them: above 1 there is a warning.
    """

    wake: Wake
    half_width: Floats
    expected_error: float
    expected_axial_error: float
    mean_axial: Estimate
    factors: Mapping[str, Estimate]
    origin: str
    nearest: str
    novelty: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration:
    """From held-out hulls: what turns a process's relative deviation into real ones.

    `errors` gives each wake number's root mean square error. `widths` gives the half-widths of 90%
    intervals for the wake's numbers, its mean and `FACTORS`; NaN for a factor that too few have.
    `usual_distance` limits how far a hull may be from the nearest. Sister ships lie much closer
    together than those of other particulars, and so have a limit and widths of their own.
    Past `usual_deviation` no held-out hull has tested the intervals.
    """

    errors: Floats
    widths: Floats
    usual_distance: Floats
    sister_distance: Floats
    sister_widths: Floats
    usual_unexplained: Floats
    usual_deviation: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Surrogate:
    """`tunings` holds one made without each fold of `tuned_on`, and last the one made with all."""

    origin: str
    samples: Samples
    tunings: tuple[Tuning, ...]
    tuned_on: NDArray[np.str_]
    calibration: Calibration
    _choice: int = FOLDS
    _dropped: Mask | None = None
    # Shared with the surrogates that `without` makes.
    _conditioned: dict[tuple[int, str], Process] = field(default_factory=dict, repr=False)
    _processes: dict[str, Process] = field(default_factory=dict, init=False, repr=False)

    @property
    def kept(self) -> Mask:
        """Which of the samples it uses."""
        return np.ones(len(self.samples), dtype=bool) if self._dropped is None else ~self._dropped

    @property
    def hulls(self) -> int:
        """How many whole wakes of its own origin it rests on."""
        return int((self.kept & self.samples.scored()).sum())

    def process(self, target: str = "wake") -> Process:
        if target not in self._processes:
            key = self._choice, target
            if key not in self._conditioned:
                tuning = self.tunings[self._choice]
                self._conditioned[key] = Process.condition(tuning, self.samples, target)
            self._processes[target] = self._conditioned[key].without(~self.kept)
        return self._processes[target]

    def without(self, ids: Iterable[str]) -> Surrogate | None:
        """The surrogate that has seen none of these entries; None if too few are left.

        Only the width of its intervals still owes something to them. Entries of one fold take a
        millisecond; those of several need new hyper-parameters, which take seconds.
        """
        unwanted = np.array([*ids, *self.samples.ids[~self.kept]], dtype=str)
        dropped = np.isin(self.samples.ids, unwanted)
        if (self.samples.scored() & ~dropped).sum() < LEAST_HULLS - 1:
            return None
        folds = set(id_hashes(unwanted[np.isin(unwanted, self.tuned_on)]) % FOLDS)
        if len(folds) <= 1 and len(self.tunings) > 1:
            return replace(self, _choice=int(min(folds, default=FOLDS)), _dropped=dropped)
        from models.surrogate._tuning import tune

        rest = self.samples.where(~dropped)
        return Surrogate(
            origin=self.origin,
            samples=rest,
            tunings=(tune(rest),),
            tuned_on=rest.ids,
            calibration=self.calibration,
            _choice=0,
        )

    def predict(self, hull: Hull, disc: PropellerDisc) -> Prediction:
        return self.predict_described(describe(hull, disc))

    def predict_described(self, features: Floats) -> Prediction:
        """`predict`, for a hull that `describe` has been called on already."""
        scales = self.calibration
        sister = self.samples.has_sisters(ratios(features))
        widths = scales.sister_widths if sister else scales.widths
        # The targets share a tuning, and so the costly part of the work.
        probe = self.process().probe(features[None])
        values, deviation = self._evaluate("wake", probe)
        wake, errors = Wake.from_vector(values), deviation * scales.errors
        factors = {}
        for name, width in zip(FACTORS, widths[SIZE + 1 :], strict=True):
            if np.isfinite(width) and (self.kept & self.samples.scored(name)).any():
                (value,), own = self._evaluate(name, probe)
                factors[name] = _estimate(value, own * width)
        nearest, distance = self._nearest(features)
        novelty = distance / float(scales.sister_distance if sister else scales.usual_distance)
        return Prediction(
            wake=wake,
            half_width=(deviation * widths[:SIZE]).reshape(SHAPE),
            expected_error=float(np.sqrt(np.mean(errors**2))),
            expected_axial_error=float(np.sqrt(np.mean(errors[::3] ** 2))),
            mean_axial=_estimate(wake.mean_axial, deviation * widths[SIZE]),
            factors=factors,
            origin=self.origin,
            nearest=nearest,
            novelty=novelty,
            warnings=self._warnings(features, nearest, novelty, deviation),
        )

    def _evaluate(self, target: str, probe: Probe) -> tuple[Floats, float]:
        values, variances = self.process(target).evaluate(probe)
        return values[0], float(np.sqrt(variances[0]))

    def _nearest(self, features: Floats) -> tuple[str, float]:
        distances = self.samples.distances(features)
        distances[~self.process().used] = np.inf
        row = int(distances.argmin())
        return str(self.samples.ids[row]), float(distances[row])

    def _warnings(
        self, features: Floats, nearest: str, novelty: float, deviation: float
    ) -> tuple[str, ...]:
        reasons = []
        if novelty > 1:
            reasons.append(f"the nearest, {nearest}, is {novelty:.1f} times the usual limit away")
        elif (doubt := deviation / self.calibration.usual_deviation) > 1:
            reasons.append(f"its expected error is {doubt:.1f} times the usual limit")
        seen = self.samples.ratios[self.process().used]
        ranges = zip(RATIOS, ratios(features), seen.min(axis=0), seen.max(axis=0), strict=True)
        for name, value, low, high in ranges:
            if not low * (1 - _RATIO_MARGIN) <= value <= high * (1 + _RATIO_MARGIN):
                span = " to ".join(dict.fromkeys([f"{low:.3g}", f"{high:.3g}"]))
                reasons.append(f"its {name} is {value:.3g} and theirs {span}")
        if not reasons:
            return ()
        return (
            f"This hull is unlike those the surrogate learned from: {'; '.join(reasons)}. Neither "
            "the prediction nor its intervals can be trusted. Solve it with `wakedb solve`.",
        )


def _estimate(value: float, half_width: float) -> Estimate:
    low, high = float(value - half_width), float(value + half_width)
    return Estimate(value=float(value), low=low, high=high)
