import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import norm

from benchmarks.validate_optimisers import CASES, bird, rosen_suzuki
from models.optimisers import Acquisition, NoRoomError, Problem, Selection, genetic, sbo, sqp
from models.optimisers._acquisition import Worth, log_improvement
from models.optimisers._genetic import decode, encode
from models.optimisers._kernels import KERNELS
from models.optimisers._process import Fitter, cost
from wakedb.errors import InputError

ROSEN_SUZUKI, BIRD = (case.problem for case in CASES)
POINTS = np.random.default_rng(0).random((30, 3))
SQUARE = [(-1, 1)] * 2


def bowl(x):
    return (x[0] - 0.6) ** 2 + (x[1] - 0.6) ** 2 + 0.5 * x[0] * x[1]


def test_the_test_problems_have_their_published_least():
    assert rosen_suzuki(np.array([0, 1, 2, -1])) == (-44, (0, -1, 0))
    assert bird(np.array([4.70104, 3.15294]))[0] == pytest.approx(-106.7645, abs=1e-4)


@pytest.mark.parametrize("name", KERNELS)
def test_the_likelihoods_gradient_is_right(name):
    kernel, values = KERNELS[name], np.sin(POINTS @ [3, 1, 2])
    parameters = np.append(np.linspace(0.1, 0.9, 3 * (1 + kernel.rank)), -4)
    numeric = approx_fprime(parameters, lambda p: cost(p, kernel, POINTS, values)[0], 1e-7)
    assert cost(parameters, kernel, POINTS, values)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "kernel"),
    [(np.sin(6 * POINTS).sum(axis=1), "additive"), (np.sin(POINTS @ [4, -3, 3]), "Mahalanobis")],
)
def test_likelihood_picks_the_kernel_that_suits_the_function(values, kernel):
    fitter = Fitter()
    process = fitter.fit(POINTS, values)
    assert fitter.kernel == kernel
    assert process.predict(POINTS)[0] == pytest.approx(values, abs=0.01)


def test_expected_improvement_is_the_formula_and_keeps_a_slope_far_from_hope():
    for z in (-5.0, 0.0, 2.0, 9.0):
        assert log_improvement(z)[0] == pytest.approx(math.log(norm.pdf(z) + z * norm.cdf(z)))
    assert log_improvement(-1e4)[1] == pytest.approx(1e4, rel=1e-3)


@pytest.mark.parametrize("acquisition", Acquisition)
def test_a_points_worth_has_the_right_gradient(acquisition):
    value, constraint = (Fitter().fit(POINTS[:9], np.cos(k * POINTS[:9]).prod(1)) for k in (4, 7))
    worth = Worth(
        acquisition=acquisition,
        value=value,
        target=-0.2,
        constraints=(constraint,),
        failures=POINTS[10:12],
        reach=np.array([0.6, 0.9]),
    ).believing(POINTS[12])
    total, slope = worth.with_slope(POINTS[13])
    assert total == pytest.approx(worth.of(POINTS[13:14])[0])
    numeric = approx_fprime(POINTS[13], lambda x: worth.of(x[None])[0], 1e-6)
    assert slope == pytest.approx(numeric, rel=2e-3, abs=1e-3)


def test_sbo_learns_costly_constraints():
    best = sbo(ROSEN_SUZUKI, evaluations=26).best
    assert best.value <= -43.9
    assert best.point == pytest.approx([0, 1, 2, -1], abs=0.1)


@pytest.mark.parametrize("acquisition", Acquisition)
def test_sbo_never_evaluates_outside_the_limits_and_runs_batches(acquisition):
    problem = Problem.of(lambda x: x[0] + x[1], SQUARE, limits=lambda x: np.array([x @ x - 0.5]))
    sizes = []

    def counted(points):
        sizes.append(len(points))
        return problem.evaluate(points)

    search = sbo(
        replace(problem, evaluate=counted), evaluations=14, batch=3, acquisition=acquisition
    )
    assert sizes == [6, 3, 3, 2]
    assert all(trial.feasible for trial in search.trials)
    assert len({tuple(trial.point) for trial in search.trials}) == 14
    assert search.best.value == pytest.approx(-1, abs=0.02)


