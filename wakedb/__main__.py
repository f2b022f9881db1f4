"""`python -m wakedb`: the same as the `wakedb` command."""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    # Python looks in the current folder first, where a `models.py` would hide our own `models`.
    if (
        not sys.flags.safe_path
        and Path(sys.path[0]).resolve() != Path(__file__).resolve().parents[1]
    ):
        del sys.path[0]
    # By name, since no module of this package imports from the layers above it.
    importlib.import_module("pipelines.cli.main").main()
