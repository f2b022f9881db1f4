"""When a run has settled."""

from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats

# A dead-water pocket under the boss can flutter slightly for ever. Its mean is then the answer.
_FLUTTER_WINDOWS = 3
_FLUTTER_OVER_TOLERANCE = 2.5
_LATE_SPAN = 40
# Of a whole run: a slow swing needs longer spans before their means agree.
_LAST_SPAN = 0.4


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    """The sampled velocities and the resistance, and how much each still changes."""

    velocities: Floats
    resistance: float
    velocity_change: float
    resistance_change: float
    converged: bool
    averaged: bool = False


def _rms(values: Floats) -> Floats:
    return np.asarray(np.sqrt(np.mean(values**2, axis=-1)))


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """Converged when nothing has strayed further than this from its present value, for `window`
    iterations: the velocities by their root mean square, the resistance as a fraction of itself.

    A run still unsettled after `patience` iterations may flutter by up to `late_flutter`.
    """

    velocity: float
    resistance: float
    window: int
    most_iterations: int
    patience: int = 0
    late_flutter: float = 0.0

    def judge(self, velocities: list[Floats], resistances: list[float]) -> State:
        """From the whole history of a run, one item an iteration."""
        recent = np.array(velocities[-self.window - 1 :])
        forces = np.array(resistances[-self.window - 1 :])
        velocity_change = float(_rms(recent - recent[-1]).max())
        resistance_change = float(np.abs(forces / forces[-1] - 1).max())
        steady = velocity_change < self.velocity and resistance_change < self.resistance
        state = State(
            velocities=recent[-1],
            resistance=float(forces[-1]),
            velocity_change=velocity_change,
            resistance_change=resistance_change,
            converged=steady and len(velocities) > self.window,
        )
        if state.converged:
            return state
        history = velocities, resistances
        span, flutter = _FLUTTER_WINDOWS * self.window, _FLUTTER_OVER_TOLERANCE * self.velocity
        mean = _mean_of_flutter(*history, span, flutter, self.velocity, self.resistance)
        if mean is None and self.late_flutter and len(velocities) >= self.patience:
            flutter = self.late_flutter
            limits = flutter, flutter / 3, 2 * self.resistance
            mean = _mean_of_flutter(*history, _LATE_SPAN, *limits)
            if mean is None and len(velocities) == self.most_iterations:
                mean = _mean_of_flutter(*history, int(_LAST_SPAN * len(velocities)), *limits)
        return mean or state


def _mean_of_flutter(
    velocities: list[Floats],
    resistances: list[float],
    span: int,
    most_flutter: float,
    most_drift: float,
    most_force_drift: float,
) -> State | None:
    """The mean over two long spans, if they agree and the flow stays close to that mean."""
    if len(velocities) < 2 * span:
        return None
    recent, forces = np.array(velocities[-2 * span :]), np.array(resistances[-2 * span :])
    drift = float(_rms(recent[:span].mean(axis=0) - recent[span:].mean(axis=0)))
    force_drift = float(abs(forces[:span].mean() / forces[span:].mean() - 1))
    flutter = float(_rms(recent - recent.mean(axis=0)).max())
    if not (drift < most_drift and force_drift < most_force_drift and flutter < most_flutter):
        return None
    return State(
        velocities=recent.mean(axis=0),
        resistance=float(forces.mean()),
        velocity_change=flutter,
        resistance_change=force_drift,
        converged=True,
        averaged=True,
    )
