"""Finds which way a hull lies in its file: length, up, centreplane, keel and bow."""

from dataclasses import dataclass, replace

import numpy as np

from wakedb.arrays import Floats
from wakedb.formats.hulls._checks import ends_too_low, refuse_part_of_a_hull
from wakedb.formats.hulls._levelling import level
from wakedb.formats.hulls._options import HullOptions, Notes, UnusableError
from wakedb.formats.hulls._slicing import Slicer, extremes, midpoints
from wakedb.formats.hulls._source import Source

_LEVELS, _STATIONS = 48, 120
# A hull with no scale yet is about this much longer than its Lpp.
_OVERALL_LENGTH = 1.05


@dataclass(frozen=True, kw_only=True)
class Orientation:
    """Axes are 0, 1, 2 for the file's x, y, z. `side` is 0 for a whole hull, else +1 or -1."""

    along: int
    across: int
    vertical: int
    centreplane: float
    side: int
    up: int = 1
    bow: int = 1
    baseline: float = 0.0

    @property
    def bow_direction(self) -> str:
        return "+-"[self.bow < 0] + "xyz"[self.along]

    @property
    def up_direction(self) -> str:
        return "+-"[self.up < 0] + "xyz"[self.vertical]

    def apply(self, triangles: Floats) -> Floats:
        """Bow to +x, centreplane at y = 0, keel at z = 0; still in the file's units."""
        turned = triangles[:, :, [self.along, self.across, self.vertical]]
        turned = (turned - [0, self.centreplane, self.baseline]) * [self.bow, 1, self.up]
        if self.side:
            turned[:, :, 1] = np.maximum(self.side * turned[:, :, 1], 0)
        return turned


def orient(source: Source, options: HullOptions, notes: Notes) -> tuple[Source, Orientation]:
    """The source, turned if it lay at an angle to its axes, and how it then lies."""
    if source.upright:
        side = int(source.triangles[:, :, 1].min() >= 0)
        found = Orientation(along=0, across=1, vertical=2, centreplane=0.0, side=side)
    else:
        source = level(source, notes)
        found = _cross_section(source.triangles, options)
        found = replace(found, up=_sign(options.up) or _up_sign(found.apply(source.triangles)))
    if options.bow and options.bow[1] != "xyz"[found.along]:
        raise UnusableError(
            f"--bow is {options.bow}, but the hull is longest along {'xyz'[found.along]}. "
            "Correct --bow, or leave it out."
        )
    found = replace(found, baseline=found.up * _keel(found.apply(source.triangles)))
    bow = _sign(options.bow or source.bow) or _bow_sign(found.apply(source.triangles), options)
    found = replace(found, bow=bow or 1)
    _report(found, source, options, notes, alike=not bow)
    return source, found


def _report(
    found: Orientation, source: Source, options: HullOptions, notes: Notes, *, alike: bool
) -> None:
    how = "given" if options.bow else "both ends are alike" if alike else "detected"
    text = f"The bow points to {found.bow_direction} ({how})"
    if source.upright:
        keel = f"; the keel is at a height of {found.baseline:.6g}" * bool(found.baseline)
        notes.say(f"{text}{keel}.")
        return
    notes.say(f"{text}; {found.up_direction} is up ({'given' if options.up else 'detected'}).")
    notes.say(
        f"{'Half a hull, mirrored about' if found.side else 'A whole hull, centred on'} "
        f"{'xyz'[found.across]} = {found.centreplane:.6g}; "
        f"the keel is at {'xyz'[found.vertical]} = {found.baseline + 0:.6g}."
    )


def _sign(direction: str | None) -> int:
    return int(direction[0] + "1") if direction else 0


def _raster(triangles: Floats, levels: Floats | None = None) -> Floats:
    """Least and greatest y seen from the side, shape (2, level, station); NaN beside the hull."""
    slicer = Slicer(triangles)
    stations = midpoints(triangles[:, :, 0].min(), triangles[:, :, 0].max(), _STATIONS)
    levels = slicer.levels(_LEVELS) if levels is None else levels
    return np.stack([extremes(slicer.cut(level), stations) for level in levels], axis=1)


