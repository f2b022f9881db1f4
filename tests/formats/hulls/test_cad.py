import gzip
import re
import sys

import numpy as np
import pytest

from tests.formats.hulls.cad_files import VOLUME, iges, step_assembly, step_solid
from tests.formats.hulls.ships import BEAM, DRAUGHT, LPP, read
from wakedb.errors import InputError
from wakedb.formats.hulls import _cad
from wakedb.formats.hulls._cad_text import parse_cad
from wakedb.formats.hulls._options import Notes
from wakedb.hull import DESIGN_WATERLINE
from wakedb.hydrostatics import volume


@pytest.fixture(autouse=True)
def coarse(monkeypatch):
    """A fifth of the triangles, and of the time."""
    monkeypatch.setattr(_cad, "SAG", 5 * _cad.SAG)


def assert_is_wigley(hull):
    assert volume(hull) == pytest.approx(VOLUME, rel=0.003)
    x, y, z = hull.points[1:DESIGN_WATERLINE].T
    exact = BEAM / 2 * (1 - (2 * x / LPP - 1) ** 2) * (1 - (1 - z / DRAUGHT) ** 2)
    assert np.abs(y - exact).max() < 0.02


MODEL_IN_MM = iges(size=1000 / 25, unit="2,2HMM", whole=True)
# The file, the options, and then the scale and whether it is half a hull.
FILES = {
    "half.IGS": (iges(), {}, 1, True),
    "model.iges.gz": (gzip.compress(MODEL_IN_MM.encode()), {"scale": 25}, 0.025, False),
    "solid.Step": (step_solid(size=1 / 0.0254, unit="INCH"), {"scale": 0.0254}, 0.0254, False),
    "mislabelled.stp": (step_solid(unit=".MILLI."), {}, 1, False),
}


@pytest.mark.parametrize("name", FILES)
def test_trimmed_surfaces_and_solids_in_any_unit(tmp_path, name):
    content, options, scale, half = FILES[name]
    reading = read(tmp_path, content, name, **options)
    assert_is_wigley(reading.hull)
    assert (reading.frame.scale, reading.frame.half) == (pytest.approx(scale), half)
    assert not reading.warnings


def test_assembly_is_put_together_and_the_kernel_prints_nothing(tmp_path, capfd):
    reading = read(tmp_path, step_assembly(), "ship.stp", scale=1, ap=5000)
    assert_is_wigley(reading.hull)
    assert (reading.frame.bow, reading.frame.half) == ("+y", False)
    assert "Left out by name: 'Fin'." in reading.notes
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("text", [iges(unit="3,2HFT"), step_solid(unit="INCH")], ids=["igs", "stp"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_kernel_gets_the_same_file_however_it_was_saved(text, encoding):
    clean = parse_cad(text.encode(), name="hull")
    assert clean.unit[0] in ("feet", "inches")
    assert parse_cad(f"\n{text}\n".replace("\n", "\r\n").encode(encoding), name="hull") == clean


def test_lost_and_hidden_faces_draw_warnings():
    damaged, notes = iges(whole=True, hidden=True).replace("128,2,2,", "128,0,0,", 1), Notes()
    _cad.read_cad(parse_cad(damaged.encode(), name="hull"), notes)
    warnings = " ".join(notes.warnings)
    assert "Only 3 of the file's 4 faces" in warnings
    assert "Hidden surfaces (4)" in warnings


BAD = {
    "cut.igs": (iges()[:3000], "cut short"),
    "cut.stp": (step_solid()[:3000], "cut short"),
    "empty.stp": (re.sub("#.*\n", "", step_solid()), "no surface"),
    "linked.stp": (step_solid().replace("DATA;", "DATA;#999=DOCUMENT_FILE('a');"), "other files"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_file_is_named_with_its_fault(tmp_path, name):
    content, message = BAD[name]
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(tmp_path, content, name)


def test_time_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(_cad, "MAX_SECONDS", 0.01)
    with pytest.raises(InputError, match=r"hull\.igs.*over 0\.01 s"):
        read(tmp_path, iges(), "hull.igs")


def test_kernel_that_dies_is_an_input_error(tmp_path, monkeypatch):
    (tmp_path / "dies.py").write_text("import os; os._exit(139)")
    monkeypatch.setattr(_cad, "_WORKER", tmp_path / "dies.py")
    with pytest.raises(InputError, match=r"hull\.igs.*kernel failed.*139"):
        read(tmp_path, iges(), "hull.igs")


def test_without_the_extra_the_message_says_how_to_add_it(tmp_path, monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "cascadio", None)
    (tmp_path / "hull.igs").write_text(iges())
    run = cli("hull", tmp_path / "hull.igs", "--lpp", LPP, "--draught", DRAUGHT)
    assert run.code == 2
    assert "pip install 'wakedb[cad]'" in run.err
