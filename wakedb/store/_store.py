"""The workspace's database of hulls and wakes."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import platformdirs

from wakedb.arrays import Floats
from wakedb.entry import Entry, Failure, Family
from wakedb.errors import InputError
from wakedb.hull import Hull
from wakedb.store import _rows, _schema, _shards, _writes
from wakedb.store._checks import FASTEST_FLOW
from wakedb.store._codec import hull_key
from wakedb.store._database import FILE_NAME, Connection, Database
from wakedb.store._following import Follower
from wakedb.store._moving import point_mlflow_at
from wakedb.store._snapshot import Snapshot, fingerprint
from wakedb.store._table import Table
from wakedb.wake import Wake


@dataclass(frozen=True)
class Neighbour:
    """`distance` is Euclidean, over the numbers that the target gives."""

    id: str
    distance: float


def workspace_path(home: Path | None) -> Path:
    chosen = home or os.environ.get("WAKEDB_HOME") or platformdirs.user_data_dir("wakedb", False)
    folder = Path(chosen).expanduser().resolve()
    if "?" in str(folder):  # DuckDB takes the rest for a URL's query when it names its log.
        raise InputError(f"The workspace's path {folder} holds a '?'. Choose another with --home.")
    return folder


def _workspace(home: Path | None) -> Path:
    folder = workspace_path(home)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The workspace {folder} cannot be made a folder ({error.strerror}). "
            "Choose another with --home or WAKEDB_HOME."
        ) from error
    return folder


class Store:
    """A workspace, created and upgraded as needed. Threads and processes may share one.

    No connection stays open, so there is nothing to close. Every call sees all that has been
    committed, by anyone. Lists of entries are sorted by id.
    """

    def __init__(self, home: Path | None = None, *, load_catalogue: bool = True) -> None:
        self.home = _workspace(home)
        self._database = Database(self.home / FILE_NAME)
        self._follower = Follower(self._database)
        self._pinned: Snapshot | None = None
        self._database.create()
        self._prepare(_shards.shard_files(_shards.SHIPPED) if load_catalogue else [])
        point_mlflow_at(self.home)

    def load_shards(self, folder: Path) -> None:
        """Add the shards of a catalogue folder that this workspace has not yet seen."""
        self._prepare(_shards.shard_files(folder))

    def _prepare(self, shards: Sequence[Path]) -> None:
        with self._database.reading() as connection:
            outdated = _schema.pending_migrations(connection, self._database.path)
            if not outdated and not _shards.unloaded(connection, shards):
                return
        # Both steps look again, since another process may have got here first.
        with self.writing() as connection:
            _schema.migrate(connection, self._database.path)
            _shards.load(connection, _shards.unloaded(connection, shards))

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A read-only DuckDB connection. Keep it short, and call no Store method inside."""
        with self._database.reading() as connection:
            _schema.pending_migrations(connection, self._database.path)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, for tables that a migration has added. As `reading`, keep it short."""
        with self._database.writing(fingerprint) as connection:
            _schema.pending_migrations(connection, self._database.path)
            yield connection

    def pinned(self) -> Store:
        """This store with its entries and families held as they are now, whatever is added.

        For one query of many calls: they agree with each other, and none looks at the disk.
        """
        view = copy.copy(self)
        view._pinned = self._current()
        return view

    def _current(self) -> Snapshot:
        return self._pinned or self._follower.snapshot()

    @property
    def revision(self) -> str:
        """Changes exactly when the set of entries does: a key for whatever is derived from them."""
        return self._current().revision

    @property
    def catalogue_revision(self) -> str:
        """As `revision`, for the shipped entries alone: adding your own leaves it as it is."""
        return self._current().catalogue_revision

    def families(self) -> list[Family]:
        return list(self._current().families.values())

    def family(self, name: str) -> Family:
        families = self._current().families
        if name not in families:
            raise _writes.unknown_family(name, families)
        return families[name]

    def table(self, family: str | None = None) -> Table:
        table = self._current().table
        return table if family is None else table.where(table.family == self.family(family).name)

    def ids(self, family: str | None = None) -> list[str]:
        return self.table(family).id.tolist()

    def entry(self, id: str) -> Entry:
        snapshot = self._current()
        return _rows.entry_from(snapshot.records([id])[0], snapshot.parents)

    def entries(self, family: str | None = None) -> list[Entry]:
        """Decodes every hull, about 100 kB each: `table` and `wakes` are far cheaper."""
        view = self.pinned()
        ids, snapshot = view.ids(family), view._current()
        return [_rows.entry_from(row, snapshot.parents) for row in snapshot.records(ids)]

    def hulls(self, ids: Iterable[str]) -> list[Hull]:
        snapshot = self._current()
        return [_rows.hull_from(row, snapshot.parents) for row in snapshot.records(ids)]

    def wakes(self, ids: Iterable[str]) -> Floats:
        """Shape (len(ids), 1080), NaN where a wake gives no number."""
        snapshot = self._current()
        return snapshot.wakes(snapshot.positions(ids))

    def add_family(self, family: Family) -> None:
        """Adding the same family again does nothing; another under its name is refused."""
        self.add([], families=[family])

    def add(
        self,
        entries: Iterable[Entry],
        *,
        families: Sequence[Family] = (),
        skip_duplicates: bool = False,
    ) -> list[str]:
        """Store all of the entries and new families, or none. Returns the ids added.

        A hull and wake that are already there raise `DuplicateError`, unless `skip_duplicates`.
        An id that a different entry has always does. A family whose entries are all skipped is
        not started.
        """
        known = {family.name: family for family in families} | self._current().families
        parents: dict[str, _rows.Parent] = {}
        rows = []
        for entry in entries:  # Encoded first, so that others are locked out only briefly.
            if entry.family not in known:
                raise _writes.unknown_family(entry.family, known)
            if entry.family not in parents:
                hull = known[entry.family].parent
                parents[entry.family] = _rows.Parent(hull_key(hull), hull)
            rows.append(_rows.entry_row(entry, parents[entry.family]))
        with self.writing() as connection:
            started = _writes.insert_families(connection, families)
            ids = _writes.insert_entries(connection, rows, skip_duplicates=skip_duplicates)
            _writes.drop_if_empty(connection, started & parents.keys())
        return ids

    def record_failure(self, failure: Failure) -> None:
        """A case has one record: its latest failure."""
        row = _rows.failure_row(failure)
        self.family(failure.family)
        with self.writing() as connection:
            connection.execute(
                "INSERT OR REPLACE INTO failures (id, family, cause, message, parameters) "
                "VALUES ($id, $family, $cause, $message, $parameters)",
                row,
            )

    def failures(self, family: str | None = None) -> list[Failure]:
        """The cases that failed, and have not given an entry since."""
        name = None if family is None else self.family(family).name
        query = (
            "SELECT * FROM failures ANTI JOIN entries USING (id, family) "
            "WHERE family = coalesce(?, family) ORDER BY id, family"
        )
        with self.reading() as connection:
            return [_rows.failure_from(row) for row in _rows.select(connection, query, name)]

    def nearest(
        self, target: Wake, count: int, *, among: Iterable[str] | None = None
    ) -> list[Neighbour]:
        """Up to `count` entries, nearest first and ties by id: exactly as brute force finds them.

        Only the numbers the target gives are compared, and only entries that give them all.
        """
        return self.nearest_batch([target], count, among=among)[0]

    def nearest_batch(
        self, targets: Sequence[Wake], count: int, *, among: Iterable[str] | None = None
    ) -> list[list[Neighbour]]:
        """`nearest` for each target."""
        if count < 1:
            raise InputError(f"Ask for at least one neighbour, not {count}.")
        if any(np.nanmax(np.abs(target.vector)) > 100 * FASTEST_FLOW for target in targets):
            raise InputError("A target is far too fast for a wake. Give velocity over ship speed.")
        snapshot = self._current()
        ids = snapshot.table.id
        allowed = np.full(len(ids), among is None)
        if among is not None:
            allowed[snapshot.positions(among)] = True
        if not allowed.any():
            return [[] for _ in targets]
        rankings = self._follower.searcher(snapshot).nearest(targets, int(count), allowed)
        return [list(map(Neighbour, ids[rows], distances.tolist())) for rows, distances in rankings]
