from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.targeting import choose_target
from tests.design.families import entry, family
from wakedb.entry import Factors
from wakedb.errors import InputError
from wakedb.formats.wakes import read_wake
from wakedb.rankings import Criteria, duct_savings, pareto_set, wake_scores
from wakedb.store import Store
from wakedb.wake import ANGLES_DEG, SHAPE, Wake

THETA = np.radians(ANGLES_DEG)


def hull_with(name, number, *, axial=0.0, order=1, inflow_deg=0.0):
    """vx = 0.6 + axial cos(order θ), with an inflow angle of inflow_deg × cos θ."""
    velocity = np.zeros(SHAPE)
    velocity[..., 0] = 0.6 + axial * np.cos(order * THETA)
    velocity[..., 2] = -velocity[..., 0] * np.tan(np.radians(inflow_deg * np.cos(THETA)))
    return entry(f"own-{name}", np.full(4, number / 10), wake=Wake(velocity))


@pytest.fixture
def store(home):
    store = Store(home)
    hulls = [
        hull_with("duct", 0, axial=0.2, inflow_deg=2),
        hull_with("propeller", 1, axial=0.05, order=4, inflow_deg=20),
        hull_with("between", 2, axial=0.1, order=2, inflow_deg=10),
        hull_with("worse", 3, axial=0.15, order=3, inflow_deg=15),
    ]
    store.add(hulls, families=[family("own")])
    return store


def test_scores_are_the_analytic_ones_fresh_and_stored(store):
    for _ in range(2):
        scores = wake_scores(store, ["own-propeller"], Criteria(blades=5)).of(0)
        assert scores["axial_range"] == pytest.approx(0.05 * (1 + np.cos(np.radians(20))))
        assert scores["blade_harmonics"] == pytest.approx(0.05)
        assert scores["inflow_variance_deg2"] == pytest.approx(np.var(20 * np.cos(THETA[:9])))
    with store.reading() as connection:
        assert connection.execute("SELECT count(*) FROM wake_scores").fetchone() == (1,)


def test_the_target_is_the_weighted_mean_of_the_two_winners(store):
    target = choose_target(store, "own", duct_weight=0.25)
    assert target.pareto == ["own-duct", "own-between", "own-propeller"]
    duct, propeller = store.wakes(["own-duct", "own-propeller"])
    assert target.wake.vector == pytest.approx(0.25 * duct + 0.75 * propeller)


def test_blade_count_and_new_entries_change_the_winner(store):
    by_harmonics = choose_target(store, "own", criteria=Criteria(blades=3))
    assert by_harmonics.propeller_best == "own-duct"
    store.add([hull_with("new", 4, axial=0.01, inflow_deg=1)])
    assert choose_target(store, "own").pareto == ["own-new"]


def test_an_axial_only_wake_can_win_only_for_the_propeller(store):
    smooth = hull_with("axial", 5, axial=0.01)
    store.add([replace(smooth, wake=Wake(smooth.wake.velocity * [1, np.nan, np.nan]))])
    for _ in range(2):
        target = choose_target(store, "own")
        assert (target.duct_best, target.propeller_best) == ("own-duct", "own-axial")


def test_savings_follow_new_entries_and_never_outlive_their_model(store):
    asked = []

    def savings(model, value):
        def predict(ids):
            asked.append(len(ids))
            return np.full((len(ids), 2), value)

        ids = store.ids("own")
        return duct_savings(store, ids, diameter_ratio=0.7, model=model, predict=predict)[:, 0]

    assert list(savings("old", 0.02)) == list(savings("old", 0.09)) == [0.02] * 4
    store.add([hull_with("zealous", 4, axial=0.01)])
    assert list(savings("old", 0.03)) == [0.02] * 4 + [0.03]
    assert list(savings("new", 0.05)) == [0.05] * 5
    assert asked == [4, 1, 5]


def test_ranking_by_saving_needs_factors_and_prefers_cross_flow(store):
    criteria = Criteria(duct_by_saving=True)
    with pytest.raises(InputError, match="No saving can be predicted"):
        choose_target(store, "own", criteria=criteria)
    factors = Factors(form_factor=1.27, one_minus_t=0.85, one_minus_wt=0.6)
    for number, (name, down) in enumerate((("downwash", 0.15), ("straight", 0.0)), start=5):
        theta = np.radians(np.arange(0, 360, 10))[:, None]
        flow = np.hstack([0.5 + 0 * theta, down * np.sin(theta), -0.05 - down * np.cos(theta)])
        wake = Wake(np.ones(SHAPE) * flow)
        store.add([replace(hull_with(name, number), wake=wake, factors=factors)])
    target = choose_target(store, "own", criteria=criteria)
    assert target.duct_best == "own-downwash"
    assert np.isfinite(target.scores.duct_saving_pct).sum() == 2


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=12))
def test_pareto_set_matches_its_definition(pairs):
    beaten = [any(a <= x and b <= y and (a, b) != (x, y) for a, b in pairs) for x, y in pairs]
    assert list(~pareto_set(*np.array(pairs, dtype=float).T)) == beaten


def test_design_takes_the_target_as_it_is(cli, tmp_path):
    result = cli("target", "--family", "tanker", "--for", "duct", "--out", tmp_path, "--json").json
    assert read_wake(tmp_path / "wake.csv").wake.complete
    assert len((tmp_path / "ranking.csv").read_text().splitlines()) == result["hulls_ranked"] + 1
    designed = cli("design", tmp_path / "wake.csv", "--out", tmp_path / "hull", "--json").json
    assert [each["id"] for each in designed["neighbours"]] == [result["duct_best"]["id"]]


@pytest.mark.parametrize(
    "options",
    [
        ("--duct-weight", 2),
        ("--duct-radius", 3),
        ("--blades", 1),
        ("--beam", "5:6"),
        ("--for", "duct", "--duct-weight", 0.3),
    ],
)
def test_bad_requests_are_refused(cli, tmp_path, options):
    assert cli("target", "--family", "tanker", "--out", tmp_path / "out", *options).code == 2
    assert not (tmp_path / "out").exists()


def test_validate_never_sees_the_hull_left_out(cli):
    result = cli("validate", "--family", "tanker", "--count", 3, "--json").json
    errors = result["mean_wake_error"]
    assert len(result["trials"]) == 3
    assert 1e-4 < errors["best"] < errors["nearest"]
    assert not result["verified"]
