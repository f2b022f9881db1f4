"""What else the owner knows: measured wake points, and the present propeller's power and rpm."""

from dataclasses import replace

import numpy as np

from pipelines.retrofit._propeller import choose_screw
from pipelines.retrofit._request import RetrofitRequest
from pipelines.retrofit._ships import Screw, Ships
from solvers.friction import KNOT
from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.statistics import Population
from wakedb.wake import ANGLES_DEG, RADII, SHAPE, SIZE

# Standard errors. A wake point's is what the catalogue's mesh differs by from a fine one. The
# others are judged: they hold the error of the series' curves, the wake scaling and the resistance.
_POINT_ERROR, _WAKE_ERROR, _POWER_ERROR, _RPM_ERROR = 0.03, 0.05, 0.12, 0.05
# Neighbouring points share their error, so a whole survey counts as no more than this many.
_INDEPENDENT_POINTS = 20
_USUAL_POWER, _POSSIBLE_POWER = (0.8, 1.25), (0.4, 2.5)


def with_wake_points(request: RetrofitRequest, population: Population) -> Population:
    rows = [_interpolation(radius, angle) for radius, angle, _ in request.wake_points]
    predicted = population.wakes @ np.reshape(rows, (-1, SIZE)).T
    observed = np.array([axial for _, _, axial in request.wake_points])
    if request.wake is not None:
        predicted = np.hstack([predicted, population.wakes[:, request.wake.given]])
        observed = np.append(observed, request.wake.vector[request.wake.given])
    if not observed.size:
        return population
    error = _POINT_ERROR * np.sqrt(max(observed.size / _INDEPENDENT_POINTS, 1))
    what = f"measured wake ({observed.size:,} value{'s' if observed.size > 1 else ''})"
    return population.observing(predicted, observed, error=float(error), what=what)


def _interpolation(radius: float, angle_deg: float) -> Floats:
    row = np.zeros(SHAPE)
    row[..., 0] = np.outer(
        [np.interp(radius, RADII, each) for each in np.eye(len(RADII))],
        [np.interp(angle_deg, ANGLES_DEG, each, period=360) for each in np.eye(len(ANGLES_DEG))],
    )
    return row.ravel()


def present_screw(ships: Ships) -> Screw:
    """What is not known of it is as a designer would have chosen for the bare hull."""
    request = ships.request
    return choose_screw(
        request,
        request._series(new=False),
        ships.duties(),
        rpm=request.rpm,
        pitch_ratio=request.pitch_ratio,
        area_ratio=request.area_ratio,
    )


def with_machinery(request: RetrofitRequest, population: Population) -> tuple[Population, Ships]:
    """The population narrowed by power and rpm, and its ships at the resistance that they imply."""
    ships = Ships.of(request, population)
    if request.power_kw is None and not (request.rpm and request.pitch_ratio):
        return population, ships
    screw = present_screw(ships)
    power, rpm = screw.run(ships.duties())
    if request.power_kw is None:
        assert request.rpm
        population = _observe(population, np.log(rpm), np.log(request.rpm), _RPM_ERROR, "rpm")
        return population, Ships.of(request, population)

    doubts = _power_doubts(request.power_kw, float(power.mean()))
    population = replace(population, warnings=(*population.warnings, *doubts))
    logarithm = np.log(request.power_kw)
    population = _observe(population, np.log(power), logarithm, _POWER_ERROR, "power")
    if request.rpm and request.pitch_ratio:
        ships = _absorbing(Ships.of(request, population), screw, request.power_kw)
        wake = _wake_by_torque(request, present_screw(ships))
        what = "present propeller's torque"
        population = _observe(population, ships.one_minus_ws, wake, _WAKE_ERROR, what)
    ships = _absorbing(Ships.of(request, population), screw, request.power_kw)
    return population, _absorbing(ships, present_screw(ships), request.power_kw)


def _observe(
    population: Population, predicted: Floats, observed: float, error: float, what: str
) -> Population:
    return population.observing(predicted[:, None], np.array([observed]), error=error, what=what)


def _wake_by_torque(request: RetrofitRequest, screw: Screw) -> float:
    assert request.power_kw
    assert request.rpm
    advance = screw.advance_at(power_kw=request.power_kw, rpm=request.rpm)
    wake = advance / (request.speed_kn * KNOT)
    if not 0.2 <= wake <= 1.2:
        raise InputError(
            f"A {screw.diameter:g} m propeller of pitch ratio {screw.pitch_ratio:g} cannot absorb "
            f"{request.power_kw:,.0f} kW at {request.rpm:g} rpm and {request.speed_kn:g} kn in any "
            "ship's wake. Give the power and the shaft's rpm at that speed, or leave the pitch out."
        )
    return wake


def _absorbing(ships: Ships, screw: Screw, power_kw: float) -> Ships:
    """Each ship's resistance is changed until it needs this power."""
    for _ in range(5):
        shortfall = power_kw / screw.run(ships.duties())[0]
        ships = replace(ships, extra=ships.extra + ships.resistance * (shortfall**0.78 - 1))
    return ships


def _power_doubts(given: float, estimated: float) -> list[str]:
    if _USUAL_POWER[0] <= given / estimated <= _USUAL_POWER[1]:
        return []
    doubt = (
        f"The power given, {given:,.0f} kW, is {given / estimated:.2f} times the "
        f"{estimated:,.0f} kW estimated. It should be the brake power at this speed and draught "
        "in calm water, not the engine's rating."
    )
    if not _POSSIBLE_POWER[0] <= given / estimated <= _POSSIBLE_POWER[1]:
        raise InputError(f"{doubt} Correct it, or leave it out.")
    return [doubt]
