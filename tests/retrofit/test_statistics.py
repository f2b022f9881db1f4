import numpy as np
import pytest

from tests.retrofit.fleets import PATTERN, SHIP, STERN_EFFECT, catalogue, law
from wakedb.errors import InputError
from wakedb.statistics import Catalogue, Constraints, Stern, WakeStatistics, parent_gap, population
from wakedb.statistics._departures import DRAWS, departures
from wakedb.statistics._gap import Gap, gap_between_types, gap_within_types
from wakedb.statistics._second_parents import SecondParents
from wakedb.store import Store
from wakedb.wake import ANGLES_DEG, mean_axial

TANKERS = catalogue(("tanker", 0.76, 0.87, 0.0))
BOTH = catalogue(("container", 0.55, 0.78, 0.04), ("tanker", 0.76, 0.87, 0.0))


def ships(cb, hulls=TANKERS, *, gap=False, **more):
    constraints = Constraints(**SHIP | more, block_coefficient=cb)
    return population(hulls, constraints, other_parent=gap)


@pytest.mark.parametrize("cb", [0.76, 0.82, 0.87])
def test_the_band_is_the_sterns_scatter_round_the_law_even_at_the_edge(cb):
    band = WakeStatistics(ships(cb)).mean_axial
    assert band.mean == pytest.approx(law(cb), abs=0.005)
    assert band.p95 - band.p05 == pytest.approx(0.9 * STERN_EFFECT, rel=0.12)


def test_ships_are_compared_by_ratios():
    small = ships(0.8, **{name: value / 4 for name, value in SHIP.items()})
    assert np.allclose(small.wakes, ships(0.8).wakes)


def test_a_range_keeps_the_hulls_inside_it_as_they_are():
    found = population(TANKERS, Constraints(block_coefficient=(0.78, 0.84)), other_parent=False)
    inside = np.abs(found.hulls.block_coefficient - 0.81) < 0.03
    stored = TANKERS.wakes[np.isin(TANKERS.table.id, found.hulls.id[inside])]
    assert np.allclose(found.hull_wakes[inside], stored)
    assert found.weights[inside] == pytest.approx(found.weights.max())
    assert found.effective_hulls < len(found.hulls)


def second_parents(*changes):
    """Ships like the middle tanker, each with its own change of vx round the disc."""
    (trend,) = TANKERS._trends.values()
    values = np.tile(trend.mean, (len(changes), 1))
    values[:, :1080:3] += np.tile(changes, 10)
    names = np.array(["tanker"] * len(changes))
    positions = np.tile(trend.centre, (len(changes), 1))
    return SecondParents(donor=names, host=names, positions=positions, values=values)


def test_the_gap_within_a_type_is_what_the_sterns_scatter_does_not_hold():
    def gap(change):
        return gap_within_types(TANKERS._trends, second_parents(change, -change))

    scatter = STERN_EFFECT / np.sqrt(3) * PATTERN
    assert gap(0.9 * scatter).axial < 1e-3
    assert gap(2 * scatter).mean_axial == pytest.approx(np.sqrt(3) * scatter.mean(), rel=0.03)
    unseen = 0.02 * np.cos(np.radians(ANGLES_DEG))
    assert gap(unseen).axial == pytest.approx(0.02 / np.sqrt(2), rel=0.03)


def test_the_gap_between_types_is_measured_where_families_meet():
    assert gap_between_types(BOTH._trends).mean_axial == pytest.approx(0.04, abs=0.008)


def test_departures_have_the_gaps_size_and_no_mean():
    gap, values = Gap(axial=0.05, mean_axial=0.04), np.full((DRAWS, 1083), 0.5)
    drawn = departures(values, gap, factor_slopes=np.zeros(3))
    axial = drawn[:, :1080:3]
    assert np.sqrt(np.mean(axial**2)) == pytest.approx(gap.axial, rel=0.08)
    assert mean_axial(axial).std() == pytest.approx(gap.mean_axial, rel=0.08)
    assert drawn[:, 1080].std() == pytest.approx(gap.form_factor, rel=0.08)
    assert drawn.mean(axis=0) == pytest.approx(0, abs=1e-12)


def test_the_gap_widens_the_band_without_moving_it():
    same, other = (ships(0.85, gap=each).mean_axial for each in (False, True))
    assert other.var() > same.var() + Gap().mean_axial ** 2
    assert other.mean() == pytest.approx(same.mean(), abs=1e-3)


