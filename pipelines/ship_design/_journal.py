"""Finished steps, kept on disk so that a run can be resumed.

A step's file is named by a hash of all that it depends on, so a stale one is never found.
"""

import hashlib
import json
import os
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ship_design._spec import RULES, ShipSpec
from wakedb import __version__

Record = Mapping[str, Any]  # Arrays, and whatever JSON holds.


class Journal:
    """Without a folder, steps are kept in memory only. `done` counts those really computed."""

    def __init__(self, folder: Path | None) -> None:
        self._folder, self.done = folder, 0
        self._known: dict[str, Record] = {}
        if folder:
            folder.mkdir(parents=True, exist_ok=True)

    def step(self, kind: str, inputs: object, compute: Callable[[], Record]) -> Record:
        digest = hashlib.sha256(repr((__version__, inputs)).encode()).hexdigest()
        name = f"{kind}-{digest[:20]}.npz"
        record = self._known.get(name) or self._read(name)
        if record is None:
            record = compute()
            self.done += 1
            arrays: dict[str, Any] = {k: v for k, v in record.items() if isinstance(v, np.ndarray)}
            plain = json.dumps({k: v for k, v in record.items() if k not in arrays})
            self._write(name, lambda file: np.savez(file, plain=plain, **arrays))
        self._known[name] = record
        return record

    def changes(self, spec: ShipSpec, workspace: str) -> list[str]:
        """What differs from the last run here. This one is then the last."""
        now, notes = asdict(spec), []
        with suppress(OSError, ValueError, KeyError, TypeError):
            last = json.loads((self._folder / "last.json").read_bytes()) if self._folder else {}
            if changed := [
                f"{RULES[name].place} from {_shown(last['spec'][name])} to {_shown(value)}"
                for name, value in now.items()
                if last["spec"][name] != value
            ]:
                notes.append(f"The spec has changed since the last run: {'; '.join(changed)}.")
            if last["workspace"] != workspace:
                notes.append("The stored hulls or the models have changed since the last run.")
        text = json.dumps({"spec": now, "workspace": workspace})
        self._write("last.json", lambda file: file.write(text.encode()))
        return [f"{note} Whatever depends on that is computed again." for note in notes]

    def _read(self, name: str) -> Record | None:
        if self._folder is None:
            return None
        damage = OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile
        with suppress(*damage), (self._folder / name).open("rb") as file:
            arrays = dict(np.load(file, allow_pickle=False))
            return json.loads(str(arrays.pop("plain"))) | arrays
        return None

    def _write(self, name: str, write: Callable[[Any], object]) -> None:
        if self._folder:
            unfinished = self._folder / f"{name}.{os.getpid()}.part"
            with unfinished.open("wb") as file:
                write(file)
            unfinished.replace(self._folder / name)


def _shown(value: object) -> str:
    if value is None:
        return "unset"
    return f"{value:.10g}" if isinstance(value, float) else repr(value)
