"""The sterns that may be chosen: their hulls, and the limits on their geometry."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from pipelines.optimizing._request import OptimizeRequest
from wakedb.arrays import Floats
from wakedb.duct import MOST_BURIED, buried_share, check_fit
from wakedb.entry import Family
from wakedb.errors import InputError
from wakedb.forms import STERN_BOUNDS, UNCHANGED_FORWARD_OF, SternVariation, vary_stern
from wakedb.forms.checks import EXTRA_WAVINESS_DEG, stern_width, waviness
from wakedb.forms.sampling import THICKNESS_RANGE
from wakedb.forms.shifting import hump, shift_to_volume
from wakedb.forms.stern import run_start
from wakedb.hull import DESIGN_WATERLINE, Hull
from wakedb.hydrostatics import volume

Point = tuple[float, ...]

LOWER, UPPER = np.array(list(STERN_BOUNDS.values())).T
UNCHANGED: Point = tuple(SternVariation().parameters[name] for name in STERN_BOUNDS)

_MOST_ADDED_TO_THE_RUN = 0.01
_MOST_NARROWING = 0.03
# Particulars this close to the parent's are the parent's, rounded.
_SAME = 1e-4


def point_of(parameters: Mapping[str, float]) -> Point:
    return tuple(float(parameters[name]) for name in STERN_BOUNDS)


def parameters_of(point: Point) -> dict[str, float]:
    return dict(zip(STERN_BOUNDS, map(float, point), strict=True))


def curvatures(hull: Hull) -> Floats:
    """The sections' sharpest hollow and sharpest round, and the waterlines' sharpest bend, in 1/m.

    Measured where `waviness` is, which does not see a single knuckle.
    """
    x, rows = np.linspace(0.06, 0.36, 31) * hull.lpp, slice(4, DESIGN_WATERLINE + 1, 2)
    y = hull.sections(x)[rows]
    sections, waterlines = _curvature(hull.heights[rows], y.T), _curvature(x, y)
    return np.array([sections.max(), -sections.min(), np.abs(waterlines).max()])


def _curvature(along: Floats, across: Floats) -> Floats:
    run, rise = np.diff(along), np.diff(across)
    lengths = np.hypot(run, rise)
    return np.asarray(2 * np.diff(np.arctan2(rise, run)) / (lengths[:, 1:] + lengths[:, :-1]))


class Space:
    """Every stern has the displacement and beam of `base`, which is the parent unless a limit on
    either says otherwise. Least power lies at the least displacement allowed.
    """

    def __init__(self, family: Family, request: OptimizeRequest) -> None:
        self.family, self._request, parent = family, request, family.parent
        self.base = _base(family, request)
        if request.duct:
            check_fit(parent, family.disc, request.duct)
        self.engine_x = request.engine_x or 0.1 * parent.lpp
        self.engine_height = request.engine_height or family.disc.shaft_height
        if self.engine_x > UNCHANGED_FORWARD_OF * parent.lpp or self.engine_height > parent.draught:
            raise InputError(
                f"The engine's place must be in the run: --engine-x up to "
                f"{UNCHANGED_FORWARD_OF * parent.lpp:.4g} m forward of the AP, and --engine-height "
                f"up to {parent.draught:.4g} m above the baseline."
            )
        self._waves, self._bends = waviness(parent), curvatures(parent)
        # A parent with no hollow at all would otherwise allow none.
        self._bends[0] = max(self._bends[0], self._bends[1] / 4)
        self._solid = parent.half_breadths > 0.02 * parent.beam
        self.hull = lru_cache(maxsize=64)(self._hull)

    def _hull(self, point: Point) -> Hull | None:
        """None where the change would fold the hull."""
        try:
            return vary_stern(self.base, self.family.disc, SternVariation(**parameters_of(point)))
        except InputError:
            return None

    def width(self, hull: Hull) -> float:
        return stern_width(hull, height=self.engine_height, x=self.engine_x)

    def has_particulars_of(self, hull: Hull) -> bool:
        ours, theirs = ((volume(each), each.beam) for each in (self.base, hull))
        return bool(np.allclose(ours, theirs, rtol=_SAME))

    def limits(self, hull: Hull | None) -> dict[str, float]:
        """Each as the share by which it is broken, so at most zero where it is met."""
        if hull is None:
            return dict.fromkeys(self.limits(self.base), 10.0)
        waves, request = waviness(hull), self._request
        thickness = hull.half_breadths[self._solid] / self.family.parent.half_breadths[self._solid]
        hollow, round_, bend = curvatures(hull) / self._bends / request.max_curvature_ratio
        shares = {
            "section waviness": (waves.sections_deg - self._waves.sections_deg)
            / EXTRA_WAVINESS_DEG[0],
            "waterline waviness": (waves.waterlines_deg - self._waves.waterlines_deg)
            / EXTRA_WAVINESS_DEG[1],
            "section hollow": hollow,
            "section round": round_,
            "waterline curvature": bend,
            "thinness": 2 - thickness.min() / THICKNESS_RANGE[0],
            "thickness": thickness.max() / THICKNESS_RANGE[1],
        }
        if request.min_stern_width is not None:
            shares["stern width"] = 2 - self.width(hull) / request.min_stern_width
        if request.duct:
            shares["the duct's fit"] = (
                buried_share(hull, self.family.disc, request.duct) / MOST_BURIED
            )
        return {name: float(share - 1) for name, share in shares.items()}

    def describe(self) -> list[str]:
        request, width = self._request, self._request.min_stern_width
        engine = f"{self.engine_x:.4g} m forward of the AP and {self.engine_height:.3g} m up"
        return [
            f"displacement {volume(self.base):,.0f} m³",
            f"beam {self.base.beam:.5g} m",
            *([f"stern width at least {width:g} m, {engine}"] if width else []),
            f"curvature at most {request.max_curvature_ratio:g} times the parent's",
            "waviness and local breadth as for the numbered variants",
        ]


def _base(family: Family, request: OptimizeRequest) -> Hull:
    hull, usual = family.parent, volume(family.parent)
    start = run_start(hull, family.disc)
    if (beam := request.max_beam or hull.beam) < (1 - _MOST_NARROWING) * hull.beam:
        raise InputError(
            f"--max-beam is {beam:g} m, and the parent of {family.name} is {hull.beam:.5g} m wide. "
            f"It can be narrowed by {_MOST_NARROWING:.0%} at most: start a family from such a hull."
        )
    if beam < (1 - _SAME) * hull.beam:
        hull = hull.scaled(lpp=hull.lpp, beam=beam, draught=hull.draught)
    wanted, held = request.min_displacement_m3 or usual, volume(hull)
    if abs(wanted / held - 1) <= _SAME:
        return hull
    if abs(wanted / held - 1) > _MOST_ADDED_TO_THE_RUN:
        low, high = (held * (1 + side * _MOST_ADDED_TO_THE_RUN) for side in (-1, 1))
        raise InputError(
            f"The run alone cannot bring this hull to {wanted:,.0f} m³. Give --min-displacement-m3 "
            f"from {low + 1:.0f} to {high - 1:.0f}, or start a family from a hull of that size."
        )
    fullness = hump(hull.x, start, UNCHANGED_FORWARD_OF * hull.lpp)
    return shift_to_volume(hull, shift=0 * fullness, correction=fullness, wanted=wanted)
