import zipfile
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import check_grad
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

from models.surrogate import describe, load_surrogate
from models.surrogate._process import Process
from models.surrogate._samples import id_hashes
from models.surrogate._tuning import _START, _Likelihood, tune
from models.surrogate.fitting import fit_surrogate
from pipelines.training import champion
from pipelines.training._gathering import gather
from tests.design.families import with_breadths
from tests.shapes import wigley
from tests.surrogates.samples import DISC, POINTS, entries, factors_at, hull_at, wake_at
from wakedb.entry import Factors, Provenance
from wakedb.errors import InputError
from wakedb.hull import PropellerDisc
from wakedb.wake import Wake


@pytest.fixture(scope="module")
def surrogate(trained):
    return champion(trained[0], "own").surrogate


def test_new_hulls_are_predicted_within_their_intervals(surrogate):
    errors, inside = [], []
    for point in POINTS[100:]:
        prediction = surrogate.predict(hull_at(point), DISC)
        miss = np.abs(prediction.wake.velocity - wake_at(point).velocity)
        errors.append(prediction.wake.error(wake_at(point)))
        inside.append(np.mean(miss[..., 0] <= prediction.half_width[..., 0]))
        wanted = factors_at(point).form_factor
        assert prediction.factors["form_factor"].value == pytest.approx(wanted, abs=0.002)
    assert np.mean(errors) < 0.001
    assert np.mean(inside) > 0.8
    assert "one_minus_wt" not in prediction.factors


def test_symmetric_wakes_give_a_symmetric_prediction(surrogate):
    velocity = surrogate.predict(hull_at(POINTS[150]), DISC).wake.velocity
    assert velocity[:, 1:] == pytest.approx(velocity[:, :0:-1] * [1, -1, 1], abs=1e-9)


def test_the_size_of_the_ship_does_not_matter():
    hull = hull_at(POINTS[0])
    half = hull.scaled(lpp=hull.lpp / 2, beam=hull.beam / 2, draught=hull.draught / 2)
    disc = PropellerDisc(**{name: value / 2 for name, value in vars(DISC).items()})
    assert describe(half, disc) == pytest.approx(describe(hull, DISC))


def test_a_strange_hull_gets_a_warning_and_wider_intervals(surrogate):
    usual = surrogate.predict(hull_at(POINTS[150] / 2), DISC)
    strange = surrogate.predict(wigley(320, 60, 20), DISC)
    larger = surrogate.predict(hull_at(POINTS[150] / 2), replace(DISC, diameter=10.5))
    assert not usual.warnings
    assert "unlike" in strange.warnings[0]
    assert "its D/T is 0.525 and theirs 0.49" in larger.warnings[0]
    assert min(strange.expected_error, larger.expected_error) > 5 * usual.expected_error


@pytest.mark.parametrize("count", [1, 6])
def test_nothing_of_an_excluded_entry_reaches_the_prediction(surrogate, count):
    """Spoil the entries and train again: a surrogate that is blind to them cannot tell."""
    samples, hull = surrogate.samples, hull_at(POINTS[0])
    spoilt = replace(samples, wakes=samples.wakes.copy(), features=samples.features.copy())
    spoilt.wakes[:count] += 1
    spoilt.features[:count] *= 1.1
    tunings, fold = list(surrogate.tunings), samples.folds[0]
    for index in (fold, 5):
        tunings[index] = tune(spoilt.where(spoilt.folds != index))
    other = replace(surrogate, samples=spoilt, tunings=tuple(tunings), _conditioned={})
    first, second = (each.without(samples.ids[:count]) for each in (surrogate, other))
    assert first.hulls == 40 - count
    assert first.predict(hull, DISC).wake.error(second.predict(hull, DISC).wake) < 1e-6
    assert other.predict(hull, DISC).wake.error(surrogate.predict(hull, DISC).wake) > 1e-4


def test_leaving_out_in_two_steps_is_conditioning_on_the_rest(surrogate):
    tuning = replace(surrogate.tunings[-1], amplitudes=np.array([[1, 0.1, 0.1, 1e-4, 0, 0]]))
    samples, rows = surrogate.samples, np.arange(40)
    fewer = Process.condition(tuning, samples, "wake").without(rows < 3).without(rows < 7)
    new = describe(hull_at(POINTS[150]), DISC)[None]
    values, variance = Process.condition(tuning, samples.where(rows >= 7), "wake").predict(new)
    assert fewer.predict(new)[0] == pytest.approx(values, abs=1e-7)
    assert fewer.predict(new)[1] == pytest.approx(variance, rel=1e-3)


