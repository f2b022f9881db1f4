"""Charts of a spread: a line inside its 5 to 95% band."""

from collections.abc import Sequence

import numpy as np

from pipelines.reports.svg import (
    BLUE,
    FAINT,
    GREY,
    RED,
    Canvas,
    Figure,
    Pen,
    covering_ticks,
    round_step,
    tick_label,
)
from wakedb.arrays import Floats, Mask
from wakedb.statistics import Band, Node
from wakedb.wake import ANGLES_DEG

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 480, 300, 52, 14, 50, 40
_BAND = Pen("#cfe1f3", 9)
_LINE = Pen(BLUE, 1.6)


class _Plot:
    def __init__(self, title: str, x: tuple[str, Floats], y: tuple[str, Floats]) -> None:
        """Each axis is its label and its ticks."""
        self._ends = x[1][[0, -1]], y[1][[0, -1]]
        self.canvas = canvas = Canvas(_WIDTH, _HEIGHT, description=title)
        right, bottom = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM
        canvas.text(_LEFT, 12, title, anchor="start", size=13, bold=True)
        for tick, (at, _) in zip(x[1], self.on_page(x[1], 0 * x[1]), strict=True):
            canvas.line(at, _TOP, at, bottom, Pen(FAINT))
            canvas.text(at, bottom + 11, tick_label(tick), colour=GREY)
        for tick, (_, at) in zip(y[1], self.on_page(0 * y[1], y[1]), strict=True):
            canvas.line(_LEFT, at, right, at, Pen(GREY if tick == 0 else FAINT))
            canvas.text(_LEFT - 5, at, tick_label(tick), anchor="end", colour=GREY)
        canvas.text((_LEFT + right) / 2, _HEIGHT - 11, x[0])
        canvas.text(10, (_TOP + bottom) / 2, y[0], turn_deg=-90)

    def on_page(self, x: Floats | Sequence[float], y: Floats | Sequence[float]) -> Floats:
        across = np.interp(x, self._ends[0], (_LEFT, _WIDTH - _RIGHT))
        return np.column_stack([across, np.interp(y, self._ends[1], (_HEIGHT - _BOTTOM, _TOP))])

    def band(self, x: Floats, low: Floats, high: Floats) -> None:
        outline = np.vstack([self.on_page(x, low), self.on_page(x, high)[::-1]])
        self.canvas.area([outline], f"{_BAND.colour}c0")

    def mark(self, x: float, y: float, words: str) -> None:
        ((across, up),) = self.on_page([x], [y])
        self.canvas.circle(across, up, 4, Pen(RED, 1.6), fill="white")
        self.canvas.text(across, up - 13, words, colour=RED, halo=True)


def _ticks(*values: Floats) -> Floats:
    low, high = float(min(map(np.min, values))), float(max(map(np.max, values)))
    return covering_ticks(low, high, round_step(max(high - low, 1e-3) / 8))


def ring_chart(band: Band, nodes: Sequence[Node], *, title: str, y_label: str) -> Figure:
    angles = np.append(ANGLES_DEG, 360.0)
    low, middle, high = (np.append(each, each[0]) for each in (band.p05, band.p50, band.p95))
    x_axis = "θ, degrees clockwise from the top", np.arange(0.0, 361.0, 45.0)
    plot = _Plot(title, x_axis, (y_label, _ticks(low, high)))
    plot.band(angles, low, high)
    plot.canvas.lines([plot.on_page(angles, middle)], _LINE)
    plot.canvas.legend(_LEFT, 34, [("Median", _LINE), ("5 to 95%", _BAND)])
    for node in nodes:
        at = float(np.interp(node.angle_deg, angles, middle))
        plot.mark(node.angle_deg, at, f"{node.angle_deg:.0f}°")
    return plot.canvas.figure()


def angle_chart(angles_deg: Floats, saving: Band, offered: Mask, *, chosen_deg: float) -> Figure:
    """The line is dashed between angles that are not `offered`."""
    y_axis = "Saving, %", _ticks(saving.p05, saving.p95, np.zeros(1))
    plot = _Plot(
        "Saving against opening angle", ("Opening angle, degrees", _ticks(angles_deg)), y_axis
    )
    plot.band(angles_deg, saving.p05, saving.p95)
    points, dashed = plot.on_page(angles_deg, saving.mean), Pen(BLUE, 1.0, "3 3")
    plot.canvas.lines([points], dashed)
    solid = np.flatnonzero(offered[:-1] & offered[1:])
    plot.canvas.lines([points[index : index + 2] for index in solid], _LINE)
    legend = [("Mean", _LINE), ("5 to 95%", _BAND), ("Not calibrated, or no fit", dashed)]
    plot.canvas.legend(_LEFT, 34, legend[: 2 if offered.all() else 3])
    plot.mark(chosen_deg, float(np.interp(chosen_deg, angles_deg, saving.mean)), "Chosen")
    return plot.canvas.figure()


def saving_histogram(savings_pct: Floats) -> Figure:
    ticks = _ticks(*np.percentile(savings_pct, [0.5, 99.5]), np.zeros(1))
    edges = np.linspace(ticks[0], ticks[-1], 4 * len(ticks) - 3)
    counts, _ = np.histogram(np.clip(savings_pct, edges[0], edges[-1]), edges)
    shares = 100 * counts / counts.sum()
    y_axis = "Share of ships, %", _ticks(shares, np.zeros(1))
    plot = _Plot("The duct's saving, ship by ship", ("Saving, %", ticks), y_axis)
    plot.canvas.legend(_LEFT, 34, [("Saving", Pen(BLUE, 9)), ("Loss", Pen(RED, 9))])
    for low, high, share in zip(edges, edges[1:], shares, strict=False):
        (left, top), (right, bottom) = plot.on_page([low, high], [share, 0])
        colour = BLUE if low + high > 0 else RED
        plot.canvas.rectangle(left + 0.5, top, right - left - 1, bottom - top, fill=colour)
    return plot.canvas.figure()
