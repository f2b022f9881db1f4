"""A fleet: a table with a row a ship, in; and a row a ship, out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.retrofit._request import RetrofitRequest
from solvers.friction import KNOT
from wakedb.errors import InputError
from wakedb.formats.cells import clean
from wakedb.formats.tables import (
    Header,
    Row,
    Table,
    find_header,
    parse_number,
    read_tables,
)

_MOST_SHIPS = 5000
_NEEDED = ("lpp", "beam", "draught", "cb", "diameter", "speed_kn")
# A bare D is no heading here: it is the depth to some and the draught to others.
_HEADINGS = {
    "name": "(ship|vessel)?name|ship|vessel",
    "type": "(ship|vessel)?type",
    "stern": "stern(shape|type)?",
    "lpp": "l|lpp|lbp|length(bp|pp|betweenperpendiculars)",
    "beam": "b|(moulded|molded)?(beam|breadth)(moulded|molded|mld)?",
    "draught": "t|(design)?(draught|draft)",
    "cb": "cb|blockcoef(f|ficient)?",
    "diameter": "dp|(prop|propeller)?dia(meter)?",
    "speed_kn": "vs?|(service|design|ship)?speed(kn|kts?|knots)?",
    "shaft_height": "shaftheight",
    "wetted_area": "wetted(area|surface)(m2)?",
    "power_kw": "(brake|engine)?power(kw)?",
    "rpm": "(shaft|propeller)?rpm",
    "blades": "z|blades|(number|no)ofblades",
    "pitch_ratio": "pd|pitchratio",
    "area_ratio": "aea0|ear|(blade|expanded)?arearatio",
}
_WORDS = ("name", "type", "stern")
_METRES = {"m": 1.0, "metres": 1.0, "meters": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("lpp", "beam", "draught", "diameter", "shaft_height"), _METRES),
    "speed_kn": {**dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1.0), "m/s": 1 / KNOT},
    "wetted_area": {"m2": 1.0, "m^2": 1.0, "ft2": 0.3048**2},
    "power_kw": {"kw": 1.0, "mw": 1000.0, "ps": 0.73549875},
    "rpm": dict.fromkeys(("rpm", "1/min", "r/min", "min-1"), 1.0),
}
_NO_VALUE = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown"}


@dataclass(frozen=True, kw_only=True)
class FleetShip:
    """One row: its request, or else what is wrong with it."""

    name: str
    place: str
    request: RetrofitRequest | None = None
    error: str | None = None


def read_fleet(
    path: Path | str, *, defaults: Mapping[str, Any] | None = None
) -> tuple[list[FleetShip], tuple[str, ...]]:
    """The ships of every sheet, and notes on what was not used.

    `defaults` are fields of the request, for whatever a row leaves empty.
    """
    ships: list[FleetShip] = []
    notes: list[str] = []
    for table in read_tables(path):
        header = find_header(table, _HEADINGS, accept=lambda names: len(names & {*_NEEDED}) >= 3)
        if header is None:
            notes.append(f"{table.place()} has no header of a fleet, and was left out.")
            continue
        if len(ships) + len(table.rows) > _MOST_SHIPS + 1:
            raise InputError(f"{path}: over {_MOST_SHIPS:,} ships. Split the fleet into files.")
        ships += _ships(table, header, defaults or {}, notes)
    if not ships:
        raise InputError(
            f"{path}: no ship found. Give a header with {', '.join(_NEEDED)}, and a row a ship."
        )
    return ships, tuple(notes)


def _ships(
    table: Table, header: Header, defaults: Mapping[str, Any], notes: list[str]
) -> Iterator[FleetShip]:
    top, columns = header.row, header.columns
    notes += table.notes
    if missing := [name for name in _NEEDED if name not in columns and name not in defaults]:
        raise InputError(
            f"{table.place(top)}: there is no column {' or '.join(missing)}. Add it under that "
            "heading, or give it as an option for the whole fleet."
        )
    unused = [cell for at, cell in enumerate(top.cells) if cell and at not in columns.values()]
    if unused:
        notes.append(f"{table.place(top)}: columns not used: {', '.join(unused)[:300]}.")
    numeric = {name: at for name, at in columns.items() if name not in _WORDS}
    rows = [row for row in table.rows if row.line > top.line and row.cells != top.cells]
    units = rows.pop(0) if rows and _holds_units(rows[0], numeric) else None
    scales = {name: _scale(table, header, units, name) for name in numeric}
    for row in table.comments:
        if row.line > top.line and len(row.cells) > max(numeric.values()) / 2:
            notes.append(f"{table.place(row)} starts as a comment does, and was left out.")
    for row in rows:
        if row.width == 1 or (len(row.cells) == 1 and "name" not in columns):
            notes.append(f"{table.place(row)} holds no ship, and was left out.")
        else:
            yield _ship(table, header, row, scales, defaults)


def _unit(text: str) -> str:
    return clean(text).casefold().strip("[]() ")


def _holds_units(row: Row, numeric: Mapping[str, int]) -> bool:
    cells = {name: _unit(row.cell(at)) for name, at in numeric.items()}
    no_numbers = all(parse_number(cell) is None for cell in cells.values())
    return no_numbers and any(cell in ("-", *_UNITS.get(name, ())) for name, cell in cells.items())


def _scale(table: Table, header: Header, units: Row | None, name: str) -> float:
    unit = header.units[name] or (_unit(units.cell(header.columns[name])) if units else "")
    known = _UNITS.get(name, {})
    if unit not in ("", "-", *known):
        remedy = f"Use {', '.join(known)}" if known else "Give it with no unit"
        raise InputError(f"{table.place(header.row)}: {name} is in {unit!r}. {remedy}.")
    return known.get(unit, 1.0)


def _ship(
    table: Table, header: Header, row: Row, scales: Mapping[str, float], defaults: Mapping[str, Any]
) -> FleetShip:
    place, columns = table.place(row), header.columns
    name = " ".join(row.cell(columns["name"]).split()) if "name" in columns else ""
    try:
        values = {**defaults, **_values(table, header, row, scales), "name": name}
    except InputError as error:
        return FleetShip(name=name, place=place, error=str(error))
    if missing := [each for each in _NEEDED if each not in values]:
        return FleetShip(name=name, place=place, error=f"{place}: fill in {', '.join(missing)}.")
    try:
        return FleetShip(name=name, place=place, request=RetrofitRequest(**values))
    except InputError as error:
        return FleetShip(name=name, place=place, error=f"{place}: {error}")


def _values(table: Table, header: Header, row: Row, scales: Mapping[str, float]) -> dict[str, Any]:
    cut = table.spaced or (table.ends_mid_line and row is table.rows[-1])
    if len(row.cells) > header.row.width or (cut and row.width < len(header.row.cells)):
        raise InputError(
            f"{table.place(row)}: {row.width} values under {header.row.width} headings. Give one "
            "for each, and put quotes round any that holds the separator."
        )
    values: dict[str, Any] = {}
    for name, column in header.columns.items():
        text = " ".join(clean(row.cell(column)).split())
        if text.casefold() in _NO_VALUE:
            continue
        values[name] = (
            text if name in _WORDS else scales[name] * table.number(row, column, what=name)
        )
    if "blades" in values:
        if not values["blades"].is_integer():
            raise InputError(f"{table.place(row)}: blades is {values['blades']:g}. Give a count.")
        values["blades"] = int(values["blades"])
    return values


_COLUMNS = {
    "hulls_used": "hulls_used",
    "mean_axial_p05": "mean_axial.p05",
    "mean_axial_p50": "mean_axial.p50",
    "mean_axial_p95": "mean_axial.p95",
    "duct_diameter_m": "duct.diameter_m",
    "duct_chord_m": "duct.chord_m",
    "duct_opening_angle_deg": "duct.opening_angle_deg",
    "duct_saving_pct": "saving_pct.duct.mean",
    "duct_saving_p05_pct": "saving_pct.duct.p05",
    "duct_saving_p95_pct": "saving_pct.duct.p95",
    "duct_chance_negative": "saving_pct.duct.chance_negative",
    "series": "propeller.series",
    "pitch_ratio": "propeller.pitch_ratio",
    "area_ratio": "propeller.area_ratio",
    "rpm": "propeller.rpm",
    "propeller_saving_pct": "saving_pct.propeller.mean",
    "total_saving_pct": "saving_pct.total.mean",
    "present_power_kw": "power_kw.present.mean",
    "saved_kw": "power_kw.saved.mean",
    "verdict": "verdict",
}


def fleet_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    """A ship's row of `fleet.csv`: from `summarise`, with its `place` and any `error` added."""

    def cell(path: str) -> Any:
        value: Any = summary
        for key in path.split("."):
            value = value[key]
        return round(value, 3) if isinstance(value, float) else value

    return {
        "name": summary["name"],
        **{name: None if summary["error"] else cell(path) for name, path in _COLUMNS.items()},
        "warnings": " ".join(summary["warnings"]),
        "error": summary["error"],
        "place": summary["place"],
    }
