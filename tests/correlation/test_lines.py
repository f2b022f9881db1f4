"""All numbers here are made up for the tests; none is a tank result."""

import numpy as np
import pytest
from scipy import stats

from models.correlation import Correlations, Mesh, Pair, fit_line
from wakedb.entry import Factors

X = np.array([1.20, 1.23, 1.25, 1.28, 1.31, 1.36, 1.40])
NOISE = np.array([2, -3, 1, 3, -2, -1, 1]) * 1e-3


def pairs(function, *, mesh="standard", reference="tank", family="ours", count=7):
    return [
        Pair(
            hull=f"{family}{n}",
            mesh=Mesh(mesh),
            reference=reference,
            values={"form_factor": (x, function(x) + NOISE[n])},
            family=family,
        )
        for n, x in enumerate(X[:count])
    ]


def test_the_line_and_its_interval_are_those_of_least_squares():
    y = 0.7 * X + 0.4 + NOISE
    line, theirs = fit_line(X, y), stats.linregress(X, y)
    assert (line.slope, line.intercept) == pytest.approx((theirs.slope, theirs.intercept))
    scatter = theirs.stderr * np.sqrt(np.sum((X - X.mean()) ** 2))
    variance = scatter**2 * (1 + 1 / 7) + (theirs.stderr * (1.5 - X.mean())) ** 2
    assert line.half_width(1.5) == pytest.approx(stats.t.ppf(0.95, 5) * np.sqrt(variance))
    blind = np.polyval(np.polyfit(X[1:], y[1:], 1), X[0])
    assert line.leave_one_out[0] == pytest.approx(blind - y[0])


def test_few_or_telling_nothing_points_give_an_offset_or_no_fit():
    assert fit_line(X[:2], X[:2]) is None
    few = fit_line(X[:4], 0.7 * X[:4])
    assert (few.slope, few.intercept) == pytest.approx((1, -0.3 * X[:4].mean()))
    assert not fit_line(X, 2.6 - X).sloped
    alike = fit_line(np.full(7, 1.3), 1.35 + NOISE)
    assert not alike.sloped
    assert alike.half_width(1.3) < 0.01 < alike.half_width(1.35) < 0.06
    assert fit_line(X, X + 0.05).half_width(1.3) > 0.0005


@pytest.mark.parametrize(("count", "slope"), [(3, 1.0), (4, 0.7), (6, 0.8), (12, 1.0)])
def test_the_intervals_cover_nine_hulls_in_ten(count, slope):
    random, inside = np.random.default_rng(count), []
    for _ in range(250):
        x = random.uniform(0.5, 0.65, count + 20)
        y = slope * x + 0.05 + random.normal(0, 0.01, x.size)
        line = fit_line(x[:count], y[:count])
        inside += [abs(line(a) - b) <= line.half_width(a) for a, b in np.c_[x, y][count:]]
    assert 0.85 < np.mean(inside) < 0.95


def test_each_mesh_reaches_the_tank_once_and_by_its_own_way():
    meshes = pairs(lambda x: x - 0.05, reference="fine")

    def corrected(known, mesh):
        return Correlations(known).correct(Factors(form_factor=1.3, ct=0.004), mesh=mesh)

    for tank_mesh, mesh, wanted in [
        ("standard", "standard", 1.4),
        ("fine", "standard", 1.35),
        ("standard", "fine", 1.45),
        ("fine", "fine", 1.4),
    ]:
        result = corrected([*meshes, *pairs(lambda x: x + 0.1, mesh=tank_mesh)], mesh)
        one = result.corrections["form_factor"]
        assert (one.reference, result.factors.ct) == ("tank", None)
        assert result.factors.form_factor == pytest.approx(wanted, abs=0.001)
        assert (one.half_width > 0.006) == (mesh != tank_mesh) == ("then" in result.notes[0])
    too_few = [*meshes, *pairs(lambda x: x + 0.1, count=2)]
    assert corrected(too_few, "standard").corrections["form_factor"].reference == "fine"
    for mesh in ("fine", "other"):
        assert corrected(too_few, mesh).factors == Factors(form_factor=1.3, ct=0.004)


def test_a_family_has_its_own_line_and_others_are_warned():
    known = Correlations([*pairs(lambda x: x + 0.1), *pairs(lambda x: x, family="theirs")])
    own = known.correct(Factors(form_factor=1.3), family="ours")
    assert (own.factors.form_factor, own.warnings) == (pytest.approx(1.4, abs=0.001), ())
    outside, foreign = known.correct(Factors(form_factor=1.6), family="new").warnings
    assert "1.600 is outside the 1.200 to 1.400" in outside
    assert "family new, and rests on those of ours, theirs" in foreign
    assert [each.family for each in known.listed()] == ["ours", "theirs", None]
