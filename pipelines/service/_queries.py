"""What a worker can be asked. Each query gives JSON's values, or a file to send."""

import gc
import io
import math
import zipfile
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from pathlib import Path
from typing import Any

from pipelines.cli.limit_options import gather_limits
from pipelines.cli.wake_options import gather_wake_options
from pipelines.design import design, summarise
from pipelines.reports.design import DESIGN_FILES
from pipelines.service import _catalogue
from pipelines.service._answers import without_folder
from pipelines.service._archive import check_archive
from pipelines.service._calls import Call, Upload, files_written, run_call, upload_path, warnings_in
from pipelines.service._drawing import lines, parent_lines, wake_values
from pipelines.service._limits import Refusal
from pipelines.service._plain_wake import read_target
from wakedb.errors import WakedbError
from wakedb.formats.wakes import WakeReading
from wakedb.store import Store
from wakedb.wake import Wake

_EVERY_FILE = "all.zip"


def _group(values: dict[str, Any], name: str) -> dict[str, Any]:
    prefix = f"{name}_"
    return {key.removeprefix(prefix): values[key] for key in values if key.startswith(prefix)}


def _target(folder: Path, values: dict[str, Any], upload: Upload) -> WakeReading:
    options = gather_wake_options(_group(values, "wake_options"))
    return read_target(upload_path(folder, upload), options)


def _design(
    store: Store, folder: Path, *, values: dict[str, Any], target: Upload, drawing: bool
) -> dict[str, Any]:
    limits, reading = gather_limits(_group(values, "limits")), _target(folder, values, target)
    result = design(
        store,
        reading.wake,
        family=values["family"],
        method=values["method"],
        limits=limits,
        exclude=values["exclude"] or (),
    )
    summary = summarise(result) | {
        "reading": without_folder(reading.notes, folder),
        "out": None,
        "files": [name for name in DESIGN_FILES if name != "wake_rans.csv"],
    }
    if drawing:
        wakes = {"target": result.target, "wake": result.predicted_wake}
        summary["drawing"] = {
            "wakes": {name: wake_values(wake) for name, wake in wakes.items()},
            "hull": lines(result.hull, result.disc),
            "parent": parent_lines(result.family),
        }
    return summary


def _search(
    store: Store, folder: Path, *, values: dict[str, Any], target: Upload, drawing: bool
) -> dict[str, Any]:
    reading, family = _target(folder, values, target), values["family"]
    among = None if family is None else store.ids(family)
    root = math.sqrt(reading.wake.given.sum())
    found = [
        {"id": each.id, "distance": each.distance, "wake_error": each.distance / root}
        for each in store.nearest(reading.wake, values["count"], among=among)
    ]
    result: dict[str, Any] = {"neighbours": found, "reading": without_folder(reading.notes, folder)}
    return result | (
        {"drawing": {"wakes": {"target": wake_values(reading.wake)}}} if drawing else {}
    )


def _command(store: Store, folder: Path, *, call: Call, file: str | None) -> dict[str, Any] | Path:
    with redirect_stderr(io.StringIO()) as said:
        result = run_call(call, folder, store.home)
    if file is None:
        return {
            "warnings": without_folder(warnings_in(said.getvalue().splitlines()), folder)
        } | result
    written = files_written(folder)
    if file == _EVERY_FILE:
        with zipfile.ZipFile(folder / file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in written:
                archive.write(folder / "out" / name, name)
        return folder / file
    if file not in written:
        offered = ", ".join([*written, _EVERY_FILE])
        raise Refusal(422, f"There is no file {file!r}. Ask for one of {offered}.", "file")
    return folder / "out" / file


def _check_archive(store: Store, folder: Path, *, archive: Upload) -> None:
    check_archive(upload_path(folder, archive))


def _warm_up(store: Store, folder: Path) -> None:
    """Loads the index, the hulls and each surrogate, so that no user waits for them."""
    for family in store.families():
        table = store.table(family.name)
        if len(ids := table.id[table.complete][:2]):
            with suppress(WakedbError):  # A request will be told the same.
                design(store, Wake.from_vector(store.wakes(ids).mean(axis=0)), family=family.name)
    gc.freeze()  # Otherwise a full collection now and then takes longer than a design.


QUERIES: dict[str, Callable[..., Any]] = {
    "design": _design,
    "search": _search,
    "command": _command,
    "check_archive": _check_archive,
    "warm_up": _warm_up,
    "info": _catalogue.info,
    "entries": _catalogue.entries,
    "entry": _catalogue.entry,
}