def _cross_section(triangles: Floats, options: HullOptions) -> Orientation:
    extent = np.ptp(triangles, axis=(0, 1))
    along = int(extent.argmax())
    if extent.min() <= 1e-3 * extent[along]:
        raise UnusableError("the surface is flat, not a hull. Check that it is the right file.")
    if options.up and options.up[1] == "xyz"[along]:
        raise UnusableError(
            f"--up is {options.up}, but the hull's length lies along that axis. Correct --up."
        )
    axes = [axis for axis in range(3) if axis != along and "xyz"[axis] not in (options.up or "")]
    views = {axis: triangles[:, :, [along, axis, 3 - along - axis]] for axis in axes}
    mirrors = {axis: _mirror_plane(view) for axis, view in views.items()}
    whole = {axis: centre for axis, centre in mirrors.items() if centre is not None}
    if len(whole) == 1:
        ((across, centre),) = whole.items()
    else:
        across = _narrowing_axis(views)
        centre = whole.get(across, _narrow_end(views[across])[1])
    if options.centreplane is not None:
        centre = options.centreplane
    elif abs(centre) < 2e-3 * extent[across]:
        centre = 0.0
    side = _side(views[across][:, :, 1] - centre, mirrors[across], options)
    vertical = 3 - along - across
    return Orientation(along=along, across=across, vertical=vertical, centreplane=centre, side=side)


def _mirror_plane(view: Floats) -> float | None:
    """The y about which the outer surface is symmetric, if there is one."""
    low, high = _raster(view)
    width = np.ptp(view[:, :, 1])
    telling = high - low > 0.02 * width
    if telling.sum() <= 0.3 * np.isfinite(low).sum():
        return None
    # Any two flats mirror each other, as deck and bottom do, so go by the sloping parts.
    slopes = np.abs(np.diff(high - low, axis=0, prepend=np.nan, append=np.nan)) > 1e-4 * width
    sloping = telling & slopes[1:] & slopes[:-1]
    middles = ((low + high) / 2)[sloping if sloping.sum() > 0.02 * telling.sum() else telling]
    centre = float(np.median(middles))
    return centre if np.mean(np.abs(middles - centre) < 0.005 * width) > 0.7 else None


def _narrow_end(view: Floats) -> tuple[float, float]:
    """How wide the finer end is, over the full width, and the y that it tapers to."""
    x, y = view[:, :, 0], view[:, :, 1]
    slicer = Slicer(view[:, :, [1, 2, 0]])
    cuts = [slicer.cut(x.min() + at * np.ptp(x))[:, :, 0] for at in (0.02, 0.98)]
    widths = [np.ptp(cut) / np.ptp(y) if cut.size else 1.0 for cut in cuts]
    if not (cut := cuts[int(np.argmin(widths))]).size:
        return 1.0, float(y.min())
    edges = np.array([cut.min(), cut.max()])
    margins = np.abs(edges - [y.min(), y.max()])
    if margins.min() > 0.1 * np.ptp(y):
        return min(widths), float(y.min() + y.max()) / 2
    return min(widths), float(edges[margins.argmin()])


def _narrowing_axis(views: dict[int, Floats]) -> int:
    """A bow narrows to nothing across the ship but keeps its height."""
    widths = sorted((_narrow_end(view)[0], axis) for axis, view in views.items())
    if len(widths) == 1 or widths[0][0] <= 0.75 * widths[1][0]:
        return widths[0][1]
    # A flared bow may be as wide, for its hull, as an overhanging stern is shallow.
    halved = [axis for axis, view in views.items() if _rests_on_a_plane(view)]
    if len(halved) != 1:
        raise UnusableError("its shape does not show which axis is up. Give it, as in --up +z.")
    return halved[0]


def _rests_on_a_plane(view: Floats) -> bool:
    """Every section of half a hull reaches the centreplane; not all reach the keel or the top."""
    x, y = view[:, :, 0], view[:, :, 1]
    slicer = Slicer(view[:, :, [1, 2, 0]])
    cuts = [slicer.cut(at)[:, :, 0] for at in midpoints(x.min(), x.max(), 50)]
    gaps = [(cut.min() - y.min(), y.max() - cut.max()) for cut in cuts if cut.size]
    return bool(gaps) and bool(np.max(gaps, axis=0).min() < 0.005 * np.ptp(y))


