from dataclasses import replace

import numpy as np
import pytest

from pipelines.retrofit import Objective, RetrofitRequest, retrofit, summarise
from pipelines.retrofit import _duct as ducts
from pipelines.retrofit._evidence import with_machinery, with_wake_points
from pipelines.retrofit._propeller import at_work
from pipelines.retrofit._pulses import quieten, series_blade
from pipelines.retrofit._request import merit
from pipelines.retrofit._ships import ship_of
from solvers.duct import duct_effects
from solvers.powering import DuctFactors, HullFactors, predict_power
from solvers.series import PropellerSpec
from wakedb.duct import Duct, check_fit
from wakedb.errors import InputError
from wakedb.statistics import FACTORS

VLCC = RetrofitRequest(lpp=320, beam=60, draught=20, cb=0.82, diameter=9.8, speed_kn=15.5)


@pytest.fixture(scope="module")
def result(shipped):
    return retrofit(shipped, VLCC)


@pytest.mark.parametrize("row", [3, 500, 990])
def test_every_ship_has_the_power_that_the_power_command_gives(result, row):
    ships, screw = result._ships, result._present
    bare = {name: getattr(ships, name)[row] for name in FACTORS}
    changes = duct_effects(ships.wakes[row : row + 1], result.duct, ships[row : row + 1].loading)
    ducted = DuctFactors(**{name: bare[name] + getattr(changes.changes, name)[0] for name in bare})
    factors = HullFactors(**bare, model_reynolds=ships.reynolds[row])
    spec = PropellerSpec(**vars(screw))
    without, fitted = (
        predict_power(ship_of(VLCC), replace(factors, duct=duct), spec).bhp_kw
        for duct in (None, ducted)
    )
    assert result.power_kw[row] == pytest.approx(without, rel=0.003)
    assert result._trial.power_kw[row] / result.power_kw[row] == pytest.approx(
        fitted / without, abs=5e-4
    )


def test_the_saving_carries_the_duct_models_own_error(result):
    added = result.duct_saving - (1 - result._trial.power_kw / result.power_kw)
    errors = np.nan_to_num(result._trial.saving_error)
    assert added.std() == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.1, abs=1e-12)
    savings = summarise(result)["saving_pct"]
    assert savings["total"]["mean"] == pytest.approx(
        savings["duct"]["mean"] + savings["propeller"]["mean"]
    )


def test_no_other_angle_on_offer_is_clearly_better(result):
    angles, savings, offered = result.saving_by_angle
    means = savings.mean(axis=0)
    assert means[angles == result.duct.opening_angle_deg][0] > means[offered].max() - 0.001


def test_the_worst_case_duct_has_the_better_tail(result):
    ships, screw = result._ships[12::25], result._present
    tails = {}
    for objective in Objective:
        duct = ducts.choose_duct(ships, screw, fits=result._room.fits, objective=objective)
        tails[objective] = merit(ducts.try_duct(ships, screw, duct).saving, Objective.WORST)
    assert tails[Objective.WORST] >= tails[Objective.EXPECTED]


def test_the_duct_must_clear_the_baseline_and_the_skeg(result):
    check_fit(*result.stand_in, result.duct)
    assert result._room.fits(Duct())
    assert not result._room.fits(Duct(diameter_ratio=1.1, opening_angle_deg=20))
    assert not result._room.fits(Duct(diameter_ratio=0.4, chord_ratio=0.4, opening_angle_deg=-5))


def test_cavitation_limits_hold_on_the_stated_share_of_ships(shipped):
    fast = retrofit(shipped, replace(VLCC, speed_kn=18, rpm=85))
    screw = replace(
        fast._present, pitch_ratio=fast.propeller.pitch_ratio, area_ratio=fast.propeller.area_ratio
    )
    duties = fast._trial.duties[::7]
    held = [
        at_work(fast.request, screw, thrust=thrust, advance=advance).cavitation.acceptable
        for thrust, advance in zip(duties.thrust, duties.advance, strict=True)
    ]
    assert np.mean(held) >= 0.92
    assert fast.propeller.area_ratio > screw.series.tested_area_range[0]
    assert fast.propeller.rpm == pytest.approx(85, rel=0.01)


def test_power_rpm_and_pitch_lead_towards_the_ship_that_gave_them(result):
    ships = result._ships
    row = np.argsort(ships.one_minus_ws)[50]
    power, rpm = (each[row] for each in result._present.run(ships.duties()))
    known = {name: getattr(result._present, name) for name in ("pitch_ratio", "area_ratio")}
    _, narrowed = with_machinery(replace(VLCC, power_kw=power, rpm=rpm, **known), result.population)
    assert ships.one_minus_ws[row] < narrowed.one_minus_ws.mean() < ships.one_minus_ws.mean() - 0.01
    assert narrowed.one_minus_ws.std() < ships.one_minus_ws.std()
    assert result._present.run(narrowed.duties())[0] == pytest.approx(power, rel=1e-3)
    with pytest.raises(InputError, match="not the engine's rating"):
        with_machinery(replace(VLCC, power_kw=4 * power), result.population)


def test_three_wake_points_narrow_the_band_towards_their_hull(result, shipped):
    table = shipped.table("tanker")
    slow = shipped.entry(table.id[np.argsort(table.mean_axial)[len(table) // 10]]).wake
    points = tuple((0.7, angle, slow.vx[5, angle // 10]) for angle in (60, 90, 130))
    prior = result.population.mean_axial
    posterior = with_wake_points(replace(VLCC, wake_points=points), result.population).mean_axial
    assert posterior.std() < 0.6 * prior.std()
    assert abs(posterior.mean() - slow.mean_axial) < 0.5 * abs(prior.mean() - slow.mean_axial)


def test_the_ship_scale_wake_is_the_faster(result):
    assert result.ship_wake.mean_axial == pytest.approx(result._ships.one_minus_ws.mean())
    assert result.ship_wake.mean_axial > result.population.mean_axial.mean() + 0.1


def test_a_series_blade_has_the_pitch_and_area_asked_for(result):
    screw = replace(result._present, pitch_ratio=0.9, area_ratio=0.7)
    own = series_blade(result._present, skew_deg=25)
    for blade in (series_blade(screw, skew_deg=25), series_blade(screw, skew_deg=0, like=own)):
        assert blade.area_ratio == pytest.approx(0.7)
        assert blade.outline(0.7).pitch == pytest.approx(0.9)
        assert blade.skew_deg[-1] == pytest.approx(25)


def test_a_pulse_limit_that_is_met_costs_one_run(result):
    ships = replace(result._ships, request=replace(VLCC, max_pulse_kpa=50))
    screw, (trial,) = quieten(ships, ships.duties(), result._present, repitch=None, progress=print)
    assert 0.2 < trial.kpa < 50
    assert screw == result._present
