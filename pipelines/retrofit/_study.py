"""One ship's retrofit: the population, then the duct, then the propeller."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipelines.retrofit._duct import Trial, choose_duct, try_duct
from pipelines.retrofit._evidence import present_screw, with_machinery, with_wake_points
from pipelines.retrofit._fit import Room
from pipelines.retrofit._propeller import at_work, choose_screw, hard_ship, needed_area, pitched
from pipelines.retrofit._pulses import PulseTrial, quieten
from pipelines.retrofit._request import Objective, RetrofitRequest
from pipelines.retrofit._ships import Duties, Screw, Ships, ship_of
from solvers.powering import HullForm
from solvers.series import Propeller
from wakedb.arrays import Floats, Mask
from wakedb.duct import DUCT_BOUNDS, Duct
from wakedb.hull import Hull, PropellerDisc
from wakedb.statistics import Catalogue, Population, WakeStatistics, population
from wakedb.store import Store
from wakedb.wake import Wake

# Ducts are compared on every so-many-th ship; a tail needs more of them than a mean.
_STRIDE = {Objective.EXPECTED: 15, Objective.WORST: 5}
_FIXED_DUCT = Duct(diameter_ratio=0.7, opening_angle_deg=6.0)
_RPM_MISS = 0.01
_SAFE_CHANCE = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Retrofit:
    """Savings are fractions of the present brake power, one for each ship of the population.

    `duct_saving` is with the present propeller, and `propeller_saving` what the new one adds.
    `propeller` is at its working point on the median ship. `stand_in` is a typical stored hull
    with its disc, scaled to this propeller: a picture, not the ship's lines.
    """

    request: RetrofitRequest
    population: Population
    duct: Duct
    propeller: Propeller
    present_propeller: Propeller
    duct_saving: Floats
    propeller_saving: Floats
    power_kw: Floats
    area_needed: float
    pulses: tuple[PulseTrial, ...]
    stand_in: tuple[Hull, PropellerDisc]
    warnings: tuple[str, ...]
    _ships: Ships
    _present: Screw
    _trial: Trial
    _room: Room

    @property
    def total_saving(self) -> Floats:
        return self.duct_saving + self.propeller_saving

    @property
    def advised(self) -> bool:
        """Whether the duct's chance of a loss is one in ten or less."""
        return bool(np.mean(self.duct_saving < 0) <= _SAFE_CHANCE)

    @cached_property
    def statistics(self) -> WakeStatistics:
        """Followed round the duct's own radius."""
        return WakeStatistics(self.population, radius=self.duct.diameter_ratio)

    @cached_property
    def ship_wake(self) -> Wake:
        """The bare hull's mean wake, its deficit scaled to the ship's 1-ws."""
        model = Wake.from_vector(self.population.wakes.mean(axis=0))
        scale = (1 - self._ships.one_minus_ws.mean()) / (1 - model.mean_axial)
        return Wake(np.stack([1 - scale * (1 - model.vx), model.vt, model.vr], axis=-1))

    @cached_property
    def _fixed_duct(self) -> Trial:
        return try_duct(self._ships, self._present, _FIXED_DUCT)

    @cached_property
    def saving_by_angle(self) -> tuple[Floats, Floats, Mask]:
        """Opening angles, the savings by (ship, angle), and which fit and are as calibrated."""
        low, high = DUCT_BOUNDS["opening_angle_deg"]
        angles = self.duct.opening_angle_deg + np.arange(-30.0, 31.0, 2)
        angles = angles[(angles >= low) & (angles <= high)]
        ducts = [replace(self.duct, opening_angle_deg=float(each)) for each in angles]
        trials = [try_duct(self._ships, self._present, duct) for duct in ducts]
        doubts = np.array([len(trial.warnings) for trial in trials])
        offered = (doubts <= doubts[ducts.index(self.duct)]) & list(map(self._room.fits, ducts))
        return angles, np.column_stack([trial.saving for trial in trials]), offered


