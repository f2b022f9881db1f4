"""The loop of patent 7178077, figure 7: target, hull, adjustment, duct, propeller, check."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from pipelines.design import design
from pipelines.ship_design._basis import Basis, basis_for
from pipelines.ship_design._journal import Journal, Record
from pipelines.ship_design._rating import Rater, Rating
from pipelines.ship_design._requirements import checks
from pipelines.ship_design._result import ShipDesign, Try
from pipelines.ship_design._spec import RULES, ShipSpec
from pipelines.ship_design._steering import Mix, nearest, next_mix
from pipelines.ship_design._stern import Stern, predicted, solved, with_duct
from pipelines.ship_design._targets import Targets
from solvers.duct.calibration import shipped
from wakedb.errors import InputError, WakedbError
from wakedb.forms.checks import EXTRA_WAVINESS_DEG, waviness
from wakedb.store import Store

Progress = Callable[[str], None]


def design_ship(
    store: Store,
    spec: ShipSpec,
    *,
    checkpoints: Path | str | None = None,
    verify: bool = False,
    mesh: str = "standard",
    pulses: bool = True,
    progress: Progress = lambda message: None,
) -> ShipDesign:
    """The first ship that meets the spec, or else the nearest.

    Finished steps are kept in the folder `checkpoints`, and a later call takes up those that still
    hold. `verify` solves the result and the parent by RANS on `mesh`, which takes minutes.
    `pulses=False` saves their few seconds, unless the spec limits them.
    """
    if verify:
        from solvers.rans.meshing import mesh_settings

        mesh_settings(mesh)
    basis = basis_for(store.pinned(), spec)
    loop = _Loop(basis, Journal(Path(checkpoints) if checkpoints else None), progress)
    tries, exhausted = loop.search()
    best = tries[nearest([(each.mix, each.checks) for each in tries])]
    if best.rating is None:
        raise InputError(f"None of {len(tries)} tries gave a ship. The first: {best.failure}")
    sterns, unverified = (best.rating.stern, loop.parent.stern), ""
    if verify:
        try:
            sterns = loop.solve(sterns[0], "design", mesh), loop.solve(sterns[1], "parent", mesh)
        except WakedbError as error:
            unverified = str(error)
    ship, parent = loop.in_full(*sterns, pulses=pulses or spec.max_pulse_kpa is not None)
    return ShipDesign(
        spec=spec,
        family=basis.family.name,
        surrogate_version=basis.surrogate_version,
        hulls_searched=len(basis.pool),
        winners=loop.targets.winners,
        tries=tuple(tries),
        best=best,
        parent=parent,
        design=ship,
        checks=checks(basis, ship, parent),
        exhausted=exhausted,
        unverified=unverified,
        notes=(*loop.changes, *_notes(basis, tries)),
        warnings=tuple(dict.fromkeys([*_warnings(ship, parent), *loop.doubts])),
    )


class _Loop:
    def __init__(self, basis: Basis, journal: Journal, progress: Progress) -> None:
        self._basis, self._journal, self._progress = basis, journal, progress
        spec, family = basis.spec, basis.family
        workspace = repr((basis.store.revision, basis.surrogate_version, shipped()))
        self.doubts: list[str] = []
        self.changes = journal.changes(spec, workspace)
        for change in self.changes:
            progress(change)
        # All that a hull and its duct depend on, but for the target.
        size = spec.lpp, spec.beam, spec.draught, basis.block, basis.diameter, spec.speed_kn
        self._inputs = workspace, family.name, size, spec.duct == "never", spec._duct_sizes
        progress(f"The parent of {family.name}, adjusted to the spec")
        parent = Stern.of(journal.step("parent", self._inputs, self._parent))
        self._rater = Rater(basis, journal, parent)
        self.parent = self._rater.rate(parent)
        self.targets = Targets(basis, self._rater, parent)

    def _parent(self) -> Record:
        basis = self._basis
        stern = predicted(basis, basis.family.parent, basis.family.disc)
        return with_duct(basis, stern, basis.spec._duct_sizes).record()

    def search(self) -> tuple[list[Try], bool]:
        """The tries, and whether no promising target was left."""
        spec, tries = self._basis.spec, list[Try]()
        step: tuple[Mix, str] | None
        step = Mix(spec.duct_weight, 1 - spec.duct_weight, 0.0), "The patent's target"
        while step and len(tries) < spec.tries:
            tries.append(self._try(len(tries) + 1, *step))
            if tries[-1].met:
                return tries, False
            step = next_mix([(each.mix, each.checks) for each in tries], self.targets.shares)
        if (unchanged := self._parent_as_try(len(tries) + 1)).met:
            tries.append(unchanged)
        return tries, step is None

    def _parent_as_try(self, number: int) -> Try:
        """The last resort, since no mix of the winners need resemble the parent."""
        spec, rating = self._basis.spec, self.parent
        found = checks(self._basis, rating, self.parent)
        if spec.duct == "always" and not rating.fitted:
            found = ()
        elif spec.max_pulse_kpa and all(check.met for check in found):
            rating = self._rater.quietened(rating)
            found = checks(self._basis, rating, self.parent)
        return Try(
            number=number,
            mix=Mix(0.0, 0.0, 0.0),
            reason="The parent's own stern, since no target met the spec",
            target=rating.stern.wake,
            rating=rating,
            checks=found,
        )

    def _try(self, number: int, mix: Mix, reason: str) -> Try:
        self._progress(f"Try {number}. {reason}")
        started, done = Try(number=number, mix=mix, reason=reason), self._journal.done
        try:
            inputs = self._inputs, self.targets.shares(mix)
            record = self._journal.step("try", inputs, lambda: self._build(mix))
            rating = self._rater.rate(Stern.of(record))
            if self._basis.spec.duct == "always" and not rating.fitted:
                raise InputError(rating.stern.warnings[-1])
            if self._basis.spec.max_pulse_kpa:
                rating = self._rater.quietened(rating)
        except WakedbError as error:
            return replace(started, failure=str(error))
        return replace(
            started,
            target=self.targets.wake(mix),
            rating=rating,
            checks=checks(self._basis, rating, self.parent),
            blended=record["blended"],
            adjustment_error=record["adjustment_error"],
            resumed=self._journal.done == done,
        )

    def _build(self, mix: Mix) -> Record:
        basis = self._basis
        target = self.targets.wake(mix)
        blend = design(basis.store, target, family=basis.family.name, limits=basis.limits)
        stern = with_duct(basis, predicted(basis, blend.hull, blend.disc), basis.spec._duct_sizes)
        return {
            **stern.record(),
            "blended": {each.id: each.weight for each in blend.neighbours},
            "adjustment_error": stern.wake.error(blend.predicted_wake),
        }

    def solve(self, stern: Stern, name: str, mesh: str) -> Stern:
        def compute() -> Record:
            def show(message: str) -> None:
                self._progress(f"RANS of the {name}: {message}")

            return solved(self._basis, stern, mesh, show).record()

        geometry = stern.hull.points.tobytes(), stern.disc, stern.duct
        return Stern.of(
            self._journal.step("rans", (self._basis.family.name, geometry, mesh), compute)
        )

    def in_full(self, stern: Stern, parent: Stern, *, pulses: bool) -> tuple[Rating, Rating]:
        """Their pulses are at one skew, so that the difference is the hulls'."""
        ship, beside = self._rater.rate(stern, curve=True), self._rater.rate(parent)
        if not pulses:
            return ship, beside
        self._progress("Pulses of the design and the parent")
        try:
            ship = self._rater.quietened(ship)
            beside = self._rater.with_pulses(replace(beside, skew_deg=ship.skew_deg))
        except WakedbError as error:
            if self._basis.spec.max_pulse_kpa and ship.pulse_kpa is None:
                raise
            self.doubts.append(f"Pulses are missing from the table. {error}")
        return ship, beside


