import json
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

from models.surrogate import LEAST_HULLS
from models.surrogate.fitting import fit_surrogate
from models.surrogate.scoring import baseline_errors
from pipelines.design import design
from pipelines.reports.design import design_report
from pipelines.training import champion
from pipelines.training._champion import _usable
from pipelines.training._gathering import gather
from tests.design.families import true_wake
from tests.surrogates.samples import POINTS, entries, hull_at, wake_at
from wakedb.formats.hulls import write_plot3d
from wakedb.formats.wakes import read_wake, write_wake
from wakedb.forms.checks import clearances
from wakedb.store import Store
from wakedb.wake import Wake

SIZE = ("--lpp", 320, "--draught", 20)

_FRESH = """
import sys
from pipelines.cli.main import main
for arguments in ("predict --entry tanker-0007", "design t.csv --exclude tanker-0007"):
    try:
        main([*arguments.split(), "--json"])
    except SystemExit as stopped:
        assert not stopped.code
assert not {"mlflow", "sklearn", "matplotlib"} & set(sys.modules)
"""


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return Store(tmp_path_factory.mktemp("catalogue"))


def test_a_fresh_install_predicts_and_refines_with_no_slow_import(catalogue, tmp_path):
    write_wake(catalogue.entry("tanker-0007").wake, tmp_path / "t.csv")
    run = subprocess.run([sys.executable, "-c", _FRESH], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr
    predicted, designed = map(json.loads, run.stdout.splitlines())
    assert predicted["wake_source"] == "predicted"
    assert predicted["nearest"] != "tanker-0007"
    assert 0.0005 < predicted["stored"]["wake_error"] < 3 * predicted["expected_wake_error"]
    assert designed["surrogate_version"] == 0
    assert designed["expected_wake_error"] > designed["wake_error"]


def test_every_shipped_family_has_a_surrogate_that_uses_most_of_its_hulls(catalogue):
    remedy = "run `python -m pipelines.training.shipping`"
    for family in catalogue.families():
        if (hulls := len(catalogue.ids(family.name))) >= LEAST_HULLS:
            found = champion(catalogue, family.name)
            assert found, remedy
            assert found.surrogate.hulls >= 0.8 * hulls, remedy


def test_the_fewest_hulls_of_other_particulars_still_beat_the_nearest_hull(catalogue):
    ids = [id_ for id_ in catalogue.ids("tanker") if "-p" in id_][:LEAST_HULLS]
    samples = gather(catalogue, ids).samples
    _, held = fit_surrogate(samples, origin="")
    assert held.errors()["axial"] < baseline_errors(samples)["nearest"] / 2


def test_later_shards_are_used_only_if_the_shipped_modes_describe_them(store):
    wide = hull_at(POINTS[41]).scaled(lpp=320, beam=66, draught=20)
    store.add([*entries([40]), *entries([41], hull=wide)])
    later = gather(store, ["own-040", "own-041"])
    assert _usable(champion(store, "own").surrogate, later).ids.tolist() == ["own-040"]


def test_predict_reads_a_hull_file(store, cli, tmp_path):
    point = POINTS[150] / 2
    write_plot3d(hull_at(point), tmp_path / "hull.xyz")
    answer = cli("predict", tmp_path / "hull.xyz", *SIZE, "--out", tmp_path, "--json").json
    assert (answer["unlike_training_set"], answer["one_minus_wt"]) == (False, None)
    assert "propeller is assumed" in answer["notes"][0]
    low, middle, high = (read_wake(tmp_path / f"wake{n}.csv").wake for n in ("_p05", "", "_p95"))
    assert middle.error(wake_at(point)) < 0.001
    assert (low.vx <= high.vx).all()
    assert len(store.ids()) == 40

    disc = ("--diameter", 8, "--shaft-height", 5.6, "--propeller-x")
    odd = cli("predict", tmp_path / "hull.xyz", *SIZE, *disc, 6)
    assert odd.out.startswith("Predicted, not solved")
    assert "unlike" in odd.err
    for wrong in ((*disc, 30), disc[:2], ("--entry", "own-000"), ("--family", "none")):
        assert cli("predict", tmp_path / "hull.xyz", *SIZE, *wrong).code == 2
    assert cli("predict").code == cli("predict", "--entry", "none").code == 2


def test_refining_beats_the_plain_blend_and_knows_its_error(trained, store):
    (store.home / "surrogates").rename(store.home / "aside")
    errors = []
    for point in 0.8 * POINTS[100:110]:
        refined, plain = (design(each, wake_at(point)) for each in (trained[0], store))
        assert (refined.surrogate_version, plain.surrogate_version) == (1, None)
        assert abs(refined.displacement_change) <= 0.001
        assert clearances(refined.hull, refined.disc).clear
        solved = [true_wake(each.hull).error(wake_at(point)) for each in (refined, plain)]
        errors.append([*solved, refined.expected_wake_error])
    refined_error, plain_error, expected = np.mean(errors, axis=0)
    assert refined_error < plain_error / 3
    assert refined_error < expected < plain_error
    assert f"{refined.expected_wake_error:.4f}" in design_report(refined)


def test_a_stored_wake_returns_its_hull_unless_that_is_excluded(trained):
    store, stored = trained[0], trained[0].entry("own-005")
    assert np.array_equal(design(store, stored.wake).hull.points, stored.hull.points)
    axial = Wake(stored.wake.velocity * [1, np.nan, np.nan])
    without = design(store, axial, exclude=iter(["own-005"]))
    assert "from 39 hulls" in " ".join(without.notes)
    assert true_wake(without.hull).error(axial) < 0.005
    assert design(store, stored.wake, exclude=store.ids()[:20]).surrogate_version is None


def test_entries_newer_than_the_surrogate_keep_the_plain_blend(store):
    store.add(entries(range(120, 150)))
    result = design(store, wake_at(POINTS[120] + 0.02))
    assert result.surrogate_version is None
    assert "wakedb train" in " ".join(result.notes)


def test_a_damaged_champion_stops_predict_but_not_design(store, cli):
    next(store.home.glob("surrogates/*/1.npz")).write_text("nothing")
    assert "1.npz cannot be read" in cli("predict", "--entry", "own-000").err
    assert "not refined" in design(store, wake_at(POINTS[100])).warnings[0]


def test_the_notebook_runs(tmp_path, monkeypatch):
    notebook = nbformat.read(Path(__file__).parents[2] / "notebooks" / "retraining.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    monkeypatch.chdir(tmp_path)
    names = {}
    # In this process, which has already paid for importing MLflow.
    exec("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"), names)
    assert [names[run].promoted for run in ("first", "second", "third")] == [True, True, False]
    assert names["second"].axial_rmse < names["first"].axial_rmse
