"""Hydrostatics at the design draught, on an even keel."""

from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats
from wakedb.hull import DESIGN_WATERLINE, Hull

_IMMERSED = slice(0, DESIGN_WATERLINE + 1)


@dataclass(frozen=True, kw_only=True)
class Hydrostatics:
    """`lcb_m` is forward of the aft perpendicular; the wetted area includes a wet transom."""

    lpp_m: float
    beam_m: float
    draught_m: float
    volume_m3: float
    wetted_area_m2: float
    waterplane_area_m2: float
    lcb_m: float
    kb_m: float
    block_coefficient: float
    midship_coefficient: float
    prismatic_coefficient: float
    waterplane_coefficient: float


def _waterplane_areas(hull: Hull) -> Floats:
    return 2 * np.asarray(np.trapezoid(hull.half_breadths[_IMMERSED], hull.x[_IMMERSED], axis=1))


def volume(hull: Hull) -> float:
    """Displaced volume, m3."""
    return float(np.trapezoid(_waterplane_areas(hull), hull.heights[_IMMERSED]))


def wetted_area(hull: Hull) -> float:
    """Sides, flat of bottom and the immersed part of flat ends, m2."""
    x, y = hull.x[_IMMERSED], hull.half_breadths[_IMMERSED]
    rise = np.diff(hull.heights[_IMMERSED])[:, None]
    along, up = ((np.diff(x, axis=axis), np.diff(y, axis=axis)) for axis in (1, 0))
    sides = 0.0
    # Each cell is the two triangles of `grid_triangles`: the upper aft one, and the lower forward.
    for rows, columns in ((np.s_[1:], np.s_[:, :-1]), (np.s_[:-1], np.s_[:, 1:])):
        (dx, dy), (lean_x, lean_y) = (each[rows] for each in along), (each[columns] for each in up)
        sides += np.sqrt(rise**2 * (dx**2 + dy**2) + (lean_x * dy - lean_y * dx) ** 2).sum()
    edges = np.s_[:, [0, -1]]
    ends = np.sum(np.hypot(up[0][edges], rise) * (y[edges][1:] + y[edges][:-1]))
    return float(sides + ends + _waterplane_areas(hull)[0])


def sectional_areas(hull: Hull, x: Floats) -> Floats:
    """The sectional-area curve: immersed area at each x, m2."""
    breadths = 2 * hull.sections(x)[_IMMERSED]
    return np.asarray(np.trapezoid(breadths, hull.heights[_IMMERSED], axis=0))


def hydrostatics(hull: Hull) -> Hydrostatics:
    heights, x, y = hull.heights[_IMMERSED], hull.x[_IMMERSED], hull.half_breadths[_IMMERSED]
    areas, displaced, beam = _waterplane_areas(hull), volume(hull), hull.beam
    moments = 2 * np.trapezoid(x * y, x, axis=1)
    greatest_section = float(sectional_areas(hull, np.linspace(0.3, 0.7, 21) * hull.lpp).max())
    return Hydrostatics(
        lpp_m=hull.lpp,
        beam_m=beam,
        draught_m=hull.draught,
        volume_m3=displaced,
        wetted_area_m2=wetted_area(hull),
        waterplane_area_m2=float(areas[-1]),
        lcb_m=float(np.trapezoid(moments, heights)) / displaced,
        kb_m=float(np.trapezoid(areas * heights, heights)) / displaced,
        block_coefficient=displaced / (hull.lpp * beam * hull.draught),
        midship_coefficient=greatest_section / (beam * hull.draught),
        prismatic_coefficient=displaced / (greatest_section * hull.lpp),
        waterplane_coefficient=float(areas[-1]) / (hull.lpp * beam),
    )
