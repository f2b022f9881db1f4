from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np
import pytest

from pipelines.design import REACH, design, verdict
from pipelines.limits import Limits, Range
from tests.design.families import (
    PARENT,
    RANS,
    TANKER,
    entry,
    family,
    hull_at,
    true_wake,
    wake_at,
    with_breadths,
)
from wakedb.errors import InputError
from wakedb.formats.wakes import read_wake, write_wake
from wakedb.forms.checks import clearances, waviness
from wakedb.hull import HEIGHT_FRACTIONS, blend_hulls
from wakedb.wake import Wake

TARGET = wake_at([0.2, -0.1, 0.3, 0.0])


def along(a):
    return [a, 0, 0, 0]


def axial_only(wake):
    return Wake(wake.velocity * [1, np.nan, np.nan])


def test_patent_is_the_published_rule_on_the_three_nearest(store):
    ids = [f"full-{index:02d}" for index in range(40)]
    distances = np.linalg.norm(store.wakes(ids) - TARGET.vector, axis=1)
    three = np.argsort(distances)[:3]
    weights = 2 / 3 - distances[three] / distances[three].sum()

    result = design(store, TARGET, family="full", method="patent")

    assert [each.id for each in result.neighbours] == [ids[index] for index in three]
    assert [each.distance for each in result.neighbours] == pytest.approx(distances[three])
    assert [each.weight for each in result.neighbours] == pytest.approx(weights)
    expected = blend_hulls(store.hulls(ids[index] for index in three), weights)
    np.testing.assert_allclose(result.hull.points, expected.points, atol=1e-9)
    np.testing.assert_allclose(result.predicted_wake.vector, weights @ store.wakes(ids)[three])


def test_patent_says_when_a_weight_is_negative(store_of):
    store = store_of(entry(f"own-{a}", along(a)) for a in (0.1, -0.1, 1.0))
    result = design(store, wake_at(along(0)), method="patent")
    assert result.neighbours[2].weight < 0
    assert "own-1.0 a negative weight" in result.warnings[0]


def test_patent_shares_equally_between_identical_wakes(store_of):
    store = store_of(entry(f"own-{a}", along(a), wake=TARGET) for a in (0.1, 0.2, 0.3))
    result = design(store, TARGET, method="patent")
    assert [each.weight for each in result.neighbours] == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize("id", ["full-07", "full-wide02", "slim-3"])
@pytest.mark.parametrize("cut", [lambda wake: wake, axial_only], ids=["whole", "axial"])
def test_best_returns_a_stored_hull_for_its_own_wake_from_a_file(store, tmp_path, id, cut):
    stored = store.entry(id)
    write_wake(cut(stored.wake), tmp_path / "wake.csv")
    result = design(store, read_wake(tmp_path / "wake.csv").wake)
    assert [(each.id, each.weight) for each in result.neighbours] == [(id, 1.0)]
    np.testing.assert_array_equal(result.hull.points, stored.hull.points)
    assert result.disc == stored.disc
    assert bool(result.warnings) == ("wide" in id)


def test_left_out_hulls_are_recovered_better_by_best_than_by_patent(store):
    errors = {"best": [], "patent": []}
    for id in store.ids("full")[:12]:
        target = store.entry(id).wake
        for method, found in errors.items():
            result = design(store, target, family="full", method=method, exclude=[id])
            assert id not in [each.id for each in result.neighbours]
            assert abs(result.displacement_change) <= 0.001
            assert result.hull.beam <= PARENT.beam + 1e-9
            found.append(true_wake(result.hull).error(target))
    assert np.mean(errors["best"]) < 0.5 * np.mean(errors["patent"])


