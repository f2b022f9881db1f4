"""From a file to a hull: read it, orient it, scale it, slice it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakedb.arrays import Floats
from wakedb.errors import InputError
from wakedb.formats.hulls._checks import check_form
from wakedb.formats.hulls._files import read_source
from wakedb.formats.hulls._options import HullFrame, HullOptions, HullReading, Notes, UnusableError
from wakedb.formats.hulls._orientation import orient
from wakedb.formats.hulls._own_grid import TOLERANCE, own_grid
from wakedb.formats.hulls._placement import UNITS, place
from wakedb.formats.hulls._source import Source
from wakedb.formats.hulls._waterlines import slice_hull
from wakedb.hull import DESIGN_WATERLINE, Hull

_LARGEST_COORDINATE = 1e12


def read_hull(path: Path | str, options: HullOptions) -> HullReading:
    """Import an STL, OBJ, IGES, STEP, PLOT3D or offsets file as a bare hull in the hull frame.

    Raises InputError, naming the file and the remedy, for what is damaged, ambiguous, not a
    single-skeg monohull, or at odds with the options.
    """
    notes = Notes()
    try:
        return _read(Path(path), options, notes)
    except UnusableError as error:
        joint = "," if re.match(r"line \d", str(error)) else ":"
        raise InputError(f"{path}{joint} {error} {notes.doubt}".rstrip()) from None


def _read(path: Path, options: HullOptions, notes: Notes) -> HullReading:
    source = read_source(path, options, notes)
    if np.abs(source.triangles).max() > _LARGEST_COORDINATE:
        raise UnusableError(f"it has coordinates over {_LARGEST_COORDINATE:g}. Export it again.")
    grid = own_grid(source.triangles) if options.up in (None, "+z") else None
    if grid is not None and not options.centreplane:
        source = _as_own_export(source, grid, options)
    source, found = orient(source, options, notes)
    triangles = found.apply(source.triangles)
    scale, ap = place(triangles, source, found, options, notes)
    hull = None
    if grid is not None and found.bow > 0 and not options.centreplane:
        hull = _from_grid((grid - [ap, 0, 0]) * scale, options, notes)
    if hull is None:
        triangles = (triangles - [ap, 0, 0]) * scale
        hull = slice_hull(triangles, lpp=options.lpp, draught=options.draught, notes=notes)
        is_sure = bool(options.scale or options.beam) or scale in UNITS.values()
        check_form(hull, notes, scale_is_sure=is_sure)
    frame = HullFrame(
        format=source.format,
        bow=found.bow_direction,
        up=found.up_direction,
        scale=float(scale),
        ap=float(found.bow * ap + 0),
        centreplane=found.centreplane,
        baseline=found.baseline + 0,
        half=bool(found.side),
    )
    return HullReading(
        hull=hull, notes=tuple(notes.lines), warnings=tuple(notes.warnings), frame=frame
    )


def _as_own_export(source: Source, grid: Floats, options: HullOptions) -> Source:
    same_size = abs(grid[DESIGN_WATERLINE, 0, 2] / options.draught - 1) < TOLERANCE
    scale = (1.0, "wakedb writes full-scale metres") if same_size else None
    return replace(source, upright=True, bow="+x", origins=(0.0,), scale=scale)


def _from_grid(grid: Floats, options: HullOptions, notes: Notes) -> Hull | None:
    if abs(grid[DESIGN_WATERLINE, 0, 2] / options.draught - 1) > TOLERANCE:
        return None
    notes.say("The file holds wakedb's own grid, which was taken point for point.")
    return Hull(
        lpp=options.lpp,
        draught=options.draught,
        aft=grid[:, 0, 0],
        fore=grid[:, -1, 0],
        half_breadths=grid[:, :, 1],
    )
