"""The choice of targets, on made-up ships whose figures are known functions of the mix."""

from pipelines.ship_design._requirements import Check
from pipelines.ship_design._steering import Mix, nearest, next_mix


def search(limits, **options):
    outcomes, step = [], (Mix(0.5, 0.5, 0.0), "")
    while step:
        mix = step[0]
        values = {
            "max_bhp_kw": 1000 - 60 * mix.power,
            "max_axial_range": 0.6 - 0.4 * mix.propeller,
            "min_duct_saving_pct": 4 * mix.duct,
        }
        checks = [Check(name=name, value=values[name], limit=limits[name]) for name in limits]
        outcomes.append((mix, checks))
        if all(check.met for check in checks):
            break
        step = next_mix(outcomes, **options)
        assert len(outcomes) < 15, "the search should give up by itself"
    return [mix for mix, _ in outcomes], outcomes[nearest(outcomes)][1]


def test_the_target_turns_to_the_aim_that_failed():
    assert search({"max_bhp_kw": 975})[0][1:] == [Mix(0.25, 0.25, 0.5)]
    assert search({"max_bhp_kw": 945})[0][-1] == Mix(0, 0, 1)
    assert search({"max_axial_range": 0.3})[0][1:] == [Mix(0, 1, 0)]
    assert search({"min_duct_saving_pct": 3})[0][1:] == [Mix(1, 0, 0)]


def test_two_requirements_in_conflict_are_balanced():
    mixes, checks = search({"max_bhp_kw": 980, "max_axial_range": 0.38})
    assert all(check.met for check in checks)
    assert len(mixes) <= 6


def test_an_impossible_requirement_ends_with_the_nearest():
    mixes, (check,) = search({"max_bhp_kw": 500})
    assert check.value == 940
    assert len(set(mixes)) == len(mixes) <= 5


def test_a_hull_that_wins_two_aims_is_tried_once():
    def shares(mix):
        return {"a": mix.duct + mix.power, "b": mix.propeller}

    mixes, _ = search({"max_bhp_kw": 500}, shares=shares)
    assert len({shares(mix)["a"] for mix in mixes}) == len(mixes)


def test_a_try_that_gave_no_ship_is_passed_over():
    outcomes = [(Mix(0.5, 0.5, 0), ())]
    outcomes.append((next_mix(outcomes)[0], [Check(name="max_bhp_kw", value=900, limit=100)]))
    assert nearest(outcomes) == 1
    assert next_mix(outcomes)[0].power == 0.5
