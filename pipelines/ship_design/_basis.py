"""What every try shares: the family, the hulls to choose from, and the adjustment to the spec."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pipelines.limits import Limits, Range, hull_particulars, table_particulars
from pipelines.ship_design._spec import ShipSpec
from pipelines.training import champion
from wakedb.entry import Family, Provenance
from wakedb.errors import InputError
from wakedb.forms.checks import LEAST_FRAME_CLEARANCE, LEAST_TIP_CLEARANCE, clearances
from wakedb.forms.particulars import with_block
from wakedb.hull import Hull, PropellerDisc
from wakedb.statistics import matching_types
from wakedb.store import Store, Table

# A step is the relative change in each ratio that counts as one unit of unlikeness.
_STEPS = {"length_beam": 0.03, "beam_draught": 0.04, "block_coefficient": 0.012}
_LABELS = {"length_beam": "L/B", "beam_draught": "B/T", "block_coefficient": "Cb"}
_STEPS_BEYOND_FAMILY = 3
_ENOUGH_HULLS = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class Basis:
    """`origin` is that of the wakes the surrogate imitates. Clearances are over the diameter."""

    store: Store
    spec: ShipSpec
    family: Family
    surrogate_version: int
    origin: Provenance
    limits: Limits
    block: float
    diameter: float
    least_tip: float
    least_frame: float

    @property
    def pool(self) -> Table:
        table = self.store.table(self.family.name)
        return table.where(self.limits.admit(table))

    def adjusted(self, hull: Hull, disc: PropellerDisc) -> tuple[Hull, PropellerDisc]:
        """Stretched to the particulars, with its sections slid along to the displacement."""
        scaled, placed = _stretched(self.spec, hull, disc, self.diameter)
        return with_block(scaled, placed, self.block), placed


def basis_for(store: Store, spec: ShipSpec) -> Basis:
    """Refuses a spec that no hull of the family could be adjusted to."""
    family = _family(store, spec)
    if (chosen := champion(store, family.name)) is None:
        raise InputError(
            f"The family {family.name} has no surrogate, so an adjusted hull's wake cannot be "
            "predicted. `wakedb train` makes one, from 30 hulls or more."
        )
    ratios, table = _ratios(spec, family), store.table(family.name)
    _check_reach(family, table, ratios)
    own, samples = clearances(family.parent, family.disc), chosen.surrogate.samples
    tip, frame = min(own.tip, LEAST_TIP_CLEARANCE), min(own.frame, LEAST_FRAME_CLEARANCE)
    least_tip = spec.min_tip_clearance_ratio or tip
    return Basis(
        store=store,
        spec=spec,
        family=family,
        surrogate_version=chosen.version,
        origin=store.entry(str(samples.ids[samples.scored()][0])).provenance,
        limits=_window(table, ratios),
        block=ratios["block_coefficient"],
        diameter=_diameter(spec, family, (min(tip, least_tip), frame, min(own.baseline, 0))),
        least_tip=least_tip,
        least_frame=frame,
    )


def _ratios(spec: ShipSpec, family: Family) -> dict[str, float]:
    parents = hull_particulars(family.parent, family.disc)["block_coefficient"]
    return {
        "length_beam": spec.lpp / spec.beam,
        "beam_draught": spec.beam / spec.draught,
        "block_coefficient": spec._block or parents,
    }


def _family(store: Store, spec: ShipSpec) -> Family:
    """Of those of the ship's type, the nearest in proportions; one with a surrogate if any has."""
    families = [store.family(spec.family)] if spec.family else store.families()
    if spec.ship_type:
        types = matching_types(spec.ship_type, {each.ship_type for each in families})
        offered = ", ".join(f"{each.name} ({each.ship_type or 'untyped'})" for each in families)
        if not (families := [each for each in families if each.ship_type in types]):
            raise InputError(
                f"[ship] type is {spec.ship_type!r}, which none of these families is: {offered}. "
                "Leave it out, and name the nearest as family."
            )
    elif not (spec.family or spec._block):
        raise InputError("[ship] needs a type, a family, cb or a displacement, to choose a parent.")
    if not families:
        raise InputError(f"There are no hulls in {store.home}. Add some with `wakedb add`.")

    def unlikeness(family: Family) -> float:
        own, wanted = hull_particulars(family.parent, family.disc), _ratios(spec, family)
        return sum((np.log(wanted[name] / own[name]) / step) ** 2 for name, step in _STEPS.items())

    families.sort(key=unlikeness)
    alike = (each for each in families if each.ship_type == families[0].ship_type)
    return next((each for each in alike if champion(store, each.name)), families[0])


