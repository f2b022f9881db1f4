"""Variants that also change the main particulars and the size of the propeller."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import Family
from wakedb.forms.checks import LEAST_FRAME_CLEARANCE, LEAST_TIP_CLEARANCE, clearances
from wakedb.forms.sampling import STERN_DIMENSIONS, Variant, fair_variant, sobol_point
from wakedb.forms.shifting import ease, shift_to_volume
from wakedb.forms.stern import run_start
from wakedb.hull import Hull, PropellerDisc
from wakedb.hydrostatics import volume

# The entrance takes more of a change than the run, so a fuller ship floats further forward.
_AFTERBODY_SHARE = 0.44
# These variants stand for ships as built, which seldom have the most extreme sterns.
_STERN_REACH = 0.8

_Range = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class ParticularsRange:
    """The least and greatest of each ratio among a family's variants."""

    length_over_beam: _Range
    beam_over_draught: _Range
    block_coefficient: _Range
    diameter_over_draught: _Range


_RANGES = {
    "tanker": ParticularsRange(
        length_over_beam=(5.2, 6.6),
        beam_over_draught=(2.5, 3.3),
        block_coefficient=(0.78, 0.87),
        diameter_over_draught=(0.42, 0.55),
    ),
    "coaster": ParticularsRange(
        length_over_beam=(5.2, 7.2),
        beam_over_draught=(2.3, 3.3),
        block_coefficient=(0.66, 0.8),
        diameter_over_draught=(0.5, 0.65),
    ),
    "container": ParticularsRange(
        length_over_beam=(5.8, 8.2),
        beam_over_draught=(2.5, 3.6),
        block_coefficient=(0.57, 0.71),
        diameter_over_draught=(0.6, 0.745),
    ),
}


def particulars_range(family: Family) -> ParticularsRange:
    """The range of the ship type for our own families; a modest one round any other parent."""
    if family.name in _RANGES:
        return _RANGES[family.name]
    parent = family.parent
    block = volume(parent) / (parent.lpp * parent.beam * parent.draught)

    def around(value: float, below: float, above: float) -> _Range:
        return value * (1 - below), value * (1 + above)

    # The fuller the hull, the less room is left to change its fullness.
    reach = min(0.02, 0.12 * (1 - block))
    return ParticularsRange(
        length_over_beam=around(parent.lpp / parent.beam, 0.08, 0.08),
        beam_over_draught=around(parent.beam / parent.draught, 0.1, 0.1),
        block_coefficient=(block - reach, block + reach),
        diameter_over_draught=around(family.disc.diameter / parent.draught, 0.1, 0.05),
    )


def sample_particulars_variant(family: Family, index: int) -> Variant:
    """Variant number `index` over `particulars_range`, with its own stern and the parent's Lpp."""
    point = sobol_point(index, dimensions=4 + STERN_DIMENSIONS, stream="particulars")
    ranges, parent = particulars_range(family), family.parent
    slenderness = _within(ranges.length_over_beam, point[0])
    flatness = _within(ranges.beam_over_draught, point[1])
    block = _within(ranges.block_coefficient, point[2])

    beam = parent.lpp / slenderness
    scaled = parent.scaled(lpp=parent.lpp, beam=beam, draught=beam / flatness)
    least, most = (ratio * scaled.draught for ratio in ranges.diameter_over_draught)
    base = with_block(scaled, _disc_on_boss(family, scaled, most), block)
    diameter = _within((least, _largest_diameter(family, base, least, most)), point[3])

    variant = fair_variant(base, _disc_on_boss(family, base, diameter), _STERN_REACH * point[4:])
    particulars = {
        "length_over_beam": slenderness,
        "beam_over_draught": flatness,
        "block_coefficient": block,
        "diameter_over_draught": diameter / scaled.draught,
    }
    return replace(variant, parameters={**variant.parameters, **particulars})


def _within(limits: _Range, coordinate: float) -> float:
    return float(np.interp(coordinate, (-1, 1), limits))


def _disc_on_boss(family: Family, scaled: Hull, diameter: float) -> PropellerDisc:
    """On the scaled shaft line, as many diameters behind the boss as the parent's propeller."""
    parent, disc = family.parent, family.disc
    boss_end = float(np.interp(disc.shaft_height, parent.heights, parent.aft))
    return PropellerDisc(
        diameter=diameter,
        shaft_height=disc.shaft_height * scaled.draught / parent.draught,
        x=boss_end - (boss_end - disc.x) * diameter / disc.diameter,
    )


def _largest_diameter(family: Family, scaled: Hull, least: float, most: float) -> float:
    """The largest in the range that keeps the least clearances, or the parent's if smaller."""
    own = clearances(family.parent, family.disc)
    for diameter in np.linspace(most, least, 21):
        gaps = clearances(scaled, _disc_on_boss(family, scaled, float(diameter)))
        if (
            gaps.tip >= min(own.tip, LEAST_TIP_CLEARANCE)
            and gaps.frame >= min(own.frame, LEAST_FRAME_CLEARANCE)
            and gaps.baseline >= min(own.baseline, 0.0)
        ):
            return float(diameter)
    return least


def with_block(hull: Hull, disc: PropellerDisc, block: float) -> Hull:
    """Slide the sections of each body towards or away from its end; the ends stay."""
    start = volume(hull)
    change = block * hull.lpp * hull.beam * hull.draught - start
    # Above the propeller the run stretches from the transom, and takes more than the skeg does.
    upper = ease(hull.heights[:, None], disc.shaft_height + disc.radius, hull.draught)
    stern = (1 - upper) * run_start(hull, disc) + upper * hull.aft.min()
    weight = 0.7 + 0.3 * ease(hull.heights[:, None], 0.0, hull.draught)
    still = np.zeros_like(hull.x)
    run = weight * _body_stretch((hull.x - stern) / (hull.lpp / 2 - stern), easing=0.1)
    hull = shift_to_volume(
        hull, shift=still, correction=run, wanted=start + _AFTERBODY_SHARE * change
    )
    entrance = _body_stretch(2 - 2 * hull.x / hull.lpp, easing=0.03)
    return shift_to_volume(hull, shift=still, correction=entrance, wanted=start + change)


def _body_stretch(distance: Floats, *, easing: float) -> Floats:
    """Nearly an even stretch from the end (0) to the shoulder, fading out by midship (1)."""
    t = np.clip(distance, 0.0, 1.0)
    return t * np.tanh(t / easing) * (1 - t**3) ** 2
