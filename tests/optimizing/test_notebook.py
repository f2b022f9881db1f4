from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from pipelines.optimizing import shipped_optimisation
from pipelines.optimizing._rating import Flow, Rater
from pipelines.optimizing._space import Space, point_of
from wakedb.entry import FACTORS

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "stern_optimisation.ipynb"


def test_the_notebook_runs_without_cfd(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) == 8
    assert "RANS on the fine mesh" in "".join(output.get("text", "") for output in outputs)
    assert (tmp_path / "out" / "stern_optimisation" / "hull.stl").stat().st_size > 100_000


@pytest.mark.parametrize("name", ["tanker-bare", "tanker-duct"])
def test_the_shipped_powers_follow_from_the_shipped_factors(name):
    """If the duct's model or the powering changes, benchmarks.validate_optimize renews them."""
    result = shipped_optimisation(name)
    space = Space(result.family, result.request)
    parent, optimum = (
        Flow(
            id=stern.id,
            parameters=stern.parameters,
            hull=space.hull(point_of(stern.parameters)),
            wake=stern.wake,
            factors={factor: getattr(stern, factor) for factor in FACTORS},
        )
        for stern in (result.parent, result.optimum)
    )
    power = Rater(result.family, result.request, parent).power(optimum)
    assert power.bhp_kw == pytest.approx(result.optimum.bhp_kw, rel=2e-4)
    assert max(space.limits(optimum.hull).values()) <= 1e-6
