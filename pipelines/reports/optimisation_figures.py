"""Charts of an optimisation: its history, the Pareto front, and the factors against each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.optimizing import Optimisation, Stern
from pipelines.reports.svg import (
    BLUE,
    FAINT,
    GREEN,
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

__all__ = ["correlation_charts", "history_chart", "pareto_chart"]

_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 18, 50, 40
_STORED, _OUTSIDE = "#a9b3be", "#d19a00"
_POWER = "Power from the parent's, %"
_LABELS = {
    "form_factor": "1+K",
    "one_minus_t": "1−t",
    "one_minus_ws": "1−ws",
    "ehp_kw": "EHP, kW",
    "bhp_kw": "BHP, kW",
}
_MOST_DOTS = 1500


@dataclass(frozen=True)
class _Layer:
    """Dots of this radius, or with none a line. `points` has shape (n, 2)."""

    label: str
    points: Floats
    colour: str
    radius: float = 0.0


def history_chart(result: Optimisation) -> Figure:
    numbered = [(number, each) for number, each in enumerate(result.history, 1) if not each.failure]

    def dots(feasible: bool) -> Floats:
        return _points([(n, _change(result, s)) for n, s in numbered if s.feasible == feasible])

    first = min((_change(result, s) for s in result.known if s.feasible), default=np.inf)
    changes = [_change(result, s) if s.feasible else np.inf for s in result.history]
    best = np.minimum.accumulate([first, *changes])
    steps = np.column_stack([np.arange(len(best)).repeat(2)[1:], best.repeat(2)[:-1]])
    ends = (0, max(len(result.history), 1))
    failures = [(n, 0.0) for n, each in enumerate(result.history, 1) if each.failure]
    layers = [
        _Layer("Within the limits", dots(True), BLUE, 2.6),
        _Layer("Outside them", dots(False), _OUTSIDE, 2.2),
        _Layer("Failed: no value", _points(failures), RED, 2.6),
        _Layer("Best so far", steps, INK),
        _Layer("Parent", _points([(end, 0.0) for end in ends]), RED),
    ]
    if result.catalogue:
        level = _change(result, result.catalogue)
        layers.append(_Layer("Best stored", _points([(end, level) for end in ends]), GREEN))
    across = "RANS run" if result.request.rans else "Evaluation on the surrogate"
    return _chart("History", across, _POWER, layers, width=1080, height=340)


def pareto_chart(result: Optimisation) -> Figure:
    def placed(sterns: Sequence[Stern]) -> Floats:
        return _points([(s.axial_range, _change(result, s)) for s in sterns if s.feasible])

    layers = [
        _Layer("Stored", placed(result.known), _STORED, 2.2),
        _Layer("Tried" if result.request.rans else "Predicted", placed(result.history), BLUE, 2.2),
        _Layer("Front", placed(result.front), INK),
        _Layer("Parent", placed([result.parent]), RED, 4),
        _Layer("Optimum", placed([result.optimum]), GREEN, 4),
    ]
    across = "Axial range at 0.7R, over ship speed"
    return _chart("Power against wake quality", across, _POWER, layers, width=560, height=380)


def correlation_charts(result: Optimisation) -> list[Figure]:
    """Figures 5.9 to 5.11 of the thesis, from the hulls solved by RANS."""
    groups = [
        ("Stored", result.known, _STORED, 2.0),
        ("Tried", result.history if result.request.rans else (), BLUE, 2.0),
        ("Parent", [result.parent], RED, 4.0),
        ("Optimum", [result.optimum], GREEN, 4.0),
    ]
    charts = []
    for (x, y), r in result.correlations.items():
        layers = [
            _Layer(label, _points([(getattr(s, x), getattr(s, y)) for s in sterns]), colour, radius)
            for label, sterns, colour, radius in groups
        ]
        title = f"r = {r:.2f}".replace("-", "−") if np.isfinite(r) else "Too few hulls for r"
        charts.append(_chart(title, _LABELS[x], _LABELS[y], layers, width=360, height=320))
    return charts


def _change(result: Optimisation, stern: Stern) -> float:
    return -100 * stern.gain_over(result.parent)


def _points(pairs: Sequence[tuple[float, float]]) -> Floats:
    return np.array(pairs, dtype=float).reshape(-1, 2)


def _chart(
    title: str, x_label: str, y_label: str, layers: list[_Layer], *, width: int, height: int
) -> Figure:
    shown = [(each, each.points[np.isfinite(each.points).all(axis=1)]) for each in layers]
    shown = [(layer, points) for layer, points in shown if len(points)]
    x_ticks, y_ticks = (
        covering_ticks(min(values), max(values), round_step(max(np.ptp(values), 1e-3) / parts))
        for values, parts in zip(np.vstack([p for _, p in shown]).T, (width / 70, 8), strict=True)
    )
    right, bottom = width - _RIGHT, height - _BOTTOM

    def across(x: Floats) -> Floats:
        return np.interp(x, x_ticks[[0, -1]], (_LEFT, right))

    def up(y: Floats) -> Floats:
        return np.interp(y, y_ticks[[0, -1]], (bottom, _TOP))

    canvas = Canvas(width, height, description=f"{y_label} against {x_label}")
    canvas.text(_LEFT, 12, title, anchor="start", size=13, bold=True)
    for tick, x in zip(x_ticks, across(x_ticks), strict=True):
        canvas.line(x, _TOP, x, bottom, Pen(FAINT))
        canvas.text(x, bottom + 11, tick_label(tick), colour=GREY)
    for tick, y in zip(y_ticks, up(y_ticks), strict=True):
        canvas.line(_LEFT, y, right, y, Pen(FAINT))
        canvas.text(_LEFT - 5, y, tick_label(tick), anchor="end", colour=GREY)
    canvas.text((_LEFT + right) / 2, height - 11, x_label)
    canvas.text(10, (_TOP + bottom) / 2, y_label, turn_deg=-90)
    key_x = float(_LEFT)
    for layer, points in shown:
        _draw(canvas, layer, np.column_stack([across(points[:, 0]), up(points[:, 1])]))
        _draw(
            canvas,
            layer,
            _points([(key_x + 7, 34)] if layer.radius else [(key_x, 34), (key_x + 12, 34)]),
        )
        canvas.text(key_x + 15, 34, layer.label, anchor="start")
        key_x += 28 + 6 * len(layer.label)
    return canvas.figure()


def _draw(canvas: Canvas, layer: _Layer, pixels: Floats) -> None:
    if not layer.radius:
        canvas.lines([pixels], Pen(layer.colour, 1.3))
        return
    for x, y in pixels[:: 1 + len(pixels) // _MOST_DOTS]:
        canvas.circle(x, y, layer.radius, Pen("white", 0.4), fill=layer.colour)
