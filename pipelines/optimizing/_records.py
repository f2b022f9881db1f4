"""An optimisation as JSON, with enough to draw its report again and no CFD."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from models.optimisers import Acquisition, Selection
from pipelines.optimizing._request import Method, OptimizeRequest
from pipelines.optimizing._result import Check, Optimisation, Stern
from pipelines.optimizing._space import parameters_of, point_of
from pipelines.powering import SeriesName
from wakedb.duct import Duct
from wakedb.errors import InputError
from wakedb.formats.text import read_text
from wakedb.forms import parent_family
from wakedb.store import Store
from wakedb.wake import Wake

SHIPPED = Path(__file__).parent / "data"

_VERSION = 1
_MAX_BYTES = 300_000_000
_NUMBERS = tuple(field.name for field in fields(Stern) if field.type == "float")
_PLAIN = ("mesh", "speed_kn", "new_runs", "kernel")
_LISTS = ("limits", "active", "notes", "warnings")
_HEADLINE = ("parent", "catalogue", "optimum")


def _row(stern: Stern, *, parameters: bool = True, wake: bool = False) -> dict[str, Any]:
    numbers = (getattr(stern, name) for name in _NUMBERS)
    row = {
        "id": stern.id,
        "source": stern.source,
        "numbers": [float(f"{value:.7g}") if math.isfinite(value) else None for value in numbers],
        "broken": stern.broken,
        "failure": stern.failure,
        "parameters": point_of(stern.parameters) if parameters and stern.parameters else None,
        "wake": stern.wake.vector.round(4).tolist() if wake and stern.wake else None,
    }
    return {key: value for key, value in row.items() if value}


def _stern(row: dict[str, Any], columns: list[str]) -> Stern:
    given = zip(columns, row["numbers"], strict=True)
    numbers: dict[str, Any] = {name: float(value) for name, value in given if value is not None}
    return Stern(
        id=row["id"],
        source=row["source"],
        parameters=parameters_of(row["parameters"]) if "parameters" in row else {},
        wake=Wake.from_vector(np.array(row["wake"])) if "wake" in row else None,
        broken=tuple(row.get("broken", ())),
        failure=row.get("failure", ""),
        **numbers,
    )


def write_optimisation(result: Optimisation, path: Path | str) -> None:
    """Wakes are kept for the headline hulls, and parameters for those and the search's runs."""
    record = {
        "version": _VERSION,
        "request": asdict(result.request),
        **{name: getattr(result, name) for name in (*_PLAIN, *_LISTS)},
        "columns": _NUMBERS,
        **{name: _row(stern, wake=True) for name, stern in result.headline.items()},
        "checks": [
            {**vars(check), "sterns": {name: _row(each) for name, each in check.sterns.items()}}
            for check in result.checks
        ],
        "history": [_row(stern, parameters=stern.source == "rans") for stern in result.history],
        "known": [_row(stern, parameters=False) for stern in result.known],
    }
    text = json.dumps(record, separators=(",", ":"), allow_nan=False, default=str)
    Path(path).write_text(text + "\n", "ascii")


def _request(given: dict[str, Any]) -> OptimizeRequest:
    kinds: dict[str, Any] = {
        "method": Method,
        "acquisition": Acquisition,
        "selection": Selection,
        "series": SeriesName,
        "propeller": Path,
        "duct": lambda sizes: Duct(**sizes),
    }
    typed = {name: kind(given[name]) for name, kind in kinds.items() if given.get(name)}
    return OptimizeRequest(**given | typed)


def read_optimisation(path: Path | str, store: Store | None = None) -> Optimisation:
    """The `optimisation.json` of an earlier run. Give the store unless its family is built in."""
    text = read_text(Path(path), max_bytes=_MAX_BYTES)
    try:
        record = json.loads(text)
        if record["version"] != _VERSION:
            raise ValueError("it is from a later version of wakedb")
        request, columns = _request(record["request"]), record["columns"]
        checks = (
            Check(**each | {"sterns": {k: _stern(v, columns) for k, v in each["sterns"].items()}})
            for each in record["checks"]
        )
        values: dict[str, Any] = {
            **{name: record[name] for name in _PLAIN},
            **{name: tuple(record[name]) for name in _LISTS},
            "catalogue": None,
            **{name: _stern(record[name], columns) for name in _HEADLINE if name in record},
            **{k: tuple(_stern(row, columns) for row in record[k]) for k in ("known", "history")},
        }
        family = store.family(request.family) if store else parent_family(request.family)
        return Optimisation(request=request, family=family, checks=tuple(checks), **values)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path}: this record cannot be used ({error}). Run `wakedb optimize --out` again."
        ) from error


def shipped_optimisation(name: str) -> Optimisation:
    """`tanker-bare` or `tanker-duct`: the searches with RANS that docs/optimize.md reports."""
    names = sorted(path.stem for path in SHIPPED.glob("*.json"))
    if name not in names:
        raise InputError(f"There is no shipped result {name!r}. Choose from: {', '.join(names)}.")
    return read_optimisation(SHIPPED / f"{name}.json")