def test_sbo_finds_room_when_the_middle_is_outside_the_limits_or_says_there_is_none():
    cornered = Problem.of(bowl, SQUARE, limits=lambda x: np.array([1.5 - x[0] - x[1]]))
    assert all(trial.feasible for trial in sbo(cornered, evaluations=4).trials)
    with pytest.raises(NoRoomError):
        sbo(replace(cornered, limits=lambda x: np.array([3 - x.sum()])), evaluations=4)


def test_sbo_resumes_from_known_trials_without_a_new_hypercube():
    problem = Problem.of(bowl, SQUARE)
    first = sbo(problem, evaluations=12)
    second = sbo(problem, evaluations=2, known=first.trials[:10], seed=1)
    assert len(second.trials) == 2
    assert min(trial.value for trial in second.trials) == pytest.approx(0.144, abs=0.01)


@pytest.mark.parametrize(
    ("search", "failure"),
    [
        (lambda problem: sbo(problem, evaluations=25), None),
        (lambda problem: sqp(problem, start=[0.2, 0.2], evaluations=60), math.nan),
        (lambda problem: genetic(problem, evaluations=400), -math.inf),
    ],
    ids=["sbo", "sqp", "ga"],
)
def test_a_failure_is_no_value_and_the_search_goes_on(search, failure):
    found = search(Problem.of(lambda x: failure if x[0] > 0.52 else bowl(x), SQUARE))
    failed = [trial for trial in found.trials if trial.failed]
    assert 0 < len(failed) < len(found.trials) / 2
    assert all(math.isnan(trial.value) and not trial.feasible for trial in failed)
    assert found.best.value == pytest.approx(0.144, abs=0.01)


def test_searches_end_when_everything_fails_or_nothing_varies():
    broken, flat = Problem.of(lambda x: None, SQUARE), Problem.of(lambda x: 1.0, SQUARE)
    for problem, best in ((broken, None), (flat, 1.0)):
        for found in (
            sbo(problem, evaluations=9),
            sqp(problem, start=[0, 0], evaluations=9),
            genetic(problem, evaluations=9),
        ):
            assert len(found.trials) <= 9
            assert (found.best and found.best.value) == best


def test_sqp_is_exact_on_one_peak_and_local_on_many():
    assert sqp(ROSEN_SUZUKI, start=[-1.5, 0, 1, 1.5], evaluations=162).best.value < -43.999
    # The thesis's Table 2.4 has the same trap from this start.
    assert sqp(BIRD, start=[5, -4], evaluations=200).best.value == pytest.approx(-48.41, abs=0.01)
    assert len(sqp(ROSEN_SUZUKI, start=[0, 0, 0, 0], evaluations=12).trials) <= 12


def test_neighbouring_numbers_differ_in_one_gene():
    units = np.arange(2**14)[:, None] / (2**14 - 1)
    genes = encode(units)
    assert (np.diff(genes, axis=0).sum(axis=1) == 1).all()
    assert np.allclose(decode(genes), units)


@pytest.mark.parametrize("selection", Selection)
def test_the_genetic_algorithm_finds_the_global_least_and_repeats(selection):
    first, again = (genetic(BIRD, evaluations=1000, selection=selection) for _ in range(2))
    assert len(first.trials) == 1000
    assert first.best.value == again.best.value < -106.5


def test_bad_problems_are_refused():
    with pytest.raises(InputError, match="lower below the upper"):
        Problem.of(bowl, [(1, 0)])
    with pytest.raises(InputError, match="batches"):
        sbo(BIRD, evaluations=5, batch=0)
