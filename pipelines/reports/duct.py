"""The duct report: one HTML file that needs nothing else."""

import numpy as np

from pipelines.ducting import DuctStudy, summarise
from pipelines.reports.charts import Curve, line_chart
from pipelines.reports.duct_figures import duct_from_aft, duct_in_profile
from pipelines.reports.page import render
from pipelines.reports.svg import BLUE, GREEN, RED, Figure, Pen
from pipelines.reports.wake_figures import WakeScale, wake_figure
from wakedb.arrays import Floats
from wakedb.wake import ANGLES_DEG

__all__ = ["duct_report"]


def _ring_chart(title: str, unit: str, curves: dict[str, Floats]) -> Figure:
    angles, pens = np.append(ANGLES_DEG, 360), (Pen(BLUE, 1.8), Pen(GREEN, 1.8), Pen(RED, 3))
    return line_chart(
        [
            Curve(label=label, x=angles, y=np.append(y, y[0]), pen=pen, marked=label == "Stalled")
            for (label, y), pen in zip(curves.items(), pens, strict=False)
        ],
        title=title,
        x_label="θ, degrees from the top",
        y_label=unit,
        x_ticks=np.arange(0.0, 361, 60),
    )


def duct_report(study: DuctStudy, *, name: str, source: str) -> str:
    """`source` says where the bare hull's wake and factors came from."""
    ring, wakes = study.effects.ring, {"Bare hull": study.wake}
    if study.resolved:
        wakes["Behind the duct, RANS"] = study.resolved.ducted.wake
    scale = WakeScale.for_wakes(list(wakes.values()))
    stalled = np.where(ring.stalled[0], ring.lift[0], np.nan)
    angles = {"Inflow": ring.inflow_deg[0], "Attack": ring.attack_deg[0]}
    coefficients = {"Lift": ring.lift[0], "Drag": ring.drag[0], "Stalled": stalled}
    return render(
        "duct.html.j2",
        name=name,
        source=source,
        result=summarise(study),
        drawings=[
            draw(study.hull, study.disc, study.duct) for draw in (duct_in_profile, duct_from_aft)
        ],
        ring=[
            _ring_chart("Angles", "Degrees, positive inwards", angles),
            _ring_chart("Section forces", "Coefficient", coefficients),
        ],
        wakes=[wake_figure(wake, title=title, scale=scale) for title, wake in wakes.items()],
    )
