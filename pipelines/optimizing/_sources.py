"""Where a stern's flow comes from: the database, new RANS runs, or the surrogate."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from models.surrogate import Prediction
from pipelines.limits import Limits
from pipelines.optimizing._rating import Flow
from pipelines.optimizing._request import OptimizeRequest
from pipelines.optimizing._space import UNCHANGED, Point, Space, parameters_of, point_of
from pipelines.optimizing.runs import Runs, commonest_mesh, digest
from pipelines.solving import solve_duct_in_family
from pipelines.training import champion
from solvers.rans import RansFailure, Solution
from solvers.rans.numerics import RECIPE
from wakedb.duct import Duct
from wakedb.entry import FACTORS, Entry, Failure, Family
from wakedb.errors import InputError
from wakedb.forms import STERN_BOUNDS, Variant
from wakedb.hull import Hull
from wakedb.store import Store
from wakedb.wake import Wake

OPTIMISED = "opt-"


@dataclass(frozen=True, eq=False)
class Site:
    """The parent itself, or a point of the space."""

    point: Point
    hull: Hull


class Solved:
    """The family's stern variants that RANS has solved or failed on, and the way to more.

    `flows` are points of the space. `others` have another displacement or beam. Bare hulls on the
    family's mesh are kept in the database. Resolved ducts and other meshes would pass there for an
    effect of shape, so they are kept as files.
    """

    def __init__(self, space: Space, runs: Runs, request: OptimizeRequest) -> None:
        self._space, self._runs, store, family = space, runs, runs.store, space.family
        entries = _stern_variants(store, family)
        self.mesh = commonest_mesh(entries) or request.mesh or "standard"
        if request.mesh not in (None, self.mesh):
            raise InputError(
                f"The variants of {family.name!r} were solved on the {self.mesh} mesh. Leave out "
                "--mesh, and give --verify-fine to confirm the result on the fine one."
            )
        self.flows: dict[Point, Flow | Failure] = {
            point_of(failure.parameters): failure
            for failure in store.failures(family.name)
            if failure.parameters.keys() == STERN_BOUNDS.keys()
        }
        # Nothing can be done without the parent, so it is always tried again.
        self.flows.pop(UNCHANGED, None)
        self.others: dict[Point, Flow] = {}
        self.parent: Flow | Failure | None = None
        for entry in entries:
            if commonest_mesh([entry]) == self.mesh:
                point, flow = point_of(entry.parameters), Flow.of(entry)
                (self.flows if space.has_particulars_of(entry.hull) else self.others)[point] = flow
                if point == UNCHANGED and _is_parent(entry.hull, family):
                    self.parent = flow

    def site(self, point: Point | None) -> Site:
        """None is the parent."""
        if point is None:
            return Site(UNCHANGED, self._space.family.parent)
        known = self.flows.get(point)
        hull = known.hull if isinstance(known, Flow) else self._space.hull(point)
        assert hull is not None
        return Site(point, hull)

    def named(self, prefix: str) -> list[Point]:
        """The points whose ids begin so, in the order in which they were asked for."""
        ids = {flow.id: point for point, flow in self.flows.items() if flow.id.startswith(prefix)}
        return [ids[id_] for id_ in sorted(ids, key=lambda id_: (len(id_), id_))]

    def bare(self, points: Sequence[Point | None], *, prefix: str) -> list[Flow | Failure]:
        """What is not yet known is solved, as one batch. New ids begin with `prefix`."""
        if self._space.base is self._space.family.parent:
            points = [UNCHANGED if point is None else point for point in points]
        new = [p for p in points if (self.parent is None if p is None else p not in self.flows)]
        first = 1 + len(self.named(prefix))
        missing = {
            f"{prefix}{number:03d}-{self._key(self.site(point))[:6]}": point
            for number, point in enumerate(dict.fromkeys(new), start=first)
        }
        variants = {id_: self._variant(self.site(point)) for id_, point in missing.items()}
        for id_, result in self._runs.add(variants, mesh=self.mesh):
            found, point = Flow.of(result) if isinstance(result, Entry) else result, missing[id_]
            if point is None:
                self.parent = found
            else:
                self.flows[point] = found
        known = [self.parent if point is None else self.flows[point] for point in points]
        return [each for each in known if each is not None]

    def on_mesh(self, sites: Sequence[Site], mesh: str) -> list[Flow | Failure]:
        def solve(missing: list[Site]) -> Any:
            return self._runs.solve([self._variant(site) for site in missing], mesh=mesh)

        def record(solution: Solution) -> dict[str, Any]:
            factors = {name: getattr(solution.factors, name) for name in FACTORS}
            return {"factors": factors, "wake": solution.wake.vector.tolist()}

        return [
            kept
            if isinstance(kept, Failure)
            else Flow(
                id=f"{mesh} mesh",
                parameters=parameters_of(site.point),
                hull=site.hull,
                wake=Wake.from_vector(np.array(kept["wake"])),
                factors=kept["factors"],
            )
            for site, kept in zip(sites, self._kept(sites, mesh, solve, record), strict=True)
        ]

    def ducted(self, flows: Sequence[Flow | Failure], duct: Duct) -> list[Flow | Failure]:
        """These flows with the changes that a resolved duct makes, on the family's mesh."""
        case = partial(_duct_changes, self._runs.store.home, self._space.family, duct, self.mesh)

        def solve(missing: list[Site]) -> Any:
            return self._runs.each([partial(case, site.hull) for site in missing])

        sites = [Site(point_of(f.parameters), f.hull) for f in flows if isinstance(f, Flow)]
        kept = iter(self._kept(sites, (self.mesh, duct), solve, dict))
        results: list[Flow | Failure] = []
        for flow in flows:
            if isinstance(flow, Failure):
                results.append(flow)
            elif isinstance(changes := next(kept), Failure):
                results.append(replace(changes, id=flow.id))
            else:
                results.append(replace(flow, duct=changes))
        return results

    def _kept(
        self,
        sites: Sequence[Site],
        setting: object,
        solve: Callable[[list[Site]], Any],
        record: Callable[[Any], dict[str, Any]],
    ) -> list[dict[str, Any] | Failure]:
        folder = self._runs.store.home / "optimize"
        paths = [folder / f"{digest(self._key(site), setting, length=24)}.json" for site in sites]
        kept = {path: _read(path) for path in paths}
        missing = {path: site for path, site in zip(paths, sites, strict=True) if not kept[path]}
        for index, result in solve(list(missing.values())):
            path, failed = list(missing)[index], isinstance(result, RansFailure)
            kept[path] = {"failure": [result.cause, result.message]} if failed else record(result)
            folder.mkdir(exist_ok=True)
            draft = path.with_suffix(f".{os.getpid()}.part")
            draft.write_text(json.dumps(kept[path]))
            draft.replace(path)
        return [
            self._failure(path.stem, site, *kept[path]["failure"])
            if "failure" in kept[path]
            else kept[path]
            for path, site in zip(paths, sites, strict=True)
        ]

    def _failure(self, id: str, site: Site, cause: str, message: str) -> Failure:
        name, parameters = self._space.family.name, parameters_of(site.point)
        return Failure(id=id, family=name, cause=cause, message=message, parameters=parameters)

    def _key(self, site: Site) -> str:
        family = self._space.family
        # Rounded, since the store and a fresh variation may differ in the last digits.
        size = round(float(site.hull.half_breadths.mean()) / family.parent.beam, 6)
        return digest(family.name, RECIPE, self.mesh, site.point, size)

    def _variant(self, site: Site) -> Variant:
        disc = self._space.family.disc
        return Variant(hull=site.hull, disc=disc, parameters=parameters_of(site.point))


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _duct_changes(
    home: Path, family: Family, duct: Duct, mesh: str, hull: Hull
) -> dict[str, float]:
    store = Store(home, load_catalogue=False)
    try:
        changes = solve_duct_in_family(store, family, hull, family.disc, duct, mesh=mesh).changes
    except InputError as error:
        raise RansFailure("geometry", str(error)) from error
    return {name: float(getattr(changes, name)[0]) for name in FACTORS}


