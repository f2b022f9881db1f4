"""Tecplot ASCII: ordered and finite-element zones, packed by POINT or by BLOCK."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from wakedb.arrays import Floats, Ints
from wakedb.errors import InputError
from wakedb.formats.cells import clean, parse_number
from wakedb.formats.wakes.headings import VELOCITIES, names_a_position, parse_quantity
from wakedb.formats.wakes.options import WakeOptions
from wakedb.formats.wakes.survey import (
    MISSING,
    Column,
    Survey,
    choose_columns,
    describe_columns,
    has_velocity,
    missing_value,
)

_MAX_VALUES = 5_000_000
_VARIABLES = re.compile(r"^[ \t]*variables[ \t]*=", re.IGNORECASE | re.MULTILINE)
_RECORD = re.compile(
    r"(title|filetype|variables|zone|text|geometry|customlabels|datasetauxdata|varauxdata)"
    r"(?![a-z])\s*=?",
    re.IGNORECASE,
)
_SETTING = re.compile(r'([a-z]{1,30})\s*=\s*("[^"]*"|\([^)]*\)|[^\s,]+)', re.IGNORECASE)
_NAME = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,]+)""")
_DATA_LINE = re.compile(r"^[ \t]*[-+.\d][^#\n]*", re.MULTILINE)
_CORNERS = {"TRIANGLE": 3, "QUADRILATERAL": 4, "LINESEG": 2}

_Variable = tuple[Floats, Ints]  # The values, and the line of each.


@dataclass
class _Zone:
    line: int
    header: str = ""
    values: list[float] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def setting(self, *keys: str) -> str:
        settings = {key.upper(): value for key, value in _SETTING.findall(self.header)}
        return next((settings[key].strip('"') for key in keys if key in settings), "")


def is_tecplot(text: str) -> bool:
    return bool(_VARIABLES.search(text[:20_000]))


def read_tecplot(text: str, name: str, options: WakeOptions) -> list[Survey]:
    """A survey for each zone, or for the one that `options.sheet` names."""
    headings, zones = _records(_with_decimal_points(text), name)
    if options.columns and len(options.columns) != len(headings):
        raise InputError(
            f"{name}: give --columns one heading for each of {len(headings)} variables."
        )
    headings = list(options.columns) or headings
    quantities = [parse_quantity(heading) for heading in headings]
    chosen = choose_columns(quantities, name)
    if not names_a_position(quantities) or not has_velocity(chosen):
        raise InputError(
            f"{name}: the Tecplot variables ({', '.join(headings)[:200]}) are not a wake's. It "
            "needs r/R and theta, or y and z, and a velocity. Name them with --columns."
        )
    surveys, titles = [], []
    stored: list[list[_Variable]] = []
    for number, zone in enumerate(zones, start=1):
        at_nodes, variables = _unpack(zone, len(headings), stored, f"{name}, line {zone.line}")
        stored.append(at_nodes)
        titles.append(zone.setting("T") or str(number))
        if options.sheet is not None and options.sheet.casefold() not in (
            titles[-1].casefold(),
            str(number),
        ):
            continue
        columns = {}
        for index, quantity in chosen.items():
            values, lines = variables[index]
            for line in lines[np.isnan(values)][:1]:
                allowed = options if quantity.role in VELOCITIES else WakeOptions()
                missing_value(f"{name}, line {line}", quantity.heading, "NaN or inf", allowed)
            columns[quantity.role] = Column(quantity, values, _Lines(name, lines))
        notes = describe_columns(headings, chosen)
        surveys.append(Survey(f"{name}, zone {titles[-1]!r}", "Tecplot file", columns, notes))
    if not surveys:
        raise InputError(
            f"{name}: no zone is {options.sheet!r}. Give --sheet one of {titles[:20]}."
        )
    return surveys


@dataclass(frozen=True, eq=False)
class _Lines:
    name: str
    lines: Ints

    def __call__(self, index: int) -> str:
        return f"{self.name}, line {self.lines[index]}"


def _with_decimal_points(text: str) -> str:
    """A comma marks decimals if no number has a point and something else parts the numbers."""
    data = "\n".join(_DATA_LINE.findall(text))
    if "." not in data and re.search(r"\d,\d", data) and re.search(r"\d[ \t;]+[-+\d]", data):
        text = _DATA_LINE.sub(lambda line: line[0].replace(",", "."), text)
    return text


def _records(text: str, name: str) -> tuple[list[str], list[_Zone]]:
    names, record, total = "", "", 0
    zones: list[_Zone] = []
    for number, raw in enumerate(text.split("\n"), start=1):
        line = clean(raw)
        if not line or line[0] == "#":
            continue
        if start := _RECORD.match(line):
            record, line = start[1].lower(), line[start.end() :]
            if record == "zone":
                zones.append(_Zone(number))
            elif record == "variables":
                names = ""
        is_text = bool(start) or "=" in line or line[0] == '"'
        if record == "variables" and (is_text or line[0].isalpha()):
            names += f" {line}"
        elif record == "zone" and is_text and not zones[-1].values:
            zones[-1].header += f" {line}"
        elif (
            record not in ("text", "geometry", "")
            and not start
            and (record == "zone" or not is_text)
        ):
            if record != "zone":  # A ZONE line is optional before the first points.
                record = "zone"
                zones.append(_Zone(number))
            values = _numbers(line, f"{name}, line {number}", room=_MAX_VALUES - total)
            total += len(values)
            zones[-1].values += values
            zones[-1].lines += [number] * len(values)
    if not zones:
        raise InputError(
            f"{name}: the Tecplot file has no data, so it looks truncated. Copy it again."
        )
    return ["".join(groups) for groups in _NAME.findall(names)], zones


