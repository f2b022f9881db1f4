"""Queries on the stored entries. They run in a worker."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.inventory import QUANTITIES, case_summary, workspace_summary
from pipelines.limits import Range
from pipelines.service._drawing import lines, parent_lines, wake_values
from pipelines.service._limits import Refusal
from wakedb.errors import InputError
from wakedb.formats.hulls import write_offsets, write_plot3d, write_stl
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.store import Store
from wakedb.wake import Wake
from wakedb.wake_metrics import axial_range, duct_inflow

_TEXTS = ("id", "name", "family", "source")
_HULL_WRITERS = {"hull.stl": write_stl, "hull.xyz": write_plot3d, "offsets.csv": write_offsets}


def info(store: Store, folder: Path) -> dict[str, Any]:
    return workspace_summary(store, None, listed=False)


def entries(
    store: Store,
    folder: Path,
    *,
    sort: str,
    offset: int,
    limit: int,
    file: str | None,
    **filters: Any,
) -> dict[str, Any] | Path:
    columns = _columns(store, store.revision)
    rows = np.flatnonzero(_matching(store, columns, filters))
    key = columns[sort.removeprefix("-")][rows]
    rows = rows[np.argsort(key, kind="stable")]
    if sort.startswith("-"):  # Unknown numbers stay last.
        rows = np.roll(rows[::-1], -np.count_nonzero(key != key))
    page = rows[offset:] if file else rows[offset : offset + limit]
    values = list(zip(*(column[page].tolist() for column in columns.values()), strict=True))
    if file:
        write_csv(folder / file, list(columns), values)
        return folder / file
    return {"total": len(rows), "entries": [dict(zip(columns, v, strict=True)) for v in values]}


def _matching(store: Store, columns: dict[str, np.ndarray], filters: dict[str, Any]) -> np.ndarray:
    keep = np.ones(len(columns["id"]), dtype=bool)
    for name, wanted in filters.items():
        if wanted is None:
            continue
        try:
            if name == "text":
                pairs = zip(columns["id"], columns["name"], strict=True)
                found = [wanted.casefold() in f"{id_}\n{text}".casefold() for id_, text in pairs]
                keep &= np.array(found, dtype=bool)
            elif name == "family":
                keep &= columns[name] == store.family(wanted).name
            elif name in ("source", "shipped"):
                keep &= columns[name] == wanted
            else:
                keep &= Range.parse(wanted).holds(columns[name])
        except InputError as error:
            raise Refusal(422, str(error), name) from error
    return keep


@lru_cache(maxsize=1)
def _columns(store: Store, revision: str) -> dict[str, np.ndarray]:
    table = store.table()
    columns = {name: getattr(table, name) for name in (*_TEXTS, "shipped")}
    columns |= {key: getattr(table, name) for key, (name, _) in QUANTITIES.items()}
    figures = np.reshape([_wake_figures(store, id_) for id_ in table.id], (-1, 2))
    return columns | {"axial_range_07": figures[:, 0], "duct_inflow_range_deg": figures[:, 1]}


@lru_cache(maxsize=100_000)
def _wake_figures(store: Store, id_: str) -> tuple[float, float]:
    wake = Wake.from_vector(store.wakes([id_])[0])
    return axial_range(wake), duct_inflow(wake).range_deg


def entry(
    store: Store, folder: Path, *, id: str, drawing: bool, file: str | None
) -> dict[str, Any] | Path:
    try:
        found = store.entry(id)
    except InputError as error:
        raise Refusal(404, f"There is no entry {id!r}.", "id") from error
    if file == "wake.csv":
        write_wake(found.wake, folder / file)
    elif file:
        _HULL_WRITERS[file](found.hull, folder / file)
    if file:
        return folder / file
    summary = case_summary(store, id)
    if drawing:
        summary["drawing"] = {
            "wakes": {"wake": wake_values(found.wake)},
            "hull": lines(found.hull, found.disc),
            "parent": parent_lines(store.family(found.family)),
        }
    return summary