def _side(y: Floats, mirror: float | None, options: HullOptions) -> int:
    port, starboard = float(y.max()), -float(y.min())
    if abs(min(port, starboard)) < 0.3 * max(port, starboard):
        return 1 if port > starboard else -1
    if abs(port - starboard) < 0.02 * (port + starboard):
        return 0
    if options.centreplane is None and mirror is not None:
        return 0
    raise UnusableError(
        "the surface is neither symmetric about the centreplane nor all on one side of it. "
        "Check --centreplane, and export the hull upright and in line with the axes."
    )


def _half_breadths(triangles: Floats, levels: Floats | None = None) -> Floats:
    return np.nan_to_num(np.fmax.reduce(np.abs(_raster(triangles, levels)), axis=0))


def _up_sign(triangles: Floats) -> int:
    """Sections widen steadily from the keel, while decks and houses end in a few steps."""
    breadths = _half_breadths(triangles)
    change = np.diff(np.where(breadths > 0, breadths, np.nan), axis=0) / (1e-3 * breadths.max())
    wider, narrower = ((step[1:] & step[:-1]).sum() for step in (change > 1, change < -1))
    if max(wider, narrower) < 1.5 * min(wider, narrower) + 20:
        raise UnusableError("its shape does not show which way is up. Give it, as in --up +z.")
    return 1 if wider > narrower else -1


def _keel(triangles: Floats) -> float:
    """The lowest point of the middle body: a rudder or a sonar dome may hang lower."""
    x, z = triangles[:, :, 0], triangles[:, :, 2]
    aft, fore = x.min() + np.array([0.3, 0.7]) * np.ptp(x)
    slicer = Slicer(triangles[:, :, [1, 2, 0]])
    heights = [z[(x > aft) & (x < fore)], *(slicer.cut(at)[:, :, 1].ravel() for at in (aft, fore))]
    if not sum(map(len, heights)):
        raise UnusableError("the surface has no middle body. Export one whole hull.")
    return float(np.concatenate(heights).min())


def _bow_sign(triangles: Floats, options: HullOptions) -> int:
    """+1 or -1, or 0 for a hull with both ends alike."""
    low, length = triangles[:, :, 0].min(), np.ptp(triangles[:, :, 0])
    # Look at least as high as a loaded waterline, but not above the deck.
    height = max(options.draught / options.lpp / _OVERALL_LENGTH, 1 / 18) * length
    levels = midpoints(0, min(height, triangles[:, :, 2].max()), 12)
    areas = _half_breadths(triangles, levels).sum(axis=1)
    breadths = _half_breadths(triangles, midpoints(0, levels[areas >= 0.9 * areas.max()][-1], 16))
    refuse_part_of_a_hull(breadths.sum(axis=0))
    evidence = _bow_evidence(breadths)
    if options.ap is not None and 0.3 < abs((options.ap - low) / length - 0.5) < 0.6:
        by_ap = 1 if options.ap < low + length / 2 else -1
        if by_ap * evidence <= -1:
            raise UnusableError(
                f"--ap {options.ap:g} lies at the end that looks like the bow. Give the file's "
                "own x of the aft perpendicular, or confirm the direction with --bow."
            )
        return by_ap
    if np.abs(breadths - breadths[:, ::-1]).sum() <= 0.004 * breadths.sum():
        return 0
    if abs(evidence) < 1:
        if (top := triangles[:, :, 2].max() / length * options.lpp) < 0.87 * options.draught:
            raise ends_too_low(top * _OVERALL_LENGTH, options.draught)
        raise UnusableError(
            "its shape does not show which end is the bow. Give it, as in --bow +x, or give --ap."
        )
    return 1 if evidence > 0 else -1


def _bow_evidence(breadths: Floats) -> float:
    """From -2 to 2; positive when the stern, which overhangs its lower waterlines, is at -x."""
    lower, upper = breadths[2:8].mean(axis=0), breadths[-2:].mean(axis=0)
    if not (lower.any() and upper.any()):
        return 0.0
    x = midpoints(0, 1, _STATIONS)
    centroid_shift = np.average(x, weights=lower) - np.average(x, weights=upper)
    # The median passes over a rudder or a propeller.
    deep = np.median(breadths[2:10], axis=0)
    end = _STATIONS // 15
    flare = [(upper[part] - deep[part]).mean() for part in (slice(end), slice(-end, None))]
    overhang = (flare[0] - flare[1]) / breadths.max()
    return float(np.clip(centroid_shift / 0.01, -1, 1) + np.clip(overhang / 0.05, -1, 1))
