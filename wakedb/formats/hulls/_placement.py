"""Finds the scale and the aft perpendicular, and checks them against Lpp and the draught."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats
from wakedb.formats.hulls._appendages import rudder_stock
from wakedb.formats.hulls._options import HullOptions, Notes, UnusableError
from wakedb.formats.hulls._orientation import Orientation
from wakedb.formats.hulls._slicing import Slicer, extremes, midpoints, outline
from wakedb.formats.hulls._source import Source

UNITS = {"metres": 1.0, "millimetres": 1e-3, "centimetres": 1e-2, "feet": 0.3048, "inches": 0.0254}
# Waterline length over Lpp: the usual value, the usual range, and what is still believed.
_TYPICAL, _USUAL, _POSSIBLE = 1.02, (0.96, 1.06), (0.9, 1.12)


@dataclass(frozen=True)
class _Waterline:
    """The ends of the design waterline at a trial scale, and the forward perpendicular."""

    aft: float
    fore: float
    fp: float
    beam: float


class _Ship:
    """The oriented surface, still in the file's units."""

    def __init__(self, triangles: Floats, options: HullOptions) -> None:
        self.slicer = Slicer(triangles)
        self.options = options
        self.aft = float(triangles[:, :, 0].min())
        self.length = float(np.ptp(triangles[:, :, 0]))

    def waterline(self, scale: float) -> _Waterline:
        draught = min(self.options.draught / scale, self.slicer.top * (1 - 1e-6))
        below = [self.slicer.cut(draught * part) for part in (1 - 1e-6, 0.9, 0.7, 0.5, 0.3, 0.1)]
        beam = self._beam(below)
        # At a draught above the deck the cut finds only a deckhouse; that is refused later.
        whole = [cut for cut in below if cut.size and np.ptp(cut[:, :, 0]) > 0.7 * self.length]
        if not whole or not beam:
            raise UnusableError(
                "no waterline runs the length of the surface. Check --draught, --scale and --up, "
                "and export the hull alone."
            )
        aft, fore = whole[0][:, :, 0].min(), whole[0][:, :, 0].max()
        # A ballast waterline cuts the bulb, and the perpendicular stands at the stem above it.
        above = (self.slicer.cut(draught * part) for part in np.arange(1.1, 3, 0.1))
        stems = [cut[:, :, 0].max() for cut in above if cut.size]
        stem = min((x for x in stems if x > fore - 0.05 * self.length), default=fore)
        return _Waterline(aft, fore, stem if stem < fore - 0.005 * self.length else fore, beam)

    def _beam(self, cuts: list[Floats]) -> float:
        """Across the flat of side if there is one, since a mesh often bulges beside it."""
        stations = midpoints(self.aft, self.aft + self.length, 100)
        breadths = np.nan_to_num(np.abs([extremes(cut, stations) for cut in cuts])).max(axis=1)
        widest = breadths[breadths >= 0.997 * breadths.max()]
        return 2 * float(np.median(widest) if widest.size > 0.1 * breadths.size else widest.max())

    def length_ratio(self, scale: float) -> float:
        line = self.waterline(scale)
        return scale * (line.fp - line.aft) / self.options.lpp

    def typical_scale(self) -> float:
        scale = 1.05 * self.options.lpp / self.length
        for _ in range(2):
            scale *= _TYPICAL / self.length_ratio(scale)
        return scale

    def scale_from(self, ap: float, scale: float) -> float:
        """The scale that puts Lpp between this AP and the stem."""
        for _ in range(2):
            scale = self.options.lpp / max(self.waterline(scale).fp - ap, 0.5 * self.length)
        return scale


def place(
    triangles: Floats, source: Source, found: Orientation, options: HullOptions, notes: Notes
) -> tuple[float, float]:
    """The scale, and the x of the aft perpendicular among the oriented `triangles`."""
    ship = _Ship(triangles, options)
    ap = None if options.ap is None else found.bow * options.ap
    if ap is not None and not -0.05 < (ap - ship.aft) / ship.length < 0.12:
        raise UnusableError(
            f"--ap {options.ap:g} is not at the stern, which ends at {'xyz'[found.along]} = "
            f"{found.bow * ship.aft:.6g}. Give it in the file's own units, or leave it out."
        )
    scale = _given_scale(ship, source.unit, notes) or _inferred_scale(
        ship, source, found, ap, notes
    )
    line = ship.waterline(scale)
    if options.beam and abs(scale * line.beam / options.beam - 1) > 0.01:
        raise UnusableError(
            f"--scale {scale:g} makes the beam {scale * line.beam:.4g} m, but --beam is "
            f"{options.beam:g}. Correct one, or leave one out."
        )
    if scale * line.beam > 25 * options.draught:
        raise UnusableError(
            f"--draught {options.draught:g} is too small for a beam of {scale * line.beam:.4g} m. "
            "Give --lpp and --draught both at full scale, in metres."
        )
    how = "given"
    if ap is None:
        ap, how = _inferred_ap(ship, line, scale, [found.bow * x for x in source.origins])
    notes.say(
        f"The aft perpendicular is at {'xyz'[found.along]} = {found.bow * ap + 0:.6g} ({how})."
    )
    # A table places the stem only to within a station spacing.
    slack = 0.025 if source.format == "offsets" else 0.01
    _check_stem(scale * (line.fp - ap), slack, options, notes)
    return scale, ap