def test_displacement_is_held_on_the_real_hull_when_extrapolating(store_of):
    def fuller(a, change):
        return entry(f"own-{a}", along(a), hull=hull_at(along(a)).scaled(**change))

    shallow = {"lpp": 320, "beam": 60, "draught": 20 * (1 - 0.0009)}
    deep = {"lpp": 320, "beam": 60, "draught": 20 * (1 + 0.0009)}
    result = design(store_of([fuller(0, shallow), fuller(0.3, deep)]), wake_at(along(0.6)))
    assert result.neighbours[0].weight > 1
    assert 0.0009 < result.displacement_change <= 0.001 + 1e-8


def test_extrapolation_stops_short_of_the_propeller(store_of):
    def frame_moved_aft(a, metres):
        aft = PARENT.aft - metres * np.exp(-(((HEIGHT_FRACTIONS - 0.45) / 0.08) ** 2))
        return entry(f"own-{a}", along(a), hull=with_breadths(PARENT.half_breadths, aft=aft))

    room = (clearances(PARENT, TANKER.disc).frame - 0.26) * TANKER.disc.diameter
    store = store_of([frame_moved_aft(0, 0), frame_moved_aft(0.3, room)])
    result = design(store, wake_at(along(0.6)))
    assert clearances(result.hull, result.disc).clear
    assert "propeller clearance" in result.notes[-1]


def test_extrapolation_does_not_amplify_a_ripple(store_of):
    ripple = 0.2 * np.sin(40 * HEIGHT_FRACTIONS)[:, None] * (abs(PARENT.half_breadths - 15) < 13)
    wavy = with_breadths(PARENT.half_breadths + ripple * (PARENT.x < 100))
    store = store_of([entry("own-fair", along(0)), entry("own-wavy", along(0.3), hull=wavy)])
    result = design(store, wake_at(along(0.6)))
    assert waviness(result.hull).sections_deg <= waviness(wavy).sections_deg + 1e-6
    assert "fairness" in result.notes[-1]


def test_extrapolation_does_not_pare_the_stern_away(store_of):
    pared = PARENT.half_breadths * np.where(PARENT.x < 12, 0.55, 1)
    thin = entry("own-thin", along(0.3), hull=with_breadths(pared))
    store = store_of([entry("own-parent", along(0)), thin])
    result = design(store, wake_at(along(0.6)), limits=Limits(volume=Range()))
    assert (result.hull.half_breadths >= 0.45 * PARENT.half_breadths).all()
    assert "stern thickness" in result.notes[-1]
    assert "beyond that of every hull" in result.warnings[0]


def test_a_partial_target_is_matched_on_what_it_gives(store):
    result = design(store, axial_only(TARGET), family="full")
    assert result.predicted_wake.complete
    assert result.wake_error == pytest.approx(result.predicted_wake.error(TARGET, axial=True))
    assert true_wake(result.hull).error(TARGET) < 0.005


def test_the_closest_family_is_chosen_and_named(store):
    result = design(store, wake_at([0, 0, 0, 0], faster=0.28))
    assert {each.id.split("-")[0] for each in result.neighbours} == {"slim"}
    assert "slim was chosen" in result.notes[0]


def test_a_family_with_all_the_nearest_hulls_is_compared_only_if_it_fits_badly(store):
    target = wake_at([0.1, -0.2, 0.1, 0])
    chosen, named = design(store, target), design(store, target, family="full")
    assert "the 24 nearest hulls are all its own" in chosen.notes[0]
    assert chosen.neighbours == named.neighbours
    assert "nearest hull: full 0." in design(store, wake_at([0, 0, 0, 0], faster=-0.3)).notes[0]


def test_threads_get_the_same_designs_while_entries_are_added(store_of):
    store = store_of(entry(f"own-{a}", along(a)) for a in (-0.6, -0.2, 0.3, 0.7))
    targets = [wake_at(along(a)) for a in np.linspace(-0.5, 0.5, 8)]
    alone = [design(store, target).neighbours for target in targets]
    far = [entry(f"far-{n}", along(n / 9), wake=wake_at(along(n / 9), faster=0.4)) for n in (1, 2)]
    with ThreadPoolExecutor(4) as pool:
        adding = pool.submit(lambda: [store.add([each], families=[family("far")]) for each in far])
        while not adding.done():
            assert list(pool.map(lambda each: design(store, each).neighbours, targets)) == alone
            wait([adding], timeout=0.05)
    assert adding.result() == [["far-1"], ["far-2"]]
    assert design(store, far[0].wake).family.name == "far"


