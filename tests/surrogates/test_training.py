import csv
import multiprocessing
import os
import shutil
import signal
import socket
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from models.surrogate import describe
from models.surrogate.fitting import fit_surrogate
from models.surrogate.promotion import decide
from models.tracking import Tracker, _client, tracking_uri
from pipelines.training import champion, train
from pipelines.training._gathering import gather
from pipelines.training._shelf import Shelf, sole_writer
from tests.surrogates.samples import DISC, POINTS, entries, family, hull_at, wake_at
from wakedb.entry import Provenance
from wakedb.wake import Wake


def mlflow_of(store):
    return _client(tracking_uri(store.home / "mlflow"))


def alias(store):
    return int(mlflow_of(store).get_model_version_by_alias("wakedb-own", "champion").version)


def test_mlflow_holds_the_run_its_entries_and_a_model_without_pickle(trained, tmp_path):
    store, result = trained
    client = mlflow_of(store)
    run = client.get_run(result.run_id)
    assert run.info.status == "FINISHED"
    assert run.data.metrics["axial_rmse"] == result.axial_rmse
    assert result.axial_rmse < run.data.metrics["linear_axial_rmse"] / 2
    assert run.data.params["family"] == "own"
    assert alias(store) == 1
    assert os.environ["MLFLOW_DISABLE_TELEMETRY"] == "true"

    (folder,) = store.home.glob(f"mlflow/artifacts/{result.run_id}/artifacts")
    with (folder / "entries.csv").open(encoding="utf-8-sig") as file:
        assert [row["id"] for row in csv.DictReader(file)] == store.ids()
    assert (folder / "held_out.png").read_bytes().startswith(b"\x89PNG")
    assert not list(store.home.rglob("*.pkl"))

    import mlflow.pyfunc

    # MLflow cannot load from a path with the odd characters that this workspace has.
    copy = shutil.copytree(folder / "model", tmp_path / "model")
    model, hull = mlflow.pyfunc.load_model(str(copy)), hull_at(POINTS[99])
    own = champion(store, "own").surrogate.predict(hull, DISC).wake.vector
    assert model.predict(describe(hull, DISC)[None])[0] == pytest.approx(own)


def test_more_entries_promote_bad_ones_do_not_and_rollback_undoes(store, trained, cli):
    store.add(entries(range(40, 70)))
    store.add_family(family("empty"))
    answer = cli("train", "--json").json
    (better,) = answer["models"]
    assert better["promoted"]
    assert better["axial_rmse"] < trained[1].axial_rmse
    assert [each["family"] for each in answer["skipped"]] == ["empty"]

    store.add([replace(e, wake=wake_at(-POINTS[70 + n])) for n, e in enumerate(entries([70, 71]))])
    (worse,) = cli("train", "--family", "own", "--json").json["models"]
    assert not worse["promoted"]
    assert sorted(worse["suspects"]) == ["own-070", "own-071"]
    assert champion(store, "own").version == alias(store) == 2

    listed = cli("models", "list", "--json").json["models"]
    assert [each["champion"] for each in listed] == [False, True, False]
    assert cli("models", "rollback", "--family", "own", "--json").json["champion"] == 1
    assert champion(store, "own").surrogate.hulls == 40
    assert alias(store) == 1
    assert "no champion before" in cli("models", "rollback", "--family", "own").err
    assert cli("models", "use", "9", "--family", "own").code == 2
    assert cli("models", "use", "3", "--family", "own").code == 0
    assert champion(store, "own").version == alias(store) == 3


def _slower(entry):
    return replace(entry, wake=Wake(entry.wake.velocity * [0.7, 1, 1]))


@pytest.mark.parametrize(
    ("spoil", "vouched"),
    [
        (_slower, True),
        (lambda e: replace(e, factors=replace(e.factors, form_factor=1.5)), False),
        (
            lambda e: replace(
                e,
                wake=Wake(-e.wake.velocity),
                provenance=Provenance(source="imported", reynolds=5e6),
            ),
            False,
        ),
    ],
    ids=["a fault that can be learned", "wrong factors", "wrong signs from another source"],
)
def test_corrupted_entries_are_caught_though_they_are_held_out_too(store, spoil, vouched):
    store.add(map(spoil, entries(range(40, 100 if vouched else 50))))
    samples = gather(store, store.ids()).samples
    _, held = fit_surrogate(samples, origin="")
    reigning = champion(store, "own").surrogate
    decision = decide(held, reigning, vouched=np.full(len(samples), vouched))
    assert not decision.promoted
    if vouched:
        assert held.errors()["axial"] < decision.champion_errors["axial"]
        assert "the champion's own hulls" in decision.reason


