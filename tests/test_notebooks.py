from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Executes a notebook in this process, to save a kernel's imports. Gives names and pictures."""

    def execute(name):
        notebook = nbformat.read(ROOT / "notebooks" / name, as_version=4)
        nbformat.validate(notebook)
        names, shown = {}, []
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("IPython.display.display", shown.append)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
        assert all(figure._repr_svg_().startswith("<svg") for figure in shown)
        return names, shown

    return execute


def test_the_retrofit_notebook_runs(run, tmp_path):
    names, pictures = run("retrofit.ipynb")
    assert len(pictures) == 4
    assert names["result"].duct_saving.std() > 0
    assert (tmp_path / "out" / "retrofit" / "duct.stl").stat().st_size > 10_000


def test_the_propeller_notebook_runs(run, tmp_path):
    names, pictures = run("propeller_and_pulses.ipynb")
    assert len(pictures) == 4
    assert 0.1 < names["kpa"][0] < 10
    assert names["pulses"].cavitation.sheet.area_ratio.max() > 0, "the pictures would be empty"
    assert (tmp_path / "out" / "propeller_and_pulses" / "propeller.stl").stat().st_size > 10_000


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_each_notebook_has_one_test_and_no_stored_outputs(path):
    sources = (each.read_text(encoding="utf-8") for each in ROOT.glob("tests/**/test_*.py"))
    assert sum(source.count(f'"{path.name}"') for source in sources) == 1
    assert not any(cell.get("outputs") for cell in nbformat.read(path, as_version=4).cells)
