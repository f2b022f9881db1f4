"""Lines plans: body plan, stern profile and sectional-area curve, each against a parent."""

from collections.abc import Callable

import numpy as np
from contourpy import contour_generator

from pipelines.reports.charts import Curve, line_chart
from pipelines.reports.svg import (
    BLUE,
    FAINT,
    GREY,
    INK,
    RED,
    Canvas,
    Figure,
    Pen,
    round_step,
    tick_label,
)
from wakedb.arrays import Floats
from wakedb.hull import Hull, PropellerDisc
from wakedb.hydrostatics import sectional_areas

_HULL, _PARENT, _PROPELLER = Pen(BLUE, 1.4), Pen(RED, 1.0, "5 3"), Pen(INK, 1.0, "9 3 2 3")
_AFT_STATIONS = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 5)
_FORE_STATIONS = (10, 9.75, 9.5, 9, 8.5, 8, 5)
_BUTTOCKS_OVER_BEAM = (0.025, 0.05, 0.1, 0.2, 0.3)
_STERN_OVER_LPP = 0.2
_WIDTH, _GREATEST_HEIGHT = 1080, 620
_LEFT, _RIGHT, _TOP, _BOTTOM = 50, 44, 52, 44


class _Sheet:
    """A canvas in metres, true to scale, with the baseline and waterlines ruled."""

    def __init__(self, title: str, hull: Hull, *, left: float, right: float, top: float) -> None:
        self.scale = min((_WIDTH - _LEFT - _RIGHT) / (right - left), _GREATEST_HEIGHT / top)
        self.left, self.right, self.top = left, right, top
        self.canvas = Canvas(_WIDTH, _TOP + self.scale * top + _BOTTOM, description=title)
        self.canvas.text(_LEFT, 12, title, anchor="start", size=13, bold=True)
        for z in np.arange(0, top, round_step(top / 14)):
            self.rule(z, Pen(INK if z == 0 else FAINT))
            self.text(left, z, tick_label(z), dx=-6, anchor="end")
        self.rule(hull.draught, Pen(GREY))
        self.text(right, hull.draught, "DWL", dx=6, anchor="start")
        self.text(right, 0, "BL", dx=6, anchor="start")
        self.canvas.text(10, _TOP + self.scale * top / 2, "Height above base, m", turn_deg=-90)

    def on_page(self, points: Floats) -> Floats:
        return (points - [self.left, self.top]) * [self.scale, -self.scale] + [_LEFT, _TOP]

    def lines(self, lines: list[Floats], pen: Pen) -> None:
        self.canvas.lines(map(self.on_page, lines), pen)

    def rule(self, z: float, pen: Pen) -> None:
        self.lines([np.array([[self.left, z], [self.right, z]])], pen)

    def upright(self, at: float, label: str, pen: Pen) -> None:
        self.lines([np.array([[at, 0], [at, self.top]])], pen)
        self.text(at, 0, label, dy=12)

    def text(
        self, at: float, z: float, words: str, *, dx: int = 0, dy: int = 0, anchor: str = "middle"
    ) -> None:
        x, y = self.on_page(np.array([at, z]))
        self.canvas.text(x + dx, y + dy, words, anchor=anchor, colour=GREY)

    def label(self, line: Floats, words: str, *, z: float) -> None:
        x, y = self.on_page(line[np.argmin(np.abs(line[:, 1] - z))])
        self.canvas.text(x, y, words, size=12, bold=True, halo=True)

    def finish(self, axis: str, *, with_parent: bool, with_disc: bool) -> Figure:
        keys = [("This hull", _HULL)] + [("Parent", _PARENT)] * with_parent
        self.canvas.legend(_LEFT, 34, keys + [("Propeller disc", _PROPELLER)] * with_disc)
        middle = _LEFT + self.scale * (self.right - self.left) / 2
        self.canvas.text(middle, self.canvas.height - 12, axis)
        return self.canvas.figure()


