"""Records as table rows, and back. The workspace and the shipped shards share these columns."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import Entry, Factors, Failure, Family, Provenance
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.hydrostatics import volume
from wakedb.store import _checks, _codec
from wakedb.store._database import Connection
from wakedb.wake import Wake

Row = dict[str, Any]

_ROWS_AN_INSERT = 500


@dataclass(frozen=True, eq=False)
class Parent:
    """A hull that others are stored as deformations of, under the key of its content."""

    key: str
    hull: Hull

    @cached_property
    def steps(self) -> Floats:
        return _codec.hull_steps(self.hull)


@lru_cache(maxsize=64)
def decode_parent(key: str, data: bytes) -> Parent:
    return Parent(key, _codec.decode_hull(data))


def read_parents(connection: Connection) -> dict[str, Parent]:
    rows = connection.execute("SELECT key, hull FROM parents").fetchall()
    return {key: decode_parent(key, data) for key, data in rows}


def select(connection: Connection, query: str, *parameters: object) -> list[Row]:
    result = connection.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, values, strict=True)) for values in result.fetchall()]


def insert(connection: Connection, table: str, rows: Sequence[Row]) -> None:
    """Whole columns at a time: DuckDB is slow row by row."""
    for start in range(0, len(rows), _ROWS_AN_INSERT):
        batch = rows[start : start + _ROWS_AN_INSERT]
        columns = ", ".join(f"unnest(?) AS {name}" for name in batch[0])
        values = [[row[name] for row in batch] for name in batch[0]]
        connection.execute(f"INSERT INTO {table} BY NAME SELECT {columns}", values)


def _json(values: Mapping[str, object]) -> str:
    return json.dumps(dict(values), default=lambda number: number.item(), separators=(",", ":"))


def _number(value: float | None) -> float | None:
    return None if value is None or np.isnan(value) else float(value)


def _disc_columns(disc: PropellerDisc) -> Row:
    names = ("diameter", "shaft_height", "propeller_x")
    return dict(zip(names, map(float, (disc.diameter, disc.shaft_height, disc.x)), strict=True))


def _disc(row: Row) -> PropellerDisc:
    return PropellerDisc(
        diameter=row["diameter"], shaft_height=row["shaft_height"], x=row["propeller_x"]
    )


def entry_row(entry: Entry, parent: Parent) -> Row:
    try:
        _checks.check_entry(entry)
    except InputError as error:
        raise InputError(f"Entry {entry.id!r}: {error}") from error
    hull, wake, displaced = entry.hull, entry.wake, volume(entry.hull)
    return {
        "id": str(entry.id),
        "family": str(entry.family),
        "name": str(entry.name),
        "source": str(entry.provenance.source),
        "reynolds": float(entry.provenance.reynolds),
        "lpp": float(hull.lpp),
        "beam": hull.beam,
        "draught": float(hull.draught),
        "volume": displaced,
        "block_coefficient": float(displaced / (hull.lpp * hull.beam * hull.draught)),
        **_disc_columns(entry.disc),
        "mean_axial": _number(wake.mean_axial),
        **{name: _number(value) for name, value in asdict(entry.factors).items()},
        "details": _json(entry.provenance.details),
        "parameters": _json(entry.parameters),
        "content": _codec.content_key(hull, wake),
        "given": int(wake.given.sum()),
        "inner_sum": float(np.nansum(wake.velocity[:5])),
        "outer_sum": float(np.nansum(wake.velocity[5:])),
        "parent": parent.key,
        "hull": _codec.encode_hull(hull, parent.steps),
        "wake": _codec.encode_wake(wake),
    }


@lru_cache(maxsize=1024)
def _recent_hull(data: bytes, parent: Parent) -> Hull:
    return _codec.decode_hull(data, parent.steps)


def hull_from(row: Row, parents: Mapping[str, Parent]) -> Hull:
    return _recent_hull(row["hull"], parents[row["parent"]])


def entry_from(row: Row, parents: Mapping[str, Parent]) -> Entry:
    return Entry(
        id=row["id"],
        family=row["family"],
        name=row["name"],
        hull=hull_from(row, parents),
        disc=_disc(row),
        wake=Wake.from_vector(_codec.decode_wake(row["wake"])),
        provenance=Provenance(
            source=row["source"], reynolds=row["reynolds"], details=json.loads(row["details"])
        ),
        factors=Factors(**{factor.name: row[factor.name] for factor in fields(Factors)}),
        parameters=json.loads(row["parameters"]),
    )


def family_row(family: Family) -> Row:
    _checks.check_family(family)
    return {
        "name": str(family.name),
        "ship_type": str(family.ship_type),
        "parent": _codec.hull_key(family.parent),
        **_disc_columns(family.disc),
        "reynolds": float(family.reynolds),
        "speed_kn": _number(family.speed_kn),
    }


def family_from(row: Row, parent: Parent) -> Family:
    return Family(
        name=row["name"],
        ship_type=row["ship_type"],
        parent=parent.hull,
        disc=_disc(row),
        reynolds=row["reynolds"],
        speed_kn=row["speed_kn"],
    )


def read_families(connection: Connection, parents: Mapping[str, Parent]) -> dict[str, Family]:
    rows = select(connection, "SELECT * FROM families ORDER BY name")
    return {row["name"]: family_from(row, parents[row["parent"]]) for row in rows}


def insert_parent(connection: Connection, key: str, data: bytes) -> None:
    connection.execute("INSERT OR IGNORE INTO parents VALUES (?, ?)", [key, data])


def failure_row(failure: Failure) -> Row:
    _checks.check_failure(failure)
    # A solver's log may hold bytes that are not text.
    message = failure.message.encode(errors="replace").decode()
    return {**vars(failure), "message": message, "parameters": _json(failure.parameters)}


def failure_from(row: Row) -> Failure:
    return Failure(
        id=row["id"],
        family=row["family"],
        cause=row["cause"],
        message=row["message"],
        parameters=json.loads(row["parameters"]),
    )