def _given_scale(ship: _Ship, unit: float, notes: Notes) -> float | None:
    options, typical = ship.options, ship.typical_scale()
    how = "given" if options.scale else "from --beam"
    if options.scale:
        scale, option = options.scale, f"--scale {options.scale:g}"
        # A declared unit may be counted in --scale or not. Units differ so much that only one fits.
        if unit != 1 and not _POSSIBLE[0] < scale / typical * _TYPICAL < _POSSIBLE[1]:
            scale, how = scale * unit, f"{option} times the file's unit"
    elif options.beam:
        scale, option = options.beam / ship.waterline(typical).beam, f"--beam {options.beam:g}"
    else:
        return None
    ratio = scale / typical * _TYPICAL
    if not _POSSIBLE[0] < ratio < _POSSIBLE[1]:
        raise UnusableError(
            f"{option} makes the waterline about {ratio * options.lpp:.4g} m long, but --lpp is "
            f"{options.lpp:g}. The scale is full size over file size, here about "
            f"{typical / unit:.3g}. Correct the options."
        )
    notes.say(f"The scale is {scale:.6g} ({how}).")
    return scale


def _inferred_scale(
    ship: _Ship, source: Source, found: Orientation, ap: float | None, notes: Notes
) -> float:
    typical = ship.typical_scale()
    low, high = (typical / _TYPICAL * ratio for ratio in _USUAL)
    measured = None if ap is None else (ship.scale_from(ap, typical), "--ap")
    if measured:
        low, high = 0.98 * measured[0], 1.02 * measured[0]
    if source.scale and _POSSIBLE[0] < source.scale[0] / typical * _TYPICAL < _POSSIBLE[1]:
        notes.say(f"The scale is {source.scale[0]:.6g} (assumed: {source.scale[1]}).")
        return source.scale[0]
    for scale, reason in _exact_scales(ship, found):
        if low <= scale <= high:
            notes.say(f"The scale is {scale:.6g} (assumed: {reason}).")
            return scale
    if not measured and (source.origins == (0.0,) or 0.005 < -ship.aft / ship.length < 0.05):
        scale = ship.scale_from(0.0, typical)
        measured = (scale, "the file's origin") if low <= scale <= high else None
    if measured:
        notes.say(
            f"The scale is {measured[0]:.6g} (assumed: Lpp runs from {measured[1]} to the stem)."
        )
        return measured[0]
    return _estimated_scale(ship, found.apply(source.appendages), typical, notes)


def _exact_scales(ship: _Ship, found: Orientation) -> Iterator[tuple[float, str]]:
    """Scales that hold exactly if the file follows a common habit."""
    for name, scale in UNITS.items():
        yield scale, f"the file is at full size, in {name}"
    yield ship.options.lpp, "the file's lengths are over Lpp"
    if found.up * found.baseline < 0:
        yield ship.options.draught / abs(found.baseline), "the file's zero height is the waterline"
    yield ship.options.draught / ship.slicer.top, "the surface ends at the waterline"


def _estimated_scale(ship: _Ship, appendages: Floats, typical: float, notes: Notes) -> float:
    height = 0.45 * ship.options.draught / typical
    cuts = [ship.slicer.cut(height), *([Slicer(appendages).cut(height)] if len(appendages) else [])]
    line = outline(np.concatenate(cuts), tolerance=1e-5 * ship.length)
    stock = None if line is None else rudder_stock(line, length=ship.length)
    scale, reason, doubt = typical, f"a waterline {_TYPICAL - 1:.0%} longer than Lpp", "2%"
    if stock is not None:
        scale, reason, doubt = ship.scale_from(stock, typical), "the place of the rudder", "0.5%"
    notes.warn(
        f"The scale, {scale:.5g}, is only estimated from {reason}. Lengths may be {doubt} off and "
        "the volume twice that. Give --scale, --beam or --ap."
    )
    return scale


def _inferred_ap(
    ship: _Ship, line: _Waterline, scale: float, origins: list[float]
) -> tuple[float, str]:
    lpp = ship.options.lpp / scale
    ap = line.fp - lpp
    for origin in origins:
        if abs(origin - ap) < 0.06 * lpp:
            return origin, "assumed from the file's layout"
    if abs(ap) < 0.003 * lpp:
        return 0.0, "assumed: the origin is Lpp aft of the stem"
    where = "at the waterline" if line.fp == line.fore else "above the bulb"
    return ap, f"assumed: Lpp aft of the stem {where}"


def _check_stem(distance: float, slack: float, options: HullOptions, notes: Notes) -> None:
    text = (
        f"stem is {distance:.5g} m forward of the aft perpendicular, but --lpp is {options.lpp:g}. "
        "Check --lpp, --draught, --scale and --ap."
    )
    mismatch = abs(distance / options.lpp - 1)
    if mismatch > (0.04 if options.ap is not None else 0.06):
        raise UnusableError(f"the {text}")
    if mismatch > slack:
        notes.warn(f"The {text}")