def test_the_gap_is_wider_for_a_type_with_no_hulls(tmp_path):
    shipped = Catalogue.of(Store(tmp_path))
    known, strange = (ships(0.82, shipped, gap=True, ship_type=kind) for kind in ("VLCC", "LNG"))
    assert known.gap.pairs
    assert strange.gap.mean_axial > 2 * known.gap.mean_axial


def test_users_families_do_not_set_the_gap():
    assert not parent_gap(BOTH, strangeness=1).pairs


def test_drawn_ships_keep_their_symmetry():
    wakes = ships(0.8, gap=True).wakes.reshape(-1, 10, 36, 3)
    assert np.allclose(wakes[:, :, 1:], wakes[:, :, :0:-1] * [1, -1, 1])


def test_nodes_and_the_first_mode_are_the_built_in_ones():
    statistics = WakeStatistics(ships(0.82))
    assert [node.angle_deg for node in statistics.axial_nodes] == [90]
    mode = statistics.wake_modes[0]
    assert mode.share > 0.99
    assert mode.change.max() == pytest.approx(STERN_EFFECT / np.sqrt(3), rel=0.1)


def test_a_known_stern_keeps_its_third():
    u_shaped, v_shaped = (ships(0.82, stern=each).mean_axial for each in (Stern.U, Stern.V))
    assert v_shaped.mean() - u_shaped.mean() == pytest.approx(2 / 3 * STERN_EFFECT, rel=0.15)


def test_an_observation_gives_the_bayesian_mean_and_variance():
    prior = ships(0.82, gap=True)
    values, error = prior.mean_axial, 0.03
    posterior = prior.observing(values[:, None], np.array([0.52]), error=error, what="test")
    gain = values.var() / (values.var() + error**2)
    expected = values.mean() + gain * (0.52 - values.mean())
    assert posterior.mean_axial.mean() == pytest.approx(expected, abs=1e-4)
    assert posterior.mean_axial.var() == pytest.approx((1 - gain) * values.var(), rel=0.1)
    assert posterior.factors["one_minus_wt"].mean() > prior.factors["one_minus_wt"].mean()
    assert not posterior.warnings
    assert prior.observing(values[:, None], np.array([0.9]), error=error, what="test").warnings


@pytest.mark.parametrize(
    ("name", "families"),
    [
        ("VLCC", {"tanker"}),
        ("Bulk Carrier", {"tanker"}),
        ("oil/chemical tankers", {"tanker"}),
        ("Containership", {"container"}),
        ("LNG tanker", {"container", "tanker"}),
        ("Ro-Ro cargo", {"container", "tanker"}),
        ("general cargo", {"container", "tanker"}),
    ],
)
def test_a_type_narrows_or_widens_openly(name, families):
    found = ships(0.77, BOTH, ship_type=name)
    assert set(found.hulls.family) == families
    assert any("widened" in each for each in found.warnings) == (len(families) > 1)


def test_ratios_overrule_a_type_that_cannot_have_them():
    found = ships(0.6, BOTH, ship_type="tanker")
    assert found.weights[found.hulls.family == "container"].sum() > 0.95
    assert "widened" in found.warnings[0]


def test_extrapolation_is_said_and_widens_the_band():
    inside, outside = (ships(cb, gap=True) for cb in (0.8, 0.7))
    assert not inside.warnings
    assert "Cb is 0.7, where the tanker family has 0.76 to 0.87" in outside.warnings[-1]
    assert outside.mean_axial.std() > 1.2 * inside.mean_axial.std()


@pytest.mark.parametrize(
    ("hulls", "more", "message"),
    [
        (TANKERS, {"draught": 10.5}, "No stored hull is near enough"),
        (TANKERS, {"ship_type": "submarine"}, "not known"),
        (TANKERS, {"length_beam": 8.0}, "No ship has both"),
        (TANKERS, {"beam": float("nan")}, "positive number"),
        (catalogue(("tanker", 0.8, 0.82, 0.0), count=6), {}, "statistics need 10"),
    ],
)
def test_what_cannot_be_answered_is_refused(hulls, more, message):
    with pytest.raises(InputError, match=message):
        ships(0.8, hulls, **more)
