"""The series propeller that does best over the population, within the cavitation limits."""

import math
from dataclasses import replace

import numpy as np

from pipelines.retrofit._request import Objective, RetrofitRequest, merit
from pipelines.retrofit._ships import Duties, Screw
from solvers.series import Duty, Propeller, PropellerSpec, Series, select_propeller
from wakedb.arrays import Floats

# The share of ships on which Burrill's and Keller's limits must hold.
HELD_SHARE = {Objective.EXPECTED: 0.95, Objective.WORST: 0.99}
_NUDGE = 0.05
_AREA_STEP = 0.05
# A wider blade must gain this much: less is within the error of the series' regression.
_WORTHWHILE = 0.002


def at_work(request: RetrofitRequest, screw: Screw, *, thrust: float, advance: float) -> Propeller:
    """Its working point, cavitation and stress on one ship."""
    spec = PropellerSpec(
        series=screw.series,
        diameter=screw.diameter,
        pitch_ratio=screw.pitch_ratio,
        area_ratio=screw.area_ratio,
    )
    duty = Duty(
        thrust=thrust,
        advance_speed=advance,
        shaft_depth=request.draught - request._shaft,
        sea_margin=request.sea_margin_pct / 100,
    )
    return select_propeller(spec, duty)


def needed_area(request: RetrofitRequest, screw: Screw, duties: Duties, row: int) -> float:
    working = at_work(request, screw, thrust=duties.thrust[row], advance=duties.advance[row])
    return max(working.cavitation.burrill_area_ratio, working.cavitation.keller_area_ratio)


def hard_ship(request: RetrofitRequest, screw: Screw, duties: Duties) -> int:
    """The ship that needs more blade area than `HELD_SHARE` of them do."""
    # Each limit is very nearly a power law in thrust and speed, which three duties settle.
    logs = np.log([duties.thrust, duties.advance]).T
    probes = logs.mean(axis=0) + _NUDGE * np.array([[0, 0], [1, 0], [0, 1]])
    limits = [
        at_work(request, screw, thrust=thrust, advance=advance).cavitation
        for thrust, advance in np.exp(probes)
    ]
    areas = np.log([[each.burrill_area_ratio, each.keller_area_ratio] for each in limits])
    needs = (areas[0] + (logs - probes[0]) @ (areas[1:] - areas[0]) / _NUDGE).max(axis=1)
    return int(np.argsort(needs)[int(HELD_SHARE[request.objective] * len(needs))])


def pitched(
    screw: Screw,
    duties: Duties,
    *,
    rpm: float | None,
    objective: Objective = Objective.EXPECTED,
    against: Floats | None = None,
) -> Screw:
    """With the pitch that turns at `rpm` on average, or else the best one."""

    def score(pitch: float) -> float:
        power, rate = replace(screw, pitch_ratio=pitch).run(duties)
        if rpm is not None:
            return -abs(float(rate.mean()) - rpm)
        return -float(power.mean()) if against is None else merit(1 - power / against, objective)

    low, high = screw.series.pitch_range
    pitch = max(np.linspace(low, high, 10), key=score)
    for step in (0.05, 0.025, 0.012, 0.006, 0.003, 0.002, 0.001):
        pitch = max((pitch, max(pitch - step, low), min(pitch + step, high)), key=score)
    return replace(screw, pitch_ratio=round(float(pitch), 3))


def choose_screw(
    request: RetrofitRequest,
    series: Series,
    duties: Duties,
    *,
    rpm: float | None,
    against: Floats | None = None,
    pitch_ratio: float | None = None,
    area_ratio: float | None = None,
) -> Screw:
    """Whatever is None is chosen: for the least mean power, or the best saving `against` one.

    If no area holds the limits, the series' greatest is returned.
    """
    low, high = series.tested_area_range

    def with_area(area: float) -> Screw:
        screw = Screw(
            series=series, diameter=request.diameter, pitch_ratio=pitch_ratio or 1, area_ratio=area
        )
        if pitch_ratio:
            return screw
        return pitched(screw, duties, rpm=rpm, objective=request.objective, against=against)

    if area_ratio:
        return with_area(area_ratio)
    screw = with_area(low)
    hard = hard_ship(request, screw, duties)
    while screw.area_ratio < high:
        needed = needed_area(request, screw, duties, hard)
        if needed <= screw.area_ratio:
            break
        screw = with_area(min(math.ceil(100 * needed) / 100, high))
    while (area := round(screw.area_ratio + _AREA_STEP, 2)) <= high:
        wider = with_area(area)
        gain = 1 - wider.run(duties)[0].mean() / screw.run(duties)[0].mean()
        if gain < _WORTHWHILE or needed_area(request, wider, duties, hard) > area:
            break
        screw = wider
    return screw
