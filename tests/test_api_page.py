import importlib
import re
from pathlib import Path

import pytest

from wakedb.hydrostatics import volume

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")


def test_every_entry_point_exists():
    rows = re.findall(r"^\| [^|`]+ \| `([\w.]+)` \| ([^|]+) \|", PAGE, re.MULTILINE)
    assert len(rows) > 15
    for name, listed in rows:
        module = importlib.import_module(name)
        for entry_point in re.findall(r"`(\w+)`", listed):
            assert callable(getattr(module, entry_point))
            assert entry_point in getattr(module, "__all__", vars(module))


def test_every_notebook_is_listed():
    listed = set(re.findall(r"\.\./notebooks/([\w.]+)", PAGE))
    assert listed == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}


def test_the_examples_run_as_one_script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, names)

    entry = names["entry"]
    assert names["nearest"][0].id == entry.id
    assert names["wake"].error(entry.wake) < 1e-4
    assert volume(names["hull"]) == pytest.approx(volume(entry.hull), rel=1e-3)
    assert names["prediction"].wake.error(entry.wake) < 0.02
    assert names["ducted"].duct.chord_ratio == 0.25
    assert 0.1 < names["pulse_kpa"] < 10
    assert names["optimised"].optimum.bhp_kw <= names["optimised"].parent.bhp_kw
    assert names["ship"].met
    assert (tmp_path / "design" / "hull.stl").exists()
    assert (tmp_path / "ship" / "propeller.stl").exists()
    assert not (tmp_path / "ship" / "duct.stl").exists()