def body_plan(
    hull: Hull, *, parent: Hull | None = None, disc: PropellerDisc | None = None
) -> Figure:
    """Sections of the afterbody on the left and of the forebody on the right."""
    drawn = _with_pens(hull, parent)
    half = 1.02 * max(float(each.half_breadths.max()) for each, _ in drawn)
    top = max(each.heights[-1] for each, _ in drawn)
    sheet = _Sheet("Body plan", hull, left=-half, right=half, top=top)
    for y in np.arange(0, half, round_step(half / 8))[1:]:
        sheet.upright(-y, tick_label(y), Pen(FAINT))
        sheet.upright(y, tick_label(y), Pen(FAINT))
    sheet.upright(0, "CL", Pen(INK))
    labels = []
    for each, pen in drawn:
        cut = _section_cutter(each)
        for side, stations in ((-1, _AFT_STATIONS), (1, _FORE_STATIONS)):
            for index, station in enumerate(stations):
                lines = [line * [side, 1] for line in cut(station / 10 * each.lpp)]
                sheet.lines(lines, pen)
                if lines and each is hull:
                    height = hull.draught * (0.97 - 0.8 * index / len(stations))
                    labels.append((max(lines, key=lambda line: line[:, 1].max()), station, height))
    if disc:
        x, y = sheet.on_page(np.array([0, disc.shaft_height]))
        sheet.canvas.circle(x, y, sheet.scale * disc.radius, _PROPELLER)
    for line, station, height in labels:
        sheet.label(line, _station_name(station), z=height)
    axis = (
        "Half-breadth, m: afterbody on the left, forebody on the right; sections numbered in S.S."
    )
    return sheet.finish(axis, with_parent=parent is not None, with_disc=disc is not None)


def stern_profile(
    hull: Hull, *, parent: Hull | None = None, disc: PropellerDisc | None = None
) -> Figure:
    """The aft fifth from starboard: the centreline profile and buttock lines."""
    drawn = _with_pens(hull, parent)
    left = min(0.0, *(float(each.aft.min()) for each, _ in drawn)) - 0.005 * hull.lpp
    right, top = _STERN_OVER_LPP * hull.lpp, max(each.heights[-1] for each, _ in drawn)
    sheet = _Sheet("Stern profile and buttocks", hull, left=left, right=right, top=top)
    for station in np.arange(0, 10 * _STERN_OVER_LPP + 0.1, 0.25):
        sheet.upright(station / 10 * hull.lpp, _station_name(station), Pen(FAINT))
    labels = []
    for each, pen in drawn:
        profile = np.stack([np.minimum(each.aft, right), each.heights], axis=1)
        sheet.lines(
            [np.vstack([[right, 0], profile])], Pen(pen.colour, 1.6 * pen.width, pen.dashes)
        )
        cut = _buttock_cutter(each, right)
        for y in np.array(_BUTTOCKS_OVER_BEAM) * hull.beam:
            lines = cut(y)
            sheet.lines(lines, Pen(pen.colour, 0.6 * pen.width, pen.dashes))
            if lines and each is hull:
                labels.append((max(lines, key=len), f"{y:.3g} m"))
    if disc:
        _draw_propeller(sheet, disc)
    for index, (line, words) in enumerate(labels):
        sheet.label(line, words, z=(0.52 - 0.07 * index) * hull.draught)
    axis = "Station, S.S.; buttocks are labelled with their distance from the centreline"
    return sheet.finish(axis, with_parent=parent is not None, with_disc=disc is not None)


def sectional_area_chart(hull: Hull, *, parent: Hull | None = None) -> Figure:
    stations = np.linspace(-0.4, 10.4, 217)
    curves = [
        Curve(
            label="This hull" if each is hull else "Parent",
            x=stations,
            y=sectional_areas(each, stations / 10 * each.lpp),
            pen=pen,
        )
        for each, pen in _with_pens(hull, parent)
    ]
    return _along_the_hull(curves[::-1], title="Sectional-area curve")


def sectional_area_change_chart(hull: Hull, *, parent: Hull) -> Figure:
    """Where volume has moved; the two area curves themselves are often too close to tell apart."""
    stations = np.linspace(-0.4, 10.4, 217)
    own, parents = (sectional_areas(each, stations / 10 * each.lpp) for each in (hull, parent))
    curve = Curve(label="This hull less parent", x=stations, y=own - parents, pen=_HULL)
    return _along_the_hull([curve], title="Change in sectional area")


