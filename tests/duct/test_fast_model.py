from dataclasses import asdict, replace

import numpy as np
import pytest

from benchmarks.duct_pairs import solved_pairs
from solvers.duct import FactorChanges, Loading, duct_effects
from solvers.duct._ring import chord_point, ring_flow
from solvers.duct._vortices import ring_flux, slipstream
from solvers.duct.calibration import Calibration, shipped
from solvers.powering import DuctFactors, HullFactors, Ship, predict_power
from solvers.series import PropellerSpec, wageningen_b
from wakedb.duct import Duct
from wakedb.store import Store
from wakedb.wake import ANGLES_DEG, SHAPE

THETA = np.radians(ANGLES_DEG)
NO_PROPELLER = np.zeros(1)


def stream(inward):
    velocity = np.zeros((1, *SHAPE))
    velocity[..., 0], velocity[..., 2] = 1.0, -inward
    return velocity


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return Store(tmp_path_factory.mktemp("home"))


def test_the_induced_velocities_match_theory():
    for x in (-0.3, -1.0):
        assert slipstream(x, 1e-6)[0] == pytest.approx((1 + x / np.hypot(x, 1)) / 2, rel=1e-3)
    # Continuity near the axis.
    gradient = (slipstream(-0.49, 0.05)[0] - slipstream(-0.51, 0.05)[0]) / 0.02
    assert slipstream(-0.5, 0.05)[1] == pytest.approx(0.025 * gradient, rel=0.01)
    assert ring_flux(-30.0, 0.7) == pytest.approx(0.7**2 / (2 * 30**3), rel=0.01)


@pytest.mark.parametrize("chord_ratio", [0.15, 0.4])
def test_a_ring_in_cross_flow_has_weissingers_lift_slope(chord_ratio):
    duct = Duct(diameter_ratio=0.7, chord_ratio=chord_ratio, opening_angle_deg=4.15)
    ring = ring_flow(stream(0.01 * np.cos(THETA)), duct, NO_PROPELLER)
    radius, chord = chord_point(duct, 0.25)[1], 2 * chord_ratio
    lift = 2 * np.pi * radius * np.mean(ring.circulation[0] * np.cos(THETA))
    slenderness = chord / (2 * radius)
    theory = np.pi**2 / (1 + np.pi / 2 * slenderness + slenderness * np.arctan(1.2 * slenderness))
    # The published formula is on the diameter times the chord.
    assert lift / (radius * chord) / 0.01 == pytest.approx(theory, rel=0.03)


def test_lift_gives_no_thrust_in_a_uniform_stream_and_sections_stall():
    lifting = ring_flow(stream(0.0), Duct(opening_angle_deg=0), NO_PROPELLER)
    assert lifting.lift.min() > 0.2
    assert lifting.lift_thrust.sum() == pytest.approx(0, abs=1e-9)
    assert lifting.thrust[0] < 0
    assert not lifting.stalled.any()
    steep = ring_flow(stream(0.8), Duct(opening_angle_deg=0), NO_PROPELLER)
    assert steep.stalled.all()
    assert steep.lift.max() < 1.31
    assert steep.drag.min() > 4 * lifting.drag.max()


def test_the_saving_agrees_with_the_whole_power_chain():
    bare = {"form_factor": 1.3, "one_minus_t": 0.83, "one_minus_wt": 0.5}
    changes = {"form_factor": -0.01, "one_minus_t": 0.005, "one_minus_wt": -0.04}
    size = {"lpp": 320, "wetted_area": 27_800, "speed_kn": 16}
    loading = Loading.of(**size, **bare, diameter=9.8, model_reynolds=4.6e6)
    quick = loading.saving(FactorChanges(**{key: np.array([changes[key]]) for key in changes}))

    ship = Ship(**size, shaft_depth=14, waves=0.0, correlation_allowance=0.0)
    factors = HullFactors(**bare, model_reynolds=4.6e6)
    fitted = replace(factors, duct=DuctFactors(**{key: bare[key] + changes[key] for key in bare}))
    propeller = PropellerSpec(series=wageningen_b(4), diameter=9.8)
    without, with_duct = (predict_power(ship, each, propeller).bhp_kw for each in (factors, fitted))
    assert quick[0] == pytest.approx(1 - with_duct / without, abs=0.003)


