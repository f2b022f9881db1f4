"""The pairs of a workspace. Only they are kept: a fit takes a millisecond."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from models.correlation import SYMBOLS, Corrected, Correlations, Mesh, Pair
from pipelines.correlating._reading import MOST_PAIRS, read_pairs
from wakedb.catalogue import FOLDER
from wakedb.entry import Factors
from wakedb.errors import InputError
from wakedb.store import Store

SHIPPED = "shipped"
_NUMBERS = [f"{side}_{name}" for name in SYMBOLS for side in ("computed", "reference")]
_COLUMNS = ", ".join(["reference", "mesh", "hull", "family", "reynolds_ratio", "source", *_NUMBERS])


def correct_factors(
    store: Store, factors: Factors, *, family: str | None = None, mesh: Mesh | str = Mesh.STANDARD
) -> Corrected:
    """RANS factors as the tank, or failing that the fine mesh, should give them.

    Show the result's `notes` and `warnings`. In a loop, keep `load_correlations(store).correct`.
    """
    return load_correlations(store).correct(factors, family=family, mesh=mesh)


def load_correlations(store: Store) -> Correlations:
    """From the shipped mesh pairs and the user's own, which replace those of the same hull."""
    with store.reading() as connection:
        query = f"SELECT {_COLUMNS} FROM correlation_pairs ORDER BY reference, mesh, hull"
        return _correlations(tuple(connection.execute(query).fetchall()))


@lru_cache(maxsize=4)
def _correlations(rows: tuple[Sequence[Any], ...]) -> Correlations:
    return Correlations([*_shipped(), *map(_pair, rows)])


@cache
def _shipped() -> tuple[Pair, ...]:
    pairs = read_pairs(FOLDER / "mesh_pairs.csv").pairs
    return tuple(replace(p, family=p.hull.rpartition("-")[0], source=SHIPPED) for p in pairs)


def _pair(row: Sequence[Any]) -> Pair:
    reference, mesh, hull, family, ratio, source, *numbers = row
    values = zip(SYMBOLS, numbers[::2], numbers[1::2], strict=True)
    return Pair(
        hull=hull,
        mesh=Mesh(mesh),
        reference=reference,
        values={name: (ours, theirs) for name, ours, theirs in values if ours is not None},
        family=family,
        reynolds_ratio=ratio,
        source=source,
    )


def _row(pair: Pair) -> list[Any]:
    numbers = [number for name in SYMBOLS for number in pair.values.get(name, (None, None))]
    return [*pair.key, pair.family, pair.reynolds_ratio, pair.source, *numbers]


def add_pairs(store: Store, pairs: Iterable[Pair]) -> int:
    """Keep all or none. They replace the earlier pairs of their sources, and of their hulls.

    Returns how many were replaced.
    """
    new = {pair.key: pair for pair in pairs}
    if not new:
        return 0
    sources = sorted({pair.source for pair in new.values()})
    columns = [list(column) for column in zip(*map(_row, new.values()), strict=True)]
    with store.writing() as connection:

        def count() -> int:
            return int(
                connection.execute("SELECT count(*) FROM correlation_pairs").fetchall()[0][0]
            )

        before = count()
        connection.execute("DELETE FROM correlation_pairs WHERE source IN ?", [sources])
        connection.execute(
            f"INSERT OR REPLACE INTO correlation_pairs ({_COLUMNS}) "
            f"SELECT {', '.join(['unnest(?)'] * len(columns))}",
            columns,
        )
        if (after := count()) > MOST_PAIRS:
            raise InputError(
                f"A workspace keeps {MOST_PAIRS:,} pairs at most, and these would make {after:,}. "
                "Take some out with `wakedb correlate remove`."
            )
    return before + len(new) - after


def remove_pairs(
    store: Store, *, hulls: Iterable[str] = (), source: str | None = None, every: bool = False
) -> int:
    """Remove the user's pairs of these hulls, those from a file or from "entries", or all."""
    own = [pair for pair in load_correlations(store).pairs if pair.source != SHIPPED]
    hulls = {hulls} if isinstance(hulls, str) else set(hulls)
    if unknown := hulls.difference(pair.hull for pair in own):
        raise InputError(
            f"None of your pairs is of the hull {min(unknown)!r}. `wakedb correlate show --pairs` "
            "lists them. Shipped pairs stay; `wakedb power --no-correlation` passes them by."
        )
    sources = [] if source is None else [_source(source, {pair.source for pair in own})]
    with store.writing() as connection:
        removed = connection.execute(
            "DELETE FROM correlation_pairs "
            "WHERE ? OR list_contains(?::VARCHAR[], hull) OR list_contains(?::VARCHAR[], source)",
            [every, sorted(hulls), sources],
        )
        return int(removed.fetchall()[0][0])


def _source(given: str, known: set[str]) -> str:
    """A file may have moved since, so its name alone will do if only one has it."""
    exact = known & {given, str(Path(given).resolve())}
    found = exact or {each for each in known if Path(each).name == given}
    if len(found) != 1:
        raise InputError(
            f"{given} is not one source of your pairs. They came from: "
            f"{', '.join(sorted(known)) or 'nowhere yet'}."
        )
    return found.pop()
