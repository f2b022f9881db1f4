"""The retrofit report: one HTML file that needs nothing else."""

import numpy as np

from pipelines.reports.duct_figures import duct_from_aft, duct_in_profile
from pipelines.reports.page import render
from pipelines.reports.retrofit_charts import angle_chart, ring_chart, saving_histogram
from pipelines.reports.svg import Figure
from pipelines.reports.wake_figures import WakeScale, wake_figure
from pipelines.retrofit import Retrofit, summarise
from wakedb.statistics import Band, WakeStatistics
from wakedb.wake import Wake

__all__ = ["retrofit_report"]


def retrofit_report(result: Retrofit) -> str:
    statistics, at = result.statistics, f"at r/R {result.statistics.radius:g}"
    return render(
        "retrofit.html.j2",
        request=result.request,
        result=summarise(result),
        advised=result.advised,
        savings=[_angle_chart(result), saving_histogram(100 * result.duct_saving)],
        drawings=[draw(*result.stand_in, result.duct) for draw in (duct_in_profile, duct_from_aft)],
        wakes=_wakes(statistics),
        rings=[
            ring_chart(
                statistics.axial,
                statistics.axial_nodes,
                title=f"Axial velocity {at}",
                y_label="vx/V",
            ),
            ring_chart(
                statistics.inflow_deg,
                statistics.inflow_nodes,
                title=f"Inflow angle {at}",
                y_label="Degrees, positive inwards",
            ),
        ],
    )


def _angle_chart(result: Retrofit) -> Figure:
    angles, savings, offered = result.saving_by_angle
    band = Band.of(100 * savings)
    return angle_chart(angles, band, offered, chosen_deg=result.duct.opening_angle_deg)


def _wakes(statistics: WakeStatistics) -> list[Figure]:
    band, axial_only = statistics.wake, np.tile([1, np.nan, np.nan], 360)
    wakes = {
        "5% at each point": Wake.from_vector(band.p05 * axial_only),
        "Mean": Wake.from_vector(band.mean),
        "95% at each point": Wake.from_vector(band.p95 * axial_only),
    }
    scale = WakeScale.for_wakes(list(wakes.values()))
    return [wake_figure(wake, title=title, scale=scale) for title, wake in wakes.items()]