def test_the_shipped_calibration_is_the_fit_to_the_rans_runs(store):
    refitted = Calibration.fitted(solved_pairs(store, "fit", "check"))
    for name, values in asdict(refitted.correction).items():
        assert np.allclose(getattr(shipped().correction, name), values, rtol=0.02, atol=1e-5)


def test_pairs_kept_out_of_the_fit_are_predicted_within_a_point_and_a_half(store):
    correction = Calibration.fitted(solved_pairs(store, "fit")).correction
    checks = solved_pairs(store, "check")
    assert len(checks) >= 6
    for pair in checks:
        changes = pair.loading.changes(correction.predict(pair.terms)[0])
        assert pair.loading.saving(changes)[0] == pytest.approx(pair.saving, abs=0.015)


def test_the_stated_error_grows_away_from_the_rans_runs(store):
    pair = solved_pairs(store, "fit")[0]
    near, far = (
        duct_effects(pair.wake.vector, duct, pair.loading).saving_error[0]
        for duct in (Duct(), Duct(chord_ratio=0.4, opening_angle_deg=-5))
    )
    assert 0.003 < near < 0.01
    assert far > 2 * near


def test_the_same_duct_saves_more_on_a_u_shaped_stern_than_on_a_v(store):
    """As published, and as our own RANS finds."""
    pairs = sorted(solved_pairs(store, "fit"), key=lambda pair: pair.wake.mean_axial)
    u, v = (pair for pair in pairs if pair.duct == Duct(opening_angle_deg=18))
    assert u.saving > v.saving + 0.02
    fast = [duct_effects(pair.wake.vector, pair.duct, pair.loading).saving[0] for pair in (u, v)]
    assert fast[0] > fast[1] + 0.01


def test_outside_the_calibration_there_is_a_warning(store):
    pair = solved_pairs(store, "fit")[0]
    assert not duct_effects(pair.wake.vector, pair.duct, pair.loading).warnings
    wide, unsure = duct_effects(pair.wake.vector, Duct(diameter_ratio=1.1), pair.loading).warnings
    assert "diameter ratios" in wide
    assert "standard error" in unsure
    corner = Duct(diameter_ratio=0.85, chord_ratio=0.32, opening_angle_deg=24)
    assert "together" in duct_effects(pair.wake.vector, corner, pair.loading).warnings[0]
    assert "nominal 1-w" in duct_effects(stream(0.0), pair.duct, pair.loading).warnings[0]


def test_the_command_chooses_a_duct_and_keeps_given_sizes(cli, store, tmp_path):
    duct = ("duct", "tanker-0012", "--home", store.home, "--json")
    best = cli(*duct, "--out", tmp_path).json
    wide = cli(*duct, "--duct-diameter-ratio", 0.8).json
    assert wide["diameter_m"] == pytest.approx(0.8 * 9.8)
    assert not best["warnings"] + wide["warnings"]
    assert best["saving_pct"] > wide["saving_pct"]
    assert {"duct.stl", "duct_ring.csv", "report.html"} <= {p.name for p in tmp_path.iterdir()}
    metres = cli(*duct, "--duct-diameter-ratio", 6.9)
    assert metres.code == 2
    assert "propeller diameters" in metres.err


def test_a_design_gets_its_duct(cli, store, tmp_path):
    design = ("design", "examples/target_wake.csv", "--home", store.home, "--out", tmp_path)
    duct = cli(*design, "--duct-chord-ratio", 0.25, "--json").json["duct"]
    assert duct["chord_m"] == pytest.approx(0.25 * 9.8)
    assert "rans" not in duct
    assert "predicted" in (tmp_path / "duct.html").read_text()