def plain_lines(hull: Hull) -> dict[str, object]:
    """The body plan's and the stern profile's curves in metres, for a front end to draw."""
    right = _STERN_OVER_LPP * hull.lpp
    section, buttock = _section_cutter(hull), _buttock_cutter(hull, right)

    def curve(name: str, lines: list[Floats]) -> dict[str, object]:
        return {"name": name, "parts": [line.round(3).tolist() for line in lines]}

    def sections(stations: tuple[float, ...]) -> list[dict[str, object]]:
        return [curve(_station_name(each), section(each / 10 * hull.lpp)) for each in stations]

    profile = np.stack([np.minimum(hull.aft, right), hull.heights], axis=1)
    offsets = np.array(_BUTTOCKS_OVER_BEAM) * hull.beam
    return {
        "afterbody": sections(_AFT_STATIONS),
        "forebody": sections(_FORE_STATIONS),
        "buttocks": [curve(f"{y:.3g} m", buttock(y)) for y in offsets],
        "profile": np.vstack([[right, 0], profile]).round(3).tolist(),
    }


def _along_the_hull(curves: list[Curve], *, title: str) -> Figure:
    return line_chart(
        curves,
        title=title,
        x_label="Station, S.S. (0 is AP, 10 is FP)",
        y_label="Immersed area, m²",
        x_ticks=np.arange(11.0),
        width=_WIDTH / 2,
    )


def _with_pens(hull: Hull, parent: Hull | None) -> list[tuple[Hull, Pen]]:
    return [(parent, _PARENT), (hull, _HULL)] if parent else [(hull, _HULL)]


def _section_cutter(hull: Hull) -> Callable[[float], list[Floats]]:
    """Sections as (y, z) lines. Each ends on the centreline, or at the top of the hull."""
    y, z = hull.half_breadths, hull.points[..., 2]
    generator = contour_generator(y, z, hull.x, line_type="Separate")

    def closed(line: Floats) -> Floats:
        first, last = (end * [end[1] >= hull.heights[-1] * (1 - 1e-9), 1] for end in line[[0, -1]])
        return np.vstack([first, line, last])

    return lambda x: [closed(np.asarray(line)) for line in generator.lines(x)]


def _buttock_cutter(hull: Hull, limit: float) -> Callable[[float], list[Floats]]:
    """Buttocks as (x, z) lines, aft of the limit."""
    breadths = np.ma.masked_where(hull.x > 0.5 * hull.lpp, hull.half_breadths)
    generator = contour_generator(hull.x, hull.points[..., 2], breadths, line_type="Separate")
    return lambda y: [
        part for line in generator.lines(y) for part in _aft_of(np.asarray(line), limit)
    ]


def _aft_of(line: Floats, limit: float) -> list[Floats]:
    """The parts of an (x, z) line aft of a limit, cut exactly at it."""
    crossings = np.flatnonzero(np.diff(line[:, 0] > limit))
    before, after = line[crossings], line[crossings + 1]
    cuts = before + (after - before) * (limit - before[:, :1]) / (after - before)[:, :1]
    cuts[:, 0] = limit
    line = np.insert(line, crossings + 1, cuts, axis=0)
    runs = np.split(line, np.flatnonzero(np.diff(line[:, 0] > limit)) + 1)
    return [run for run in runs if run[0, 0] <= limit]


def _draw_propeller(sheet: _Sheet, disc: PropellerDisc) -> None:
    centre = np.array([disc.x, disc.shaft_height])
    shaft = centre + disc.radius * np.array([[-0.4, 0], [2.0, 0]])
    plane = centre + disc.radius * np.array([[0, -1], [0, 1]])
    tips = [tip + disc.radius * np.array([[-0.06, 0], [0.06, 0]]) for tip in plane]
    sheet.lines([shaft], Pen(GREY, 0.7, _PROPELLER.dashes))
    sheet.lines([plane], _PROPELLER)
    sheet.lines(tips, Pen(INK, 1.4))


def _station_name(station: float) -> str:
    whole, quarters = divmod(round(4 * station), 4)
    named = {0: "AP", 10: "FP"}
    fraction = ("", "¼", "½", "¾")[quarters]
    return f"{whole or ''}{fraction}" if fraction else named.get(whole, str(whole))
