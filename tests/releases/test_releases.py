"""Workspaces that released versions wrote, opened by today's code. See `make_fixture.py`."""

import json
import shutil
import tarfile
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest

from models.tracking import Tracker
from pipelines.design import design
from pipelines.predicting import predict
from pipelines.training import roll_back, train, versions
from tests.design.families import true_wake, wake_at
from tests.releases.fill_workspace import FAMILY, described, entry, row_digests
from wakedb.catalogue import FOLDER, shipped_ids, write_shard
from wakedb.store import Store, _schema
from wakedb.store.backup import back_up, restore

FIXTURES = sorted(Path(__file__).parent.glob("*.tar.xz"))


@pytest.fixture(scope="module", params=FIXTURES, ids=lambda path: path.name)
def unpacked(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(request.param) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture
def expected(unpacked):
    return json.loads((unpacked / "expected.json").read_text())


@pytest.fixture
def old_home(unpacked, home, monkeypatch):
    for name in ("MLFLOW_TRACKING_URI", "MLFLOW_REGISTRY_URI"):
        monkeypatch.delenv(name, raising=False)
    return shutil.copytree(unpacked / "home", home)


def test_the_first_release_is_among_them():
    assert "0.1.0-aeecfad.tar.xz" in [path.name for path in FIXTURES]


def test_it_opens_whole_and_takes_later_shards(old_home, expected, tmp_path):
    store = Store(old_home)
    later = tmp_path / "later"
    shard = write_shard(
        later, store.family("tanker"), [replace(entry(35), family="tanker", id="new")]
    )
    shard.rename(later / "tanker.9999.parquet")
    store.load_shards(later)

    with store.reading() as connection:
        assert not _schema.pending_migrations(connection, old_home)
        for table, was in expected["tables"].items():
            assert set(row_digests(connection, table, was["columns"])) >= set(was["rows"]), table
    assert {id_: described(store.entry(id_)) for id_ in expected["entries"]} == expected["entries"]
    assert [asdict(each) for each in store.failures(FAMILY)] == expected["failures"]

    # The fixture has a part of the first shard, and counts as having loaded it.
    shutil.copy(FOLDER / "tanker.0001.parquet", tmp_path)
    added = {*store.ids(), *(each.id for each in store.failures())} - {"yard-99"}
    assert added - set(expected["entries"]) == {"new"} | shipped_ids() - shipped_ids(tmp_path)


def test_its_champion_predicts_and_designs(old_home, expected):
    store = Store(old_home, load_catalogue=False)
    predicted = predict(store, store.entry("yard-32").hull, family=FAMILY)
    assert predicted.version == expected["champion"] == 1
    wanted = expected["predicted_wake_of_yard_32"]
    np.testing.assert_allclose(predicted.prediction.wake.vector, wanted, atol=1e-5)

    target = wake_at([0.2, -0.3, 0.1, 0.3])
    result = design(store, target)
    assert (result.family.name, result.surrogate_version) == (FAMILY, 1)
    assert true_wake(result.hull).error(target) < 0.003


def model_files(store):
    """The champion's artifacts, as MLflow's registry finds them."""
    client = Tracker(store.home / "mlflow")._client
    model = client.get_model_version_by_alias(f"wakedb-{FAMILY}", "champion")
    place = client.get_model_version_download_uri(model.name, model.version)
    assert place == model.source and place.startswith(f"{store.home.as_uri()}/")
    return [each.path for each in client.list_artifacts(model.run_id, "model")]


def test_it_trains_after_a_move_and_a_restore(old_home, tmp_path):
    back_up(tmp_path / "old.zip", home=old_home)
    assert "model/MLmodel" in model_files(Store(old_home, load_catalogue=False))
    shutil.rmtree(old_home)
    there = restore(tmp_path / "old.zip", home=tmp_path / "a b%41#é").workspace
    store = Store(there, load_catalogue=False)
    store.add([entry(35)])

    trained = train(store, FAMILY)
    assert [each.version for each in versions(store, FAMILY)] == [1, 2]
    assert (there / "mlflow" / "artifacts" / trained.run_id / "artifacts" / "entries.csv").exists()
    if trained.promoted:
        assert roll_back(store, FAMILY) == 1
    assert "model/MLmodel" in model_files(store)
    assert not old_home.exists()