def _numbers(line: str, place: str, *, room: int) -> list[float]:
    values: list[float] = []
    for word in line.partition("#")[0].replace(",", " ").replace(";", " ").split():
        repeat, star, text = word.rpartition("*")  # 3*0.5 is 0.5 three times.
        value = math.nan if MISSING.fullmatch(text) else parse_number(text)
        if value is None or (star and not repeat.isdecimal()):
            raise InputError(f"{place}: {word[:40]!r} is not a number. Correct the value.")
        count = int(repeat[:12]) if star else 1
        if len(values) + count > room:
            raise InputError(
                f"{place}: the file has over {_MAX_VALUES:,} values. Export only the disc."
            )
        values += [value] * count
    return values


def _count(zone: _Zone, place: str, *keys: str) -> int:
    text = zone.setting(*keys)
    if text and not (text.isdecimal() and len(text) < 10):
        raise InputError(f"{place}: {keys[0]}={text[:20]} is not a count. Correct the ZONE line.")
    return int(text or 0)


def _listed(setting: str, count: int, default: str = "") -> dict[int, str]:
    """From "([1-2,4]=X)", each variable's index and its X."""
    found = {}
    for ranges, value in re.findall(r"\[([\d\s,-]+)\](?:\s*=\s*(\w+))?", setting):
        for first, last in re.findall(r"(\d{1,9})(?:\s*-\s*(\d{1,9}))?", ranges):
            for number in range(int(first), min(int(last or first), count) + 1):
                found[number - 1] = value.upper() or default
    return found


def _unpack(
    zone: _Zone, count: int, earlier: list[list[_Variable]], place: str
) -> tuple[list[_Variable], list[_Variable]]:
    """Every variable as stored, and at the points to use: the nodes, or the cell centres."""
    shape = [size for key in "KJI" if (size := _count(zone, place, key)) > 1]
    elements = _count(zone, place, "E", "ELEMENTS")
    nodes = _count(zone, place, "N", "NODES") or (math.prod(shape) if shape else 0)
    nodes = nodes or max(1, math.ceil(len(zone.values) / count))
    cells = elements or math.prod(size - 1 for size in shape)
    located = _listed(zone.setting("VARLOCATION"), count)
    centred = {index for index, where in located.items() if where == "CELLCENTERED"}
    shared = _listed(zone.setting("VARSHARELIST"), count, default=str(len(earlier)))
    corners = _corners(zone, place) if elements else 0
    sizes = {i: cells if i in centred else nodes for i in range(count) if i not in shared}
    end = sum(sizes.values())
    expected = end + elements * corners * (not zone.setting("CONNECTIVITYSHAREZONE"))
    if len(zone.values) != expected:
        last = zone.lines[-1] if zone.lines else zone.line
        raise InputError(
            f"{place}: this zone calls for {expected:,} numbers, but has {len(zone.values):,} up "
            f"to line {last}. If the file is truncated, copy it again; else correct the ZONE line."
        )
    values, lines = np.array(zone.values), np.array(zone.lines)
    by_point = not centred and _is_by_point(zone, len(sizes))
    own, start = {}, 0
    for order, (index, size) in enumerate(sizes.items()):
        part = slice(order, end, len(sizes)) if by_point else slice(start, start + size)
        own[index], start = (values[part], lines[part]), start + size
    for index, source in shared.items():
        number = int(source) if source.isdecimal() else 0
        if not 1 <= number <= len(earlier) or len(earlier[number - 1][index][0]) not in (
            nodes,
            cells,
        ):
            raise InputError(
                f"{place}: VARSHARELIST names no earlier zone of this size. Correct it."
            )
        own[index] = earlier[number - 1][index]
    variables = [own[index] for index in range(count)]
    if all(len(each[0]) == nodes for each in variables) and not centred:
        return variables, variables
    around = _cell_nodes(values[end:], corners, shape, nodes, place)
    return variables, [
        (data, at)
        if index in centred or len(data) != nodes
        else (data[around].mean(1), at[around[:, 0]])
        for index, (data, at) in enumerate(variables)
    ]


def _corners(zone: _Zone, place: str) -> int:
    kind = zone.setting("ZONETYPE", "ET").upper().removeprefix("FE")
    if kind not in _CORNERS:
        raise InputError(
            f"{place}: cannot read elements of type {kind or 'unstated'}. Export the propeller "
            "plane as a slice of triangles or quadrilaterals."
        )
    return _CORNERS[kind]


def _is_by_point(zone: _Zone, count: int) -> bool:
    if packing := zone.setting("DATAPACKING", "F").upper():
        return packing.endswith("POINT")
    # The default differs between Tecplot's versions, so go by the length of the first line.
    return zone.lines.count(zone.lines[0]) == count


def _cell_nodes(links: Floats, corners: int, shape: list[int], nodes: int, place: str) -> Ints:
    """The nodes round each cell, from the element list or the ordered grid."""
    if links.size and ((links >= 1) & (links <= nodes)).all():
        return links.astype(np.int64).reshape(-1, corners) - 1
    if not corners and len(shape) == 2:
        grid = np.arange(nodes).reshape(shape)
        quads = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
        return np.stack(quads, axis=-1).reshape(-1, 4)
    raise InputError(f"{place}: cannot place this zone's cell centres. Export values at the nodes.")