def test_a_first_model_that_learned_nothing_is_not_promoted(store):
    samples = gather(store, store.ids()).samples
    _, held = fit_surrogate(replace(samples, wakes=np.roll(samples.wakes, 1, axis=0)), origin="")
    assert not decide(held, None, vouched=np.ones(40, dtype=bool)).promoted


def _killed_at_the_last_step(store):
    Shelf.write = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
    train(store, "own")


def test_a_killed_or_failed_training_leaves_the_champion(store):
    # Forked, which spares it the imports.
    child = multiprocessing.get_context("fork").Process(
        target=_killed_at_the_last_step, args=[store]
    )
    child.start()
    child.join(timeout=120)
    child.kill()
    assert (child.exitcode, alias(store)) == (-signal.SIGKILL, 2)
    assert champion(store, "own").version == 1

    def fail(step):
        if "fit" in step:
            raise MemoryError

    with pytest.raises(MemoryError):
        train(store, "own", progress=fail)
    assert champion(store, "own").version == alias(store) == 1
    assert mlflow_of(store).search_runs(["1"])[0].info.status == "FAILED"


def test_what_cannot_be_trained_is_refused_clearly(store, cli, monkeypatch, tmp_path):
    store.add_family(family("empty"))
    assert "the family empty has 0" in cli("train", "--family", "empty").err
    assert cli("train", "--family", "nothing").code == 2
    assert cli("train", "--exclude", "own-999").code == 2
    with sole_writer(store.home):
        assert "Another training" in cli("train").err
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "nonsense://me:secret@place")
    refused = cli("train")
    assert (refused.code, "MLFLOW_TRACKING_URI" in refused.err) == (1, True)
    assert "secret" not in refused.err
    assert champion(store, "own").version == 1


def test_the_users_tracking_uri_is_used(store, trained, tmp_path, monkeypatch):
    (store.home / "mlflow" / "mlflow.db").rename(tmp_path / "theirs.db")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{tmp_path}/theirs.db")
    with Tracker(store.home / "mlflow").run("own", owner="test") as run:
        assert mlflow_of(store).get_run(run).info.status == "RUNNING"
    assert not (store.home / "mlflow" / "mlflow.db").exists()


def test_the_ui_is_on_loopback_and_a_taken_port_is_named(store, cli):
    arguments, environment = Tracker(store.home / "mlflow").ui_command(5001)
    assert arguments[arguments.index("--host") + 1] == "127.0.0.1"
    assert environment["MLFLOW_DISABLE_TELEMETRY"] == "true"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in cli("models", "ui", "--port", taken.getsockname()[1]).err


@pytest.mark.parametrize("name", ["../up", "it's", "Own", "船"])
def test_any_family_name_gets_its_own_safe_folder(name):
    shelf = Shelf(Path("home"), name)
    assert shelf.path(1).parent.parent == Path("home/surrogates")
    assert shelf.name.replace("-", "_").isidentifier()
    assert shelf.name != Shelf(Path("home"), "own").name


def test_a_correlation_fit_is_recorded_and_survives_a_broken_mlflow(store, cli, monkeypatch):
    table = store.home / "made_up.csv"
    table.write_text("1+K CFD,1+K tank\n1.2,1.25\n1.3,1.36\n1.4,1.44\n")
    run = mlflow_of(store).get_run(cli("correlate", "fit", table, "--json").json["run_id"])
    assert run.data.metrics["standard_to_tank.all.form_factor.intercept"] == pytest.approx(0.05)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "nonsense://place")
    again = cli("correlate", "fit", table, "--json")
    assert (again.json["run_id"], "not recorded" in again.err) == (None, True)
