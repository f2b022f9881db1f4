"""What an installed copy needs. `benchmarks/validate_install.py` builds and installs a real one."""

import os
import subprocess
import sys
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_every_file_in_the_packages_is_one_that_the_wheel_takes():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    taken = ["*.py", *settings["package-data"]["*"]]
    files = [
        path.relative_to(ROOT)
        for pattern in settings["packages"]["find"]["include"]
        for path in (ROOT / pattern.rstrip("*")).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and path.name[0] != "."
    ]
    assert {".parquet", ".npz", ".j2"} <= {path.suffix for path in files}
    # A folder with a dot in its name cannot be a package.
    left_out = [
        path
        for path in files
        if "." in str(path.parent) or not any(fnmatchcase(path.name, each) for each in taken)
    ]
    assert left_out == []


def test_python_m_wakedb_ignores_modules_in_the_current_folder(tmp_path):
    for name in ("models", "pipelines", "solvers", "typer"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    run = subprocess.run(
        [sys.executable, "-m", "wakedb", "design", "--help"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr, "Design a hull" in run.stdout) == (0, "", True)
