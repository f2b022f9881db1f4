"""Pairs from the database: hulls that have been both computed and measured, or computed twice."""

from collections import defaultdict
from functools import cache
from statistics import fmean, geometric_mean

import numpy as np

from models.correlation import SYMBOLS, Mesh, Pair, Reference
from pipelines.correlating._reading import Found
from wakedb.arrays import Floats
from wakedb.entry import Entry
from wakedb.store import Store

FROM_ENTRIES = "entries"
# A hull that was written as a surface and sliced again is this close, in mean half-breadth.
_SAME_HULL_OVER_LPP = 1e-5
_SAME_SIZE = 0.005
_SAME_DISC_OVER_DIAMETER = 0.02
_STATIONS = (np.arange(100) + 0.5) / 100


def pairs_from_entries(store: Store) -> Found:
    """Several entries of one hull and kind are averaged: they are not several hulls."""
    pairs, notes = [], []
    for group in _same_hulls(store):
        kinds: dict[str, list[Entry]] = defaultdict(list)
        for entry in group:
            measured = entry.provenance.source == "measured"
            kinds["tank" if measured else Mesh.of(entry.provenance).value].append(entry)
        wanted: list[tuple[Mesh, Reference]] = [(mesh, "tank") for mesh in Mesh]
        own = [
            pair
            for mesh, reference in [*wanted, (Mesh.STANDARD, "fine")]
            if (pair := _pair(mesh, reference, kinds[mesh.value], kinds[reference]))
        ]
        pairs += own
        if kinds["tank"] and not any(pair.reference == "tank" for pair in own):
            notes.append(
                f"{kinds['tank'][0].id} is measured, but no RANS entry of its hull and propeller "
                "gives the same factors. `wakedb solve --add` makes one."
            )
    return Found(pairs=tuple(pairs), notes=tuple(notes))


def _same_hulls(store: Store) -> list[list[Entry]]:
    """The entries with factors of each hull that has a measured one, or one on the fine mesh."""
    table = store.table()
    known = ~np.isnan([getattr(table, name) for name in SYMBOLS]).all(axis=0)
    table = table.where(known & (table.source != "imported"))
    sizes = np.log([table.lpp, table.draught, table.volume]).T
    discs = np.column_stack([table.diameter, table.shaft_height, table.propeller_x])
    with store.reading() as connection:
        rows = connection.execute(
            "SELECT id FROM entries WHERE source = 'measured' OR contains(details, '\"fine\"')"
        ).fetchall()

    @cache
    def shape(row: int) -> Floats:
        (hull,) = store.hulls([table.id[row]])
        return hull.sections(_STATIONS * hull.lpp) / hull.lpp

    groups, free = [], np.ones(len(table), dtype=bool)
    for row in np.flatnonzero(np.isin(table.id.astype(str), [id_ for (id_,) in rows])):
        if not free[row]:
            continue
        alike = free & (np.abs(sizes - sizes[row]).max(axis=1) <= _SAME_SIZE)
        alike &= np.abs(discs - discs[row]).max(axis=1) <= _SAME_DISC_OVER_DIAMETER * discs[row, 0]
        same = [
            other
            for other in np.flatnonzero(alike)
            if np.abs(shape(other) - shape(row)).mean() <= _SAME_HULL_OVER_LPP
        ]
        free[same] = False
        groups.append([store.entry(id_) for id_ in table.id[same]])
    return groups


def _pair(mesh: Mesh, reference: Reference, ours: list[Entry], theirs: list[Entry]) -> Pair | None:
    values = {}
    for name in SYMBOLS:
        first, second = (
            [value for entry in side if (value := getattr(entry.factors, name)) is not None]
            for side in (ours, theirs)
        )
        if first and second:
            values[name] = fmean(first), fmean(second)
    if not values:
        return None
    own, other = (geometric_mean(e.provenance.reynolds for e in side) for side in (ours, theirs))
    if reference == "fine" and not np.isclose(own, other, rtol=0.02):
        return None  # They differ by more than the mesh.
    return Pair(
        hull=ours[0].id,
        mesh=mesh,
        reference=reference,
        values=values,
        family=ours[0].family,
        reynolds_ratio=other / own if reference == "tank" else None,
        source=FROM_ENTRIES,
    )
