"""Open-water tests, and other tables of named number columns, from CSV, text or xlsx."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError
from wakedb.formats.tables import Table, data_rows, find_header, read_tables

__all__ = ["Columns", "OpenWaterTests", "read_columns", "read_open_water"]

_MAX_BYTES = 2_000_000
_HEADINGS = {
    "J": "j|j0|ja|advance(ratio|coefficient)j?",
    "KT": "kt0?|thrustcoefficient(kt)?",
    "KQ": "kq0?|torquecoefficient(kq)?",
    "10KQ": "10x?kq0?|kq0?x?10",
    "P/D": "[ph](07r?)?d|pitchratio",
    "AE/A0": "ae|aea[0o]|ear|bar|(expanded|blade)?arearatio",
    "Z": "z|blades|numberofblades",
}
_LIMITS = {"J": (0, 3), "KT": (-0.5, 1.5), "P/D": (0.3, 2.5), "AE/A0": (0.2, 1.5), "Z": (2, 7)}


@dataclass(frozen=True, eq=False, kw_only=True)
class OpenWaterTests:
    """One value for each test point. `source` names them in messages."""

    source: str
    pitch_ratio: Floats
    area_ratio: Floats
    j: Floats
    kt: Floats
    kq: Floats
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Columns:
    """The columns found in one table, by name, with each row's place for messages."""

    values: Mapping[str, Floats]
    units: Mapping[str, str]
    places: tuple[str, ...]
    notes: tuple[str, ...]

    def require(self, name: str, low: float, high: float, hint: str = "") -> None:
        for place, value in zip(self.places, self.values.get(name, ()), strict=False):
            if not low <= value <= high:
                raise InputError(
                    f"{place}: {name} is {value:g}, outside {low:g} to {high:g}. Correct it{hint}."
                )


def read_columns(
    path: Path | str, headings: Mapping[str, str], *, needed: tuple[str, ...]
) -> list[Columns]:
    """One result for each sheet with a header naming `needed`; never none.

    `headings` maps a name to a pattern for its lower-case heading, less punctuation and unit.
    """
    tables = read_tables(path, max_bytes=_MAX_BYTES)
    found = [columns for table in tables if (columns := _columns(table, headings, needed))]
    if not found:
        raise InputError(
            f"{path}: no header row names the columns {' and '.join(needed)}. "
            "Add one above the numbers."
        )
    return found


def _columns(table: Table, headings: Mapping[str, str], needed: tuple[str, ...]) -> Columns | None:
    header = find_header(table, headings, accept=set(needed).issubset)
    if header is None:
        return None
    rows, notes = data_rows(table, header)
    if not rows:
        raise InputError(
            f"{table.place(header.row)}: no numbers follow the header. Add the points."
        )
    where = header.columns.items()
    return Columns(
        values={
            name: np.array([table.number(row, column, what=name) for row in rows])
            for name, column in where
        },
        units=header.units,
        places=tuple(table.place(row) for row in rows),
        notes=tuple(notes),
    )


def read_open_water(
    path: Path | str,
    *,
    blades: int,
    pitch_ratio: float | None = None,
    area_ratio: float | None = None,
) -> OpenWaterTests:
    """The tests with this many blades. The ratios stand in for columns that the file lacks."""
    sheets = read_columns(path, _HEADINGS, needed=("J", "KT"))
    given = {"P/D": pitch_ratio, "AE/A0": area_ratio, "Z": blades}
    if len(sheets) > 1 and not all({"P/D", "AE/A0"} <= set(sheet.values) for sheet in sheets):
        raise InputError(
            f"{path}: several sheets hold tests. Give each the columns P/D and AE/A0, or keep one."
        )
    points = np.vstack([_points(sheet, given, str(path)) for sheet in sheets])
    notes = [note for sheet in sheets for note in sheet.notes]
    wanted = points[:, 2] == blades
    if not wanted.any():
        held = ", ".join(f"{z:g}" for z in np.unique(points[:, 2]))
        raise InputError(f"{path}: the tests have {held} blades, not {blades}. Ask for those.")
    if not wanted.all():
        notes.append(f"{path}: {(~wanted).sum()} points with other blade numbers were left out.")
    pitch, area, _, j, kt, kq = points[wanted].T
    return OpenWaterTests(
        source=str(path), pitch_ratio=pitch, area_ratio=area, j=j, kt=kt, kq=kq, notes=tuple(notes)
    )


def _points(sheet: Columns, given: Mapping[str, float | None], source: str) -> Floats:
    """Rows of P/D, AE/A0, Z, J, KT and KQ."""
    for name, (low, high) in _LIMITS.items():
        sheet.require(name, low, high)
    shape = []
    for name, value in given.items():
        low, high = _LIMITS[name]
        if name not in sheet.values and (value is None or not low <= value <= high):
            what = {"P/D": "pitch ratio", "AE/A0": "area ratio", "Z": "blade number"}[name]
            raise InputError(
                f"{source}: there is no column {name}. Add it, or give the tested propeller's "
                f"{what}, from {low:g} to {high:g}."
            )
        shape.append(sheet.values.get(name, np.full(len(sheet.places), value)))
    return np.column_stack([*shape, sheet.values["J"], sheet.values["KT"], _torque(sheet, source)])


def _torque(sheet: Columns, source: str) -> Floats:
    """KQ. A wrong factor of ten shows in the efficiency, and is refused."""
    name = next((name for name in ("10KQ", "KQ") if name in sheet.values), None)
    if name is None:
        raise InputError(f"{source}: there is no column KQ or 10KQ. Add one.")
    j, kt = sheet.values["J"], sheet.values["KT"]
    kq = sheet.values[name] / (10 if name == "10KQ" else 1)
    working: Mask = (kt > 0.03) & (j > 0.1)
    for place, useful, torque in zip(
        np.array(sheet.places)[working], (j * kt)[working], kq[working], strict=True
    ):
        if not 0.1 * min(useful / 0.05, 1) < useful / (2 * np.pi * max(torque, 1e-9)) < 1:
            raise InputError(
                f"{place}: this J, KT and {name} give an efficiency no propeller has. Check the "
                "values, and whether the column holds KQ or 10KQ: its heading must say which."
            )
    return kq
