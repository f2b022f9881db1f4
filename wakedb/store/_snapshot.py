"""What a Store remembers between writes, so that a query need not open the database."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import fields
from functools import cached_property

import numpy as np

from wakedb.arrays import Floats, Ints, Mask
from wakedb.errors import InputError
from wakedb.store import _rows
from wakedb.store._codec import decode_wakes
from wakedb.store._database import Connection, Database
from wakedb.store._table import Table
from wakedb.wake import SIZE

_DERIVED = {"complete": f"given = {SIZE}", "shipped": "shard IS NOT NULL"}
# Up to this many entries (about 40 MB of the catalogue's), one read fetches every hull.
_READ_AHEAD = 6000

# More wakes than this are decoded in parts, and do not push the recent ones out of their cache.
_MANY_WAKES = 100
_RECENT_WAKES = 4096
# `content` stands for the hull and the wake.
_ROW_KEY = "hash(*COLUMNS(* EXCLUDE (hull, wake)))"

_recent: dict[bytes, Floats] = {}


def _recent_wakes(encoded: list[bytes]) -> Floats:
    found = {data: wake for data in encoded if (wake := _recent.get(data)) is not None}
    if missing := [data for data in encoded if data not in found]:
        found.update(zip(missing, map(np.copy, decode_wakes(missing)), strict=True))
        if len(_recent) > _RECENT_WAKES:
            _recent.clear()
        _recent.update(found)
    return np.array([found[data] for data in encoded]).reshape(-1, SIZE)


def fingerprint(connection: Connection) -> str:
    """Of all that a snapshot holds, so a write to any other table leaves it as it is."""
    query = f"""
        SELECT (SELECT max(version) FROM migrations),
            (SELECT sum(hash(*COLUMNS(*))) FROM families), (SELECT sum({_ROW_KEY}) FROM entries)"""
    return "-".join(map(str, connection.execute(query).fetchall()[0]))


def _digest(ids: np.ndarray, contents: np.ndarray) -> str:
    pairs = (f"{id_}\n{key}\n" for id_, key in zip(ids, contents, strict=True))
    return hashlib.sha256("".join(pairs).encode()).hexdigest()[:32]


def _filled(column: np.ndarray) -> np.ndarray:
    return column.filled(np.nan) if isinstance(column, np.ma.MaskedArray) else column


def _read_columns(connection: Connection, where: str) -> dict[str, np.ndarray]:
    names = [column.name for column in fields(Table)]
    selected = ", ".join(f"{_DERIVED.get(name, name)} AS {name}" for name in names)
    query = f"SELECT {_ROW_KEY} AS key, content, {selected} FROM entries WHERE {where}"
    found = connection.execute(query).fetchnumpy()
    columns = {name: _filled(np.asanyarray(column)) for name, column in found.items()}
    result, wakes = connection.execute(f"SELECT wake FROM entries WHERE {where}"), list[bytes]()
    while batch := result.fetchmany(2048):
        wakes += (data for (data,) in batch)
    return columns | {"wake": np.array(wakes, dtype=object)}


class Snapshot:
    """Reads only the rows that `earlier` lacks, and shares the rest with it."""

    def __init__(
        self, database: Database, connection: Connection, fingerprint: str, earlier: Snapshot | None
    ) -> None:
        self._database, self.fingerprint = database, fingerprint
        self.parents = _rows.read_parents(connection)
        self.families = _rows.read_families(connection, self.parents)
        self._records: dict[str, _rows.Row] = {}
        columns = self._since(earlier, connection) if earlier else _read_columns(connection, "true")
        order = np.argsort(columns["id"], kind="stable")
        self._columns: dict[str, np.ndarray] = {name: each[order] for name, each in columns.items()}
        self.table = Table(**{each.name: self._columns[each.name] for each in fields(Table)})
        self.contents = self._columns["content"]
        self._positions = {id_: position for position, id_ in enumerate(self.table.id)}

    def _since(self, earlier: Snapshot, connection: Connection) -> dict[str, np.ndarray]:
        kept, where = earlier._still_stored(connection)
        columns = _read_columns(connection, where)
        if (known := earlier._records) and kept.sum() + len(columns["id"]) <= _READ_AHEAD:
            rows = [known[id_] for id_ in earlier.table.id[kept] if id_ in known]
            rows += _rows.select(connection, f"SELECT * FROM entries WHERE {where}")
            self._records = {row["id"]: row for row in rows}
        return {
            name: np.concatenate([old[kept], columns[name].astype(old.dtype)])
            for name, old in earlier._columns.items()
        }

    def _still_stored(self, connection: Connection) -> tuple[Mask, str]:
        """Which of these rows lead the table unchanged, and the condition that selects the rest."""
        stored = connection.execute(f"SELECT rowid, {_ROW_KEY} AS key FROM entries").fetchnumpy()
        places, keys, own = np.asarray(stored["rowid"]), stored["key"], self._columns["key"]
        first = places[~np.isin(keys, own)].min(initial=places.max(initial=0) + 1)
        return np.isin(own, np.asarray(keys)[places < first]), f"rowid >= {first}"

    @cached_property
    def revision(self) -> str:
        return _digest(self.table.id, self.contents)

    @cached_property
    def catalogue_revision(self) -> str:
        return _digest(self.table.id[self.table.shipped], self.contents[self.table.shipped])

    def positions(self, ids: Iterable[str]) -> Ints:
        if isinstance(ids, str):
            raise TypeError("Give a list of ids, not one id.")
        try:
            return np.fromiter(map(self._positions.__getitem__, ids), dtype=np.int64)
        except KeyError as error:
            raise InputError(
                f"There is no entry {str(error.args[0])!r} in {self._database.path.parent}. "
                "`wakedb info --list` shows the ids."
            ) from None

    def wakes(self, positions: Ints) -> Floats:
        encoded = self._columns["wake"][positions].tolist()
        if len(encoded) <= _MANY_WAKES:
            return _recent_wakes(encoded)
        wakes = np.empty((len(encoded), SIZE))
        for start in range(0, len(encoded), _MANY_WAKES):
            wakes[start : start + _MANY_WAKES] = decode_wakes(encoded[start : start + _MANY_WAKES])
        return wakes

    def records(self, ids: Iterable[str]) -> list[_rows.Row]:
        wanted: Sequence[str] = self.table.id[self.positions(ids)].tolist()
        records = self._records
        if not all(id_ in records for id_ in wanted):
            with self._database.reading() as connection:
                if len(self.table) <= _READ_AHEAD:
                    rows = _rows.select(connection, "SELECT * FROM entries")
                else:
                    query = "SELECT * FROM entries WHERE id IN (SELECT unnest(?))"
                    rows = _rows.select(connection, query, wanted)
            records = self._records = {row["id"]: row for row in rows}
        return [records[id_] for id_ in wanted]
