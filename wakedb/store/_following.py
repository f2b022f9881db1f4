"""Keeps a snapshot and its index up to date with the database, at the least cost to a query."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from wakedb.store import _schema
from wakedb.store._database import BusyError, Database, State
from wakedb.store._snapshot import Snapshot, fingerprint

if TYPE_CHECKING:
    from wakedb.store._search import Searcher

INDEX_NAME = "index.npz"


class Follower:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._reading, self._indexing = threading.Lock(), threading.Lock()
        self._latest: tuple[Snapshot, State] | None = None
        self._searchers: list[Searcher] = []

    def snapshot(self) -> Snapshot:
        """Holds every write that has returned. One still under way is not waited for."""
        with self._reading:
            if self._latest is None:
                return self._read(None, wait=True)
            (snapshot, seen), state = self._latest, self._database.state()
            unchanged = state.announced == snapshot.fingerprint
            if state == seen or (unchanged and state.settled):
                return snapshot
            news = not unchanged and state.announced != seen.announced
            try:
                return self._read(snapshot, wait=news)
            except BusyError:
                if news:
                    raise
                return snapshot

    def _read(self, snapshot: Snapshot | None, *, wait: bool) -> Snapshot:
        with self._database.reading(wait=wait) as connection:
            _schema.pending_migrations(connection, self._database.path)
            state = self._database.state()
            found = state.announced if state.settled else fingerprint(connection)
            if snapshot is None or snapshot.fingerprint != found:
                snapshot = Snapshot(self._database, connection, found, snapshot)
            self._latest = snapshot, state
        return snapshot

    def searcher(self, snapshot: Snapshot) -> Searcher:
        from wakedb.store._search import Searcher  # Only a search pays for importing FAISS.

        with self._indexing:
            for searcher in self._searchers:
                if searcher.snapshot is snapshot:
                    return searcher
            # The one before stays, for queries that began before the write.
            last = self._searchers[-1:]
            path = self._database.path.with_name(INDEX_NAME)
            made = Searcher(snapshot, path, last[0] if last else None)
            self._searchers = [*last, made]
            return made
