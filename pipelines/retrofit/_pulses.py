"""Holding the new propeller to a limit on pressure pulses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pipelines.retrofit._propeller import at_work
from pipelines.retrofit._request import RetrofitRequest
from pipelines.retrofit._ships import Duties, Screw, Ships
from solvers.friction import KNOT
from wakedb.wake import SHAPE, Wake

if TYPE_CHECKING:
    from wakedb.blade import Blade

# Added blade area and skew in degrees, tried in turn.
_REMEDIES = ((0.0, 15.0), (0.0, 30.0), (0.1, 30.0), (0.2, 30.0))
_SEVERE = 0.95


@dataclass(frozen=True, kw_only=True)
class PulseTrial:
    """The first two harmonics together, 0.3 D above the tip, in a severe ship-scale wake."""

    pitch_ratio: float
    area_ratio: float
    skew_deg: float
    kpa: float


def quieten(
    ships: Ships,
    duties: Duties,
    screw: Screw,
    *,
    repitch: Callable[[Screw], Screw],
    progress: Callable[[str], None],
) -> tuple[Screw, tuple[PulseTrial, ...]]:
    """The first remedy that meets the limit, or else the quietest. That one is the last trial."""
    request, tried = ships.request, []
    assert request.max_pulse_kpa
    row = _severe_ship(ships, duties)
    for candidate, skew in _candidates(request, screw, repitch):
        progress(f"Pulses at area ratio {candidate.area_ratio:.2f}")
        blade = series_blade(candidate, skew_deg=skew, like=request.blade)
        trial = PulseTrial(
            pitch_ratio=candidate.pitch_ratio,
            area_ratio=candidate.area_ratio,
            skew_deg=float(np.ptp(blade.skew_deg)),
            kpa=_pulse_kpa(ships, duties, row, candidate, blade),
        )
        tried.append((candidate, trial))
        if trial.kpa <= request.max_pulse_kpa:
            break
    tried.sort(key=lambda each: -each[1].kpa)
    return tried[-1][0], tuple(trial for _, trial in tried)


def _candidates(
    request: RetrofitRequest, screw: Screw, repitch: Callable[[Screw], Screw]
) -> Iterator[tuple[Screw, float]]:
    greatest = max(screw.series.tested_area_range[1], screw.area_ratio)
    remedies = (
        (min(round(screw.area_ratio + added, 2), greatest), 0.0 if request.blade else skew)
        for added, skew in _REMEDIES
    )
    for area, skew in dict.fromkeys(remedies):
        yield screw if area == screw.area_ratio else repitch(replace(screw, area_ratio=area)), skew


def _severe_ship(ships: Ships, duties: Duties) -> int:
    """By how far the ship's wake falls below its mean over the outer radii, near the top."""
    axial = ships.wakes.reshape(-1, *SHAPE)[:, 5:8, :, 0].mean(axis=1)
    nominal = np.array([Wake.from_vector(wake).mean_axial for wake in ships.wakes])
    scale = (1 - duties.advance / (ships.request.speed_kn * KNOT)) / (1 - nominal)
    dip = scale * (axial.mean(axis=1) - axial[:, np.arange(-4, 5)].min(axis=1))
    return int(np.argsort(dip)[int(_SEVERE * len(dip))])


def _pulse_kpa(ships: Ships, duties: Duties, row: int, screw: Screw, blade: "Blade") -> float:
    from pipelines.pulses import PulseScreen, Running

    request = ships.request
    working = at_work(request, screw, thrust=duties.thrust[row], advance=duties.advance[row])
    running = Running.of(
        diameter=screw.diameter, rpm=working.rpm, shaft_depth=request.draught - request._shaft
    )
    one_minus_w = min(duties.advance[row] / (request.speed_kn * KNOT), 0.98)
    screen = PulseScreen(blade, running, kt=working.kt)
    return running.kpa * screen.level(Wake.from_vector(ships.wakes[row]), one_minus_w=one_minus_w)


def series_blade(screw: Screw, *, skew_deg: float, like: "Blade | None" = None) -> "Blade":
    from pipelines.series_blades import draw_blade

    return draw_blade(
        screw.series,
        pitch_ratio=screw.pitch_ratio,
        area_ratio=screw.area_ratio,
        skew_deg=skew_deg,
        like=like,
    )