def _is_parent(hull: Hull, family: Family) -> bool:
    parent = family.parent
    return bool(np.allclose(hull.half_breadths, parent.half_breadths, atol=1e-5 * parent.beam))


def _stern_variants(store: Store, family: Family) -> list[Entry]:
    table = store.table(family.name)
    like = replace(Limits.like(family.parent, family.disc), beam=None, volume=None)
    whole = table.complete & np.isfinite(table.form_factor + table.one_minus_t + table.one_minus_wt)
    entries = (store.entry(id_) for id_ in table.id[like.admit(table) & whole])
    return [entry for entry in entries if entry.parameters.keys() == STERN_BOUNDS.keys()]


class Predicted:
    """The family's champion surrogate."""

    def __init__(self, space: Space, store: Store) -> None:
        name, found = space.family.name, champion(store, space.family.name)
        if found is None:
            raise InputError(
                f"The family {name!r} has no surrogate. Run `wakedb train` once it has 30 hulls, "
                "or give --rans."
            )
        self.champion, self._disc = found, space.family.disc
        self.prediction = lru_cache(maxsize=64)(self._predict)
        if self.prediction(space.base).factors.keys() != set(FACTORS):
            raise InputError(
                f"The surrogate of {name!r} lacks one of 1+K, 1-t and 1-wT, which power needs. "
                "Add hulls that have them and run `wakedb train`, or give --rans."
            )

    def _predict(self, hull: Hull) -> Prediction:
        return self.champion.surrogate.predict(hull, self._disc)

    def flow(self, site: Site) -> Flow:
        prediction = self.prediction(site.hull)
        return Flow(
            id="predicted-" + digest(site.point),
            parameters=parameters_of(site.point),
            hull=site.hull,
            wake=prediction.wake,
            factors={name: each.value for name, each in prediction.factors.items()},
            margins={name: each.high - each.value for name, each in prediction.factors.items()},
            doubts=prediction.warnings,
        )