def test_other_particulars_blunt_neither_the_sterns_accuracy_nor_their_warning(surrogate):
    random, sterns = np.random.default_rng(0), surrogate.samples
    beams, points = random.uniform(50, 70, 24), POINTS[40:64]
    hulls = [
        hull_at(p).scaled(lpp=320, beam=b, draught=20) for p, b in zip(points, beams, strict=True)
    ]
    wakes = [wake_at(p, faster=0.1 - b / 600).vector for p, b in zip(points, beams, strict=True)]
    others = replace(
        sterns.where(np.arange(24)),
        ids=np.array([f"own-p{n}" for n in range(24)]),
        features=np.array([describe(hull, DISC) for hull in hulls]),
        wakes=np.array(wakes),
    )
    mixed, _ = fit_surrogate(sterns.joined(others), origin="")
    limits = mixed.calibration
    assert limits.sister_distance <= surrogate.calibration.usual_distance < limits.usual_distance
    assert limits.sister_widths[0] != limits.widths[0]
    errors = [mixed.predict(hull_at(p), DISC).wake.error(wake_at(p)) for p in POINTS[100:120]]
    assert np.mean(errors) < 0.002
    strange = hull_at([2.5, 0, 0, 0])
    assert mixed.predict(strange, DISC).novelty >= surrogate.predict(strange, DISC).novelty > 1
    dented = hulls[0].half_breadths.copy()
    dented[10:14, 20:60] *= 0.9
    unseen = mixed.predict(with_breadths(dented), DISC)
    assert unseen.novelty < 1
    assert "its expected error is" in unseen.warnings[0]


def test_too_many_exclusions_leave_no_surrogate(surrogate):
    assert surrogate.without(surrogate.samples.ids[:20]) is None


def test_conditioning_agrees_with_scikit_learn(surrogate):
    tuning = replace(surrogate.tunings[-1], amplitudes=np.array([[1, 0, 0, 1e-4, 0, 0]]))
    samples, new = surrogate.samples, describe(hull_at(POINTS[150]), DISC)[None]
    weights, covariance = Process.condition(tuning, samples, "wake").posterior(tuning.scores(new))
    mean = samples.wakes.mean(axis=0)
    theirs = GaussianProcessRegressor(Matern(nu=2.5), alpha=1e-4, optimizer=None)
    theirs.fit(tuning.scores(samples.features) @ tuning.directions, samples.wakes - mean)
    values, deviation = theirs.predict(tuning.scores(new) @ tuning.directions, return_std=True)
    assert weights @ samples.wakes == pytest.approx(values + mean, abs=1e-7)
    assert covariance[0, 0] == pytest.approx(deviation.flat[0] ** 2, rel=1e-3)


def test_the_likelihood_gradient_is_its_derivative():
    random = np.random.default_rng(0)
    cost = _Likelihood(random.normal(size=(15, 3)), random.normal(size=(15, 4)), np.arange(15) % 3)
    at = np.concatenate([_START + 2, random.normal(size=6)])
    assert check_grad(lambda x: cost(x)[0], lambda x: cost(x)[1], at) < 1e-4


def test_folds_never_change():
    """Saved surrogates rely on it. The number is from `printf tanker-0001 | sha256sum`."""
    assert id_hashes(["tanker-0001"])[0] == 0x64B459AAD8FDB7


def test_other_origins_and_partial_entries_are_named_and_do_not_bias_it(store):
    tank = Provenance(source="measured", reynolds=1e7)
    faster = [replace(e, wake=Wake(e.wake.velocity + 0.08)) for e in entries(range(40, 55))]
    store.add([replace(each, provenance=tank, factors=Factors()) for each in faster])
    store.add([replace(e, wake=Wake(e.wake.velocity * [1, np.nan, 1])) for e in entries([60, 61])])
    gathered = gather(store, store.ids())
    assert gathered.origins[0].startswith("RANS")
    notes = " ".join(gathered.notes)
    assert "(measured, Reynolds number 1e+07): 15 entries" in notes
    assert "missing in 2 entries" in notes
    assert "1+K is missing in 15 of 57" in notes
    process = Process.condition(tune(gathered.samples), gathered.samples, "wake")
    values, _ = process.predict(describe(hull_at(POINTS[45]), DISC)[None])
    assert Wake.from_vector(values).error(wake_at(POINTS[45])) < 0.002


def test_a_pickle_or_a_damaged_file_is_refused(trained, tmp_path):
    (good,) = trained[0].home.glob("surrogates/*/1.npz")
    with np.load(good) as arrays:
        np.savez(tmp_path / "pickled.npz", **{**arrays, "origin": np.array([{}], dtype=object)})
    (tmp_path / "cut.npz").write_bytes(good.read_bytes()[:5000])
    (tmp_path / "empty.npz").touch()
    zipfile.ZipFile(tmp_path / "other.npz", "w").close()
    for name in ("pickled", "cut", "empty", "other", "missing"):
        with pytest.raises(InputError, match=rf"{name}\.npz cannot be read"):
            load_surrogate(tmp_path / f"{name}.npz")
