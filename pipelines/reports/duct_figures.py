"""A duct in its place on the stern, true to scale: in profile, and from aft."""

import numpy as np

from pipelines.reports.svg import (
    BLUE,
    FAINT,
    GREY,
    INK,
    RED,
    Canvas,
    Figure,
    Pen,
    covering_ticks,
    round_step,
    tick_label,
)
from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.hull import Hull, PropellerDisc

__all__ = ["duct_from_aft", "duct_in_profile"]

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 540, 46, 14, 52, 40
_HULL, _DUCT, _PROPELLER = Pen(GREY, 1.3), Pen(BLUE, 1.4), Pen(RED, 1.3, "7 4")
_HULL_FILL, _DUCT_FILL = "#e8ebef", "#b3d1e8"
# In propeller diameters.
_SPAN, _BEHIND, _OVER_SHAFT = 2.0, 0.7, 1.0


class _View:
    """Metres across from `left`, and up from the baseline. What lies outside is cut off."""

    def __init__(self, title: str, disc: PropellerDisc, *, left: float, across: str) -> None:
        self.low = np.array([left, min(disc.shaft_height - 1.3 * disc.radius, 0)])
        self.high = np.array(
            [left + _SPAN * disc.diameter, disc.shaft_height + _OVER_SHAFT * disc.diameter]
        )
        self.scale = (_WIDTH - _LEFT - _RIGHT) / (_SPAN * disc.diameter)
        bottom = _TOP + self.scale * (self.high[1] - self.low[1])
        self.canvas = canvas = Canvas(_WIDTH, bottom + _BOTTOM, description=title)
        canvas.text(_LEFT, 12, title, anchor="start", size=13, bold=True)
        canvas.legend(_LEFT, 34, [("Duct", _DUCT), ("Propeller", _PROPELLER), ("Hull", _HULL)])
        canvas.text((_LEFT + _WIDTH - _RIGHT) / 2, bottom + 29, across)
        canvas.text(10, (_TOP + bottom) / 2, "Height above base, m", turn_deg=-90)
        for tick in self._ticks(0):
            x = self.on_page(np.array([tick, 0]))[0]
            canvas.line(x, _TOP, x, bottom, Pen(FAINT))
            canvas.text(x, bottom + 11, tick_label(tick), colour=GREY)
        for tick in self._ticks(1):
            y = self.on_page(np.array([0, tick]))[1]
            canvas.line(_LEFT, y, _WIDTH - _RIGHT, y, Pen(INK if tick == 0 else FAINT))
            canvas.text(_LEFT - 5, y, tick_label(tick), anchor="end", colour=GREY)

    def _ticks(self, axis: int) -> Floats:
        low, high = self.low[axis], self.high[axis]
        ticks = covering_ticks(low, high, round_step((self.high[0] - self.low[0]) / 11))
        return ticks[(ticks >= low) & (ticks <= high)]

    def on_page(self, points: Floats) -> Floats:
        inside = np.clip(points, self.low, self.high) - [self.low[0], self.high[1]]
        return np.asarray(inside * [self.scale, -self.scale] + [_LEFT, _TOP])

    def shape(self, outlines: list[Floats], pen: Pen, fill: str | None = None) -> None:
        if fill:
            self.canvas.area(map(self.on_page, outlines), fill)
        self.canvas.lines(map(self.on_page, outlines), pen)

    def label(self, across: float, up: float, words: str, *, anchor: str = "middle") -> None:
        x, y = self.on_page(np.array([across, up]))
        self.canvas.text(x, y, words, anchor=anchor, size=12, halo=True)


def _closed(points: Floats) -> Floats:
    return np.vstack([points, points[:1]])


def duct_in_profile(hull: Hull, disc: PropellerDisc, duct: Duct, *, title: str = "") -> Figure:
    """From starboard, with the duct cut at the centre plane."""
    size, shaft = disc.diameter, disc.shaft_height
    across = "Forward of the propeller, m"
    view = _View(title or "In profile", disc, left=-_BEHIND * size, across=across)
    heights = np.linspace(0, min(hull.heights[-1], view.high[1]), 300)
    edge = np.column_stack([np.interp(heights, hull.heights, hull.aft) - disc.x, heights])
    corners = [[view.high[0], heights[-1]], [view.high[0], 0]]
    view.shape([_closed(np.vstack([edge, corners]))], _HULL, _HULL_FILL)
    axis = np.array([[view.low[0], shaft], [view.high[0], shaft]])
    view.shape([axis], Pen(INK, 0.7, "12 3 2 3"))

    upper, lower = (size * duct.section() * [1, side] + [0, shaft] for side in (1, -1))
    ends = [0, int(upper[:, 0].argmax())]
    view.shape([np.array([upper[end], lower[end]]) for end in ends], Pen(BLUE, 0.8))
    view.shape([_closed(upper), _closed(lower)], _DUCT, _DUCT_FILL)
    view.shape([np.array([[0, shaft - disc.radius], [0, shaft + disc.radius]])], _PROPELLER)
    x, z = upper[ends[1]] + [0.04 * size, 0]
    view.label(x, z, f"Opening angle {tick_label(duct.opening_angle_deg)}°", anchor="start")
    view.label(x, z - 0.07 * size, f"Chord {duct.chord_ratio * size:.2f} m", anchor="start")
    return view.canvas.figure()


def duct_from_aft(hull: Hull, disc: PropellerDisc, duct: Duct, *, title: str = "") -> Figure:
    """With the hull's section at the duct's mouth, and lighter ones further forward."""
    size, shaft = disc.diameter, disc.shaft_height
    ahead, radii = size * duct.section().T
    view = _View(title or "From aft", disc, left=-_SPAN * size / 2, across="To starboard, m")
    heights = np.linspace(0, min(hull.heights[-1], view.high[1]), 300)
    sections = hull.sections(disc.x + np.array([ahead.max(), size, 1.75 * size]))
    for index, section in enumerate(sections.T):
        side = np.column_stack([np.interp(heights, hull.heights, section), heights])
        outline = _closed(np.vstack([side, side[::-1] * [-1, 1]]))
        view.shape([outline], Pen(GREY, 0.5) if index else _HULL, None if index else _HULL_FILL)

    turn = np.linspace(0, 2 * np.pi, 121)
    unit = np.column_stack([np.sin(turn), np.cos(turn)])
    view.shape([unit * each + [0, shaft] for each in (radii.min(), radii.max())], _DUCT, _DUCT_FILL)
    view.shape([unit * disc.radius + [0, shaft]], _PROPELLER)
    view.label(0, shaft, f"⌀ {duct.diameter_ratio * size:.2f} m")
    return view.canvas.figure()