def retrofit(
    store: Store,
    request: RetrofitRequest,
    *,
    catalogue: Catalogue | None = None,
    progress: Callable[[str], None] = lambda message: None,
) -> Retrofit:
    """Patent 7178077, ¶0059. `catalogue` may hold only some of the store's hulls."""
    similar = population(catalogue or Catalogue.of(store), request._constraints)
    similar, ships = with_machinery(request, with_wake_points(request, similar))
    present = present_screw(ships)
    bare_power, bare_rpm = present.run(ships.duties())

    clear = min(request._shaft, request.draught - request._shaft)
    room = Room.of(store, similar, greatest_radius=clear / request.diameter)
    stride = _STRIDE[request.objective]
    few = ships[stride // 2 :: stride]
    duct = choose_duct(few, present, fits=room.fits, objective=request.objective)
    trial = try_duct(ships, present, duct)

    rpm = request.rpm or (float(bare_rpm.mean()) if request.pitch_ratio else None)
    rpm = None if request.free_rpm else rpm
    screw, pulses = _new_screw(ships, trial, rpm, progress)
    power, new_rpm = screw.run(trial.duties)
    result = Retrofit(
        request=request,
        population=similar,
        duct=duct,
        propeller=_typical(request, screw, trial.duties),
        present_propeller=_typical(request, present, ships.duties()),
        duct_saving=trial.saving,
        propeller_saving=(trial.power_kw - power) / bare_power,
        power_kw=bare_power,
        area_needed=needed_area(
            request, screw, trial.duties, hard_ship(request, screw, trial.duties)
        ),
        pulses=pulses,
        stand_in=_stand_in(store, request, similar),
        warnings=(),
        _ships=ships,
        _present=present,
        _trial=trial,
        _room=room,
    )
    doubts = (*similar.warnings, *trial.warnings, *_doubts(result, rpm, float(new_rpm.mean())))
    return replace(result, warnings=tuple(dict.fromkeys(doubts)))


def _new_screw(
    ships: Ships, trial: Trial, rpm: float | None, progress: Callable[[str], None]
) -> tuple[Screw, tuple[PulseTrial, ...]]:
    request, duties, against = ships.request, trial.duties, trial.power_kw
    screw = choose_screw(request, request._series(new=True), duties, rpm=rpm, against=against)
    if request.max_pulse_kpa is None:
        return screw, ()

    def repitch(wider: Screw) -> Screw:
        return pitched(wider, duties, rpm=rpm, objective=request.objective, against=against)

    return quieten(ships, duties, screw, repitch=repitch, progress=progress)


def _typical(request: RetrofitRequest, screw: Screw, duties: Duties) -> Propeller:
    thrust, advance = float(np.median(duties.thrust)), float(np.median(duties.advance))
    return at_work(request, screw, thrust=thrust, advance=advance)


def _stand_in(
    store: Store, request: RetrofitRequest, similar: Population
) -> tuple[Hull, PropellerDisc]:
    hulls = similar.hulls
    typical = np.abs(hulls.mean_axial - np.median(similar.mean_axial)) / similar.mean_axial.std()
    row = int(np.argmax(similar.weights * np.exp(-(typical**2) / 2)))
    (stored,) = store.hulls([hulls.id[row]])
    scale = request.diameter / hulls.diameter[row]
    sizes = {name: scale * getattr(stored, name) for name in ("lpp", "beam", "draught")}
    return stored.scaled(**sizes), PropellerDisc(
        diameter=request.diameter,
        shaft_height=scale * hulls.shaft_height[row],
        x=scale * hulls.propeller_x[row],
    )


def _doubts(result: Retrofit, rpm: float | None, reached_rpm: float) -> Iterator[str]:
    request, propeller = result.request, result.propeller
    series = request._series(new=True)
    if np.isnan(result._trial.saving_error).any():
        yield "The duct model gives no error for this duct, so the saving's band is too narrow."
    if result.area_needed > propeller.area_ratio + 1e-3:
        yield (
            f"Cavitation limit not met: Burrill and Keller ask for an area ratio of "
            f"{result.area_needed:.2f}, and {series.name} ends at {propeller.area_ratio:.2f}. Try "
            "another series or blade count, or check the speed and diameter."
        )
    if rpm and abs(reached_rpm / rpm - 1) > _RPM_MISS:
        yield (
            f"No pitch of {series.name} turns at {rpm:.0f} rpm on this ship; the nearest gives "
            f"{reached_rpm:.0f}. Check that it is the shaft's rpm at this speed."
        )
    if request.max_pulse_kpa and result.pulses[-1].kpa > request.max_pulse_kpa:
        yield (
            f"Pulse limit not met: the quietest propeller tried gives {result.pulses[-1].kpa:.1f} "
            f"kPa, over {request.max_pulse_kpa:g}. Try more blades, or design a blade for this "
            "wake with `wakedb propeller design`."
        )
    yield from (each for each in propeller.warnings if not each.startswith("Cavitation limit"))
    if series.caution:
        yield series.caution
    waves = ship_of(request).waves
    if request.power_kw is None and isinstance(waves, HullForm):
        for doubt in waves.warnings(request.speed_kn):
            yield f"{doubt.partition('. Give')[0]}. Give --power-kw if you have it."
