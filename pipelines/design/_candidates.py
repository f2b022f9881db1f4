"""Which stored hulls a design may be blended from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from models.blending import SAME_WAKE
from pipelines.limits import Limits, meeting, of_type
from wakedb.entry import Family
from wakedb.errors import InputError
from wakedb.store import Neighbour, Store, Table
from wakedb.wake import Wake

# With fewer numbers than one radius has, a stored wake could equal the target by chance.
_NUMBERS_TO_RECOGNISE = 36


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidates:
    """The hulls of one family that are searched, and the limits that their blend must keep."""

    family: Family
    table: Table
    nearest: list[Neighbour]
    limits: Limits
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class _Pool:
    """A family's hulls within the user's limits; the `preferred` ones keep `held` as well."""

    family: Family
    table: Table
    preferred: Table
    others: frozenset[str]
    held: Limits


class Finder:
    """Looks for `count` neighbours in each family. With no usable hull, the error says why."""

    def __init__(
        self,
        store: Store,
        target: Wake,
        *,
        family: str | None,
        limits: Limits,
        exclude: Iterable[str],
        count: int,
        recognise: bool,
    ) -> None:
        self._store, self._target, self._limits, self._count = store, target, limits, count
        families = store.families() if family is None else [store.family(family)]
        families, excluded = of_type(families, limits.ship_type), frozenset(exclude)
        self._pools = _pools(store.table(), tuple(families), limits, excluded)
        if not self._pools:
            raise InputError(
                "There is no hull to design from in "
                f"{', '.join(each.name for each in families) or store.home}"
                f"{', but for those excluded' if excluded else ''}. "
                "Add some with `wakedb add` or `wakedb generate`."
            )
        others = [id_ for pool in self._pools for id_ in pool.others] if recognise else []
        self._recognised = any(map(self._identical, store.nearest(target, 1, among=others)))

    def leader(self) -> Candidates | None:
        """Of several families, the one that all the nearest hulls belong to, if there is one."""
        if len(self._pools) == 1 or self._recognised:
            return None
        searched = [pool.preferred if len(pool.preferred) else pool.table for pool in self._pools]
        among = [id_ for table in searched for id_ in table.id.tolist()]
        nearest = self._store.nearest(self._target, self._count, among=among)
        ids = {each.id for each in nearest}
        for pool in self._pools:
            if len(ids) == self._count and ids.issubset(pool.preferred.id.tolist()):
                return _preferred(pool, nearest)
        return None

    def each_family(self) -> list[Candidates]:
        found = [each for each in map(self._candidates, self._pools) if each.nearest]
        if not found:
            raise InputError(
                f"None of the {sum(len(pool.table) for pool in self._pools)} wakes searched gives "
                "every number that the target does. Cut the target down to the radii and "
                "components they have, or add complete wakes."
            )
        return found

    def _candidates(self, pool: _Pool) -> Candidates:
        if self._recognised and (every := self._every(pool)).nearest:
            first = every.nearest[0]
            if self._identical(first) and first.id in pool.others:
                warning = (
                    f"The target is the stored wake of {first.id}, so that hull is returned, "
                    "though its particulars are not the parent's. Exclude it to design at the "
                    "parent's."
                )
                return replace(every, warnings=(warning,))
        if (nearest := self._nearest(pool.preferred)) or not pool.others:
            return _preferred(pool, nearest)
        warning = (
            f"No usable hull of {pool.family.name} has the parent's particulars and displacement, "
            "so all were searched and the design's may differ. Give limits to hold them."
        )
        return replace(self._every(pool), warnings=(warning,))

    def _every(self, pool: _Pool) -> Candidates:
        nearest, limits = self._nearest(pool.table), self._limits
        return Candidates(family=pool.family, table=pool.table, nearest=nearest, limits=limits)

    def _nearest(self, table: Table) -> list[Neighbour]:
        return self._store.nearest(self._target, self._count, among=table.id.tolist())

    def _identical(self, neighbour: Neighbour) -> bool:
        given = int(self._target.given.sum())
        return given >= _NUMBERS_TO_RECOGNISE and neighbour.distance <= SAME_WAKE * given**0.5


@lru_cache(maxsize=16)
def _pools(
    table: Table, families: tuple[Family, ...], limits: Limits, excluded: frozenset[str]
) -> list[_Pool]:
    """Remembered, since a store gives the same table until its entries change."""
    if excluded and (unknown := excluded.difference(table.id)):
        raise InputError(
            f"There is no entry {min(unknown)!r} to exclude. `wakedb info --list` shows the ids."
        )
    names = {family.name for family in families}
    pairs = zip(table.id.tolist(), table.family.tolist(), strict=True)
    kept = np.array([name in names and id_ not in excluded for id_, name in pairs], dtype=bool)
    table = meeting(table.where(kept), limits)
    pools = (_pool(each, table.where(table.family == each.name), limits) for each in families)
    return [pool for pool in pools if len(pool.table)]


def _pool(family: Family, table: Table, limits: Limits) -> _Pool:
    """Without limits, a design keeps the parent's particulars wherever that is possible."""
    held = limits if limits.ranges else Limits.like(family.parent, family.disc)
    keeps = held.admit(table)
    others = frozenset(table.id[~keeps].tolist())
    return _Pool(family=family, table=table, preferred=table.where(keeps), others=others, held=held)


def _preferred(pool: _Pool, nearest: list[Neighbour]) -> Candidates:
    note = (
        f"Searched: {len(pool.preferred)} of the family's {len(pool.table)} hulls, those with the "
        "parent's particulars and displacement. Give any limit to search the others too."
    )
    notes = (note,) if pool.others else ()
    return Candidates(
        family=pool.family, table=pool.preferred, nearest=nearest, limits=pool.held, notes=notes
    )
