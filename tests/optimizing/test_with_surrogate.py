"""`optimize` on a surrogate, and `learn`. They share one training, which is slow to start."""

import csv
import shutil

import numpy as np
import pytest

from models.surrogate import describe
from pipelines.learning import LearnRequest, learn
from pipelines.learning._choosing import most_informative
from pipelines.optimizing import OptimizeRequest, optimize
from pipelines.training import champion, train
from tests.optimizing.families import FAMILY, failing, stand_in
from wakedb.errors import WakedbError
from wakedb.forms import sample_variant
from wakedb.store import Store


@pytest.fixture(scope="module")
def trained(tmp_path_factory, entries):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        patch.delenv("MLFLOW_REGISTRY_URI", raising=False)
        store = Store(tmp_path_factory.mktemp("trained"), load_catalogue=False)
        store.add(entries, families=[FAMILY])
        train(store, FAMILY.name)
        yield store


@pytest.fixture
def store(trained, home, monkeypatch):
    shutil.copytree(trained.home, home)
    monkeypatch.setattr("wakedb.store._shards.SHIPPED", home / "no-catalogue")
    return Store(home)


def test_the_command_predicts_a_gain_traces_the_front_and_stores_nothing(store, cli, tmp_path):
    options = ["--evaluations", 21, "--pareto", 1, "--out", tmp_path, "--json"]
    found = cli("optimize", "--family", FAMILY.name, *options).json

    assert (found["method"], found["in_the_loop"], found["new_runs"]) == ("sqp", "surrogate", 0)
    assert found["optimum"]["source"] == "predicted" and found["gain_over_catalogue"] > 0
    assert found["gain_interval_90"][0] < found["gain"] < found["gain_interval_90"][1]
    assert len(store.ids()) == 32
    front = np.array([(each["bhp_kw"], -each["axial_range"]) for each in found["pareto_front"]])
    assert len(front) > 2 and (np.diff(front, axis=0) >= 0).all()
    assert found["correlations"][2]["r"] > 0.99
    with (tmp_path / "history.csv").open() as file:
        assert len(list(csv.DictReader(file))) == found["evaluations"] > 21
    page = (tmp_path / "report.html").read_text()
    assert "No RANS has checked it" in page and page.count("<svg") == 11


def test_verifying_solves_the_optimum_once_and_stores_it(store):
    request = OptimizeRequest(family=FAMILY.name, evaluations=21, verify=True)
    result = optimize(store, request, solver=stand_in)
    solved = result.checks[0].sterns["optimum"]
    assert result.new_runs == 1 and solved.source == "rans"
    assert store.entry(solved.id).parameters == result.optimum.parameters
    assert solved.bhp_kw == pytest.approx(result.optimum.bhp_kw, rel=0.003)


def test_each_choice_allows_for_the_hulls_chosen_or_solved_before(trained):
    surrogate = champion(trained, FAMILY.name).surrogate
    variants = [sample_variant(FAMILY, number) for number in range(40, 46)]
    pool = np.array([describe(each.hull, each.disc) for each in variants])
    chosen = most_informative(surrogate, pool, 6)
    assert sorted(row for row, _ in chosen) == list(range(6))
    assert 0 < sum(share for _, share in chosen) < 1
    # Once the first is solved, it is worth less than the second choice was.
    ((row, _),) = most_informative(surrogate, pool, 1, solved=pool[[chosen[0][0]]])
    assert row == chosen[1][0]


def test_learning_solves_what_it_proposed_and_retrains(store, cli):
    options = ["--runs", 2, "--candidates", 6, "--dry-run", "--json"]
    proposed = cli("learn", "--family", FAMILY.name, *options).json
    assert proposed["training"] is None and len(store.ids()) == 32

    request = LearnRequest(family=FAMILY.name, runs=2, candidates=6)
    result = learn(store, request, solver=stand_in)

    ids = [each.id for each in result.proposals]
    assert ids == [each["id"] for each in proposed["proposals"]]
    assert set(ids) < set(store.ids()) and all(each.axial_error > 0 for each in result.proposals)
    assert (result.training.version, result.training.hulls) == (2, 34)
    with pytest.raises(WakedbError, match="Every case failed"):
        learn(store, request, solver=failing)
    assert len({failure.id for failure in store.failures()} - set(ids)) == 2


def test_learning_needs_a_surrogate_and_sane_numbers(empty, cli):
    assert "no surrogate" in cli("learn", "--family", FAMILY.name).err
    assert cli("learn", "--family", FAMILY.name, "--runs", 0).code == 2