def _notes(basis: Basis, tries: list[Try]) -> Iterator[str]:
    spec = basis.spec
    if resumed := [str(each.number) for each in tries if each.resumed]:
        yield f"Taken up from an earlier run: try {', '.join(resumed)}."
    if not spec._block:
        yield f"The spec gives no displacement, so Cb is the parent's, {basis.block:.3f}."
    if not spec.diameter:
        yield f"The spec gives no propeller diameter; {basis.diameter:.2f} m suits this stern."
    if all(vars(spec)[name] is None for name, rule in RULES.items() if rule.section == "require"):
        yield "The spec has no [require] section, so only cavitation and clearances are checked."
    yield f"Targets came from the hulls with {', '.join(basis.limits.describe())}."


def _warnings(ship: Rating, parent: Rating) -> Iterator[str]:
    yield from ship.stern.warnings
    yield from (
        f"The parent: {each}" for each in parent.stern.warnings if each not in ship.stern.warnings
    )
    own, parents = (vars(waviness(each.stern.hull)).values() for each in (ship, parent))
    if any(a > b + extra for a, b, extra in zip(own, parents, EXTRA_WAVINESS_DEG, strict=True)):
        yield "The adjusted stern is wavier than the parent's. Fair its lines before using them."
    yield from ship.built.warnings