def test_a_family_is_chosen_for_its_blend_and_not_for_its_nearest_hull(store_of):
    store = store_of(entry(f"own-{a}", along(a)) for a in (-0.3, 0.3))
    store.add([entry("lone-a", along(0.2))], families=[family("lone")])
    assert design(store, wake_at(along(0))).family.name == "own"


@pytest.mark.parametrize("method", ["best", "patent"])
def test_an_unreachable_target_is_called_so_and_gets_the_closest_hull(store, method):
    target = wake_at([0, 0, 0, 0], faster=0.4)
    result = design(store, target, family="full", method=method)
    said = verdict(result)
    assert not result.reachable
    assert said.headline.startswith("No hull of the family full reaches this target")
    assert f"{result.wake_error:.4f}" in said.details[0]
    assert result.worst_miss.component == "vx"
    assert result.worst_miss.achieved < result.worst_miss.target
    assert result.predicted_wake.mean_axial > wake_at([0, 0, 0, 0]).mean_axial + 0.05


def test_a_miss_by_the_patent_rule_is_not_blamed_on_the_family(store_of):
    wakes = {a: wake_at(along(0), faster=a / 2) for a in (0, 0.3, 0.4)}
    store = store_of(entry(f"own-{a}", along(a), wake=wake) for a, wake in wakes.items())
    result = design(store, wakes[0], method="patent")
    assert result.wake_error > REACH
    assert result.reachable
    assert not verdict(result).met


@pytest.mark.parametrize("method", ["best", "patent"])
@pytest.mark.parametrize("places", [(0.2,), (0.0, 0.4)])
def test_families_of_one_or_two_hulls(store_of, method, places):
    store = store_of(entry(f"own-{a}", along(a)) for a in places)
    result = design(store, wake_at(along(0.2)), method=method)
    assert len(result.neighbours) == len(places)
    assert true_wake(result.hull).error(result.target) < 0.001
    assert result.predicted_factors.form_factor == pytest.approx(1.304, abs=0.0005)
    assert result.predicted_factors.ct is None


def test_a_family_with_no_hull_like_its_parent_still_works(store_of):
    hull = PARENT.scaled(lpp=320, beam=57, draught=20)
    result = design(store_of([entry("own-a", along(0), hull=hull)]), TARGET)
    assert result.displacement_change == pytest.approx(-0.05)
    assert "parent's particulars" in result.warnings[0]


def test_stored_wakes_with_gaps_serve_only_targets_that_they_cover(store_of):
    store = store_of(
        entry(f"own-{a}", along(a), wake=axial_only(wake_at(along(a)))) for a in (0, 1)
    )
    assert design(store, axial_only(wake_at(along(0.5)))).reachable
    with pytest.raises(InputError, match="gives every number that the target does"):
        design(store, TARGET)


def test_blending_measured_with_computed_wakes_is_pointed_out(store_of):
    measured = replace(RANS, source="measured")
    store = store_of([entry("own-a", along(0)), entry("own-b", along(0.4), provenance=measured)])
    assert "measured, rans" in design(store, wake_at(along(0.2))).warnings[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"family": "yacht"}, "yacht"),
        ({"method": "guess"}, "best or patent"),
        ({"exclude": ["full-99"]}, "no entry 'full-99'"),
        ({"family": "slim", "exclude": [f"slim-{n}" for n in range(5)]}, "no hull to design from"),
    ],
)
def test_bad_requests(store, arguments, message):
    with pytest.raises(InputError, match=message):
        design(store, TARGET, **arguments)