def _check_reach(family: Family, table: Table, ratios: dict[str, float]) -> None:
    offered = table_particulars(table)
    for name, step in _STEPS.items():
        low, high, reach = offered[name].min(), offered[name].max(), _STEPS_BEYOND_FAMILY * step
        if not low * (1 - reach) <= ratios[name] <= high * (1 + reach):
            raise InputError(
                f"[ship] gives {_LABELS[name]} {ratios[name]:.3g}, and the hulls of the family "
                f"{family.name} have {low:.3g} to {high:.3g}: too far to adjust. Check the "
                "particulars and their units, or choose another type or family."
            )


def _window(table: Table, ratios: dict[str, float]) -> Limits:
    """One step round the ship's ratios, widened until it holds enough hulls."""
    offered = table_particulars(table)
    steps = [np.abs(offered[name] / ratios[name] - 1) / step for name, step in _STEPS.items()]
    # The spare tenth of a step keeps together sister hulls that differ by rounding.
    width = max(float(np.sort(np.max(steps, axis=0))[:_ENOUGH_HULLS][-1]) + 0.1, 1.0)
    ranges = {name: Range.around(ratios[name], min(width * _STEPS[name], 1)) for name in _STEPS}
    return replace(Limits(), **ranges)  # type: ignore[arg-type]


def _stretched(
    spec: ShipSpec, hull: Hull, disc: PropellerDisc, diameter: float
) -> tuple[Hull, PropellerDisc]:
    """The propeller stays on the boss, as many diameters behind its end."""
    boss_end = float(np.interp(disc.shaft_height, hull.heights, hull.aft))
    placed = PropellerDisc(
        diameter=diameter,
        shaft_height=disc.shaft_height * spec.draught / hull.draught,
        x=boss_end * spec.lpp / hull.lpp - (boss_end - disc.x) * diameter / disc.diameter,
    )
    return hull.scaled(lpp=spec.lpp, beam=spec.beam, draught=spec.draught), placed


def _diameter(spec: ShipSpec, family: Family, least: tuple[float, float, float]) -> float:
    """The spec's; or else the parent's share of the draught, as far as that fits."""

    def fits(diameter: float) -> bool:
        gaps = clearances(*_stretched(spec, family.parent, family.disc, diameter))
        own = np.array([gaps.tip, gaps.frame, gaps.baseline])
        return bool((own >= np.array(least) - 1e-9).all() and gaps.wake_plane > 0)

    usual = family.disc.diameter * spec.draught / family.parent.draught
    wanted = spec.diameter or usual
    if wanted < 0.7 * usual:
        raise InputError(
            f"[propeller] diameter is {wanted:g} m, and this stern is shaped for about "
            f"{usual:.1f} m. Give at least {0.7 * usual:.2f} m, or leave it out."
        )
    if fits(wanted):
        return wanted
    smaller = np.arange(np.floor(20 * wanted), 14 * usual, -1) / 20
    largest = next(filter(fits, smaller.tolist()), None)
    if largest and not spec.diameter:
        return largest
    remedy = f"The largest that fits is {largest:g} m." if largest else "Check the particulars."
    raise InputError(
        f"[propeller] diameter: {wanted:.3g} m does not fit this stern, with its tips above the "
        f"baseline, {least[0]:.2f} D below the counter and {least[1]:.2f} D behind the stern "
        f"frame. {remedy}"
    )
