"""The ship report, and the folder of files that goes with it."""

from pathlib import Path

import numpy as np

from pipelines.powering import write_curve
from pipelines.reports.charts import Curve, line_chart
from pipelines.reports.duct_figures import duct_from_aft, duct_in_profile
from pipelines.reports.lines_figures import body_plan, stern_profile
from pipelines.reports.page import render
from pipelines.reports.svg import BLUE, GREEN, GREY, Figure, Pen, covering_ticks, round_step
from pipelines.reports.wake_figures import WakeScale, circumferential_chart, wake_figure
from pipelines.ship_design import ShipDesign, comparison, summarise, verdict
from pipelines.ship_design._output import COLUMNS, ROWS, outcome
from wakedb.formats import blades, hulls
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.hydrostatics import hydrostatics
from wakedb.wake import RADII
from wakedb.wake_metrics import inflow_angles_deg

__all__ = ["SHIP_FILES", "ship_report", "write_ship"]

SHIP_FILES = (
    *("hull.stl", "hull.xyz", "offsets.csv", "duct.stl", "propeller.stl", "propeller.csv"),
    *("target.csv", "wake.csv", "wake_rans.csv", "table.csv", "tries.csv"),
    *("speed_power.csv", "power_inputs.csv", "report.html"),
)
_RING = int(np.argmin(np.abs(RADII - 0.7)))


def ship_report(result: ShipDesign) -> str:
    """One HTML page that needs no network."""
    stern, parent = result.design.stern, result.parent.stern
    assert result.best.target
    wakes = {"Parent": parent.wake, "Target": result.best.target, "Design": stern.wake}
    scale = WakeScale.for_wakes(list(wakes.values()))
    drawings = (duct_in_profile, duct_from_aft)
    duct = stern.duct if result.design.fitted else None
    return render(
        "ship.html.j2",
        result=result,
        summary=summarise(result),
        verdict=verdict(result),
        rows=ROWS,
        headings=COLUMNS,
        outcome=outcome,
        parent_form=hydrostatics(parent.hull),
        wakes=[wake_figure(wake, title=title, scale=scale) for title, wake in wakes.items()],
        charts=[*_ring_charts(result), _power_chart(result)],
        lines=[
            draw(stern.hull, parent=parent.hull, disc=stern.disc)
            for draw in (body_plan, stern_profile)
        ],
        ducts=[draw(stern.hull, stern.disc, duct) for draw in drawings] if duct else [],
    )


def _ring_charts(result: ShipDesign) -> list[Figure]:
    wakes = [
        ("Design", result.design.stern.wake, Pen(BLUE, 1.8)),
        ("Parent", result.parent.stern.wake, Pen(GREY, 1.4, "6 3")),
    ]
    axial = [(label, wake.vx[_RING], pen) for label, wake, pen in wakes]
    inflow = [(label, inflow_angles_deg(wake, radius=0.7), pen) for label, wake, pen in wakes]
    return [
        circumferential_chart(axial, title="Axial velocity at 0.7R", y_label="vx/V"),
        circumferential_chart(inflow, title="Inflow angle at 0.7R", y_label="Degrees, inwards"),
    ]


def _power_chart(result: ShipDesign) -> Figure:
    points = result.design.built.curve
    speeds = np.array([point.speed_kn for point in points])
    calm, service = np.array([(each.bhp_kw, each.service_bhp_kw) for each in points]).T / 1000
    low, high = speeds[0] - 0.01, speeds[-1] + 0.01
    return line_chart(
        [
            Curve(label="Calm", x=speeds, y=calm, pen=Pen(BLUE, 1.8)),
            Curve(label="With sea margin", x=speeds, y=service, pen=Pen(GREEN, 1.4, "6 3")),
        ],
        title="Brake power",
        x_label="Speed, kn",
        y_label="MW",
        x_ticks=covering_ticks(low, high, round_step((high - low) / 6)),
    )


def write_ship(result: ShipDesign, folder: Path | str) -> list[Path]:
    """The geometry, wakes and tables, and last the report. An earlier ship's files are replaced."""
    page, folder = ship_report(result), Path(folder)
    stern, best = result.design.stern, result.best
    assert best.target and best.rating
    folder.mkdir(parents=True, exist_ok=True)
    # An earlier duct or RANS wake would pass for this ship's.
    for name in reversed(SHIP_FILES):
        (folder / name).unlink(missing_ok=True)
    hulls.write_stl(stern.hull, folder / "hull.stl")
    hulls.write_plot3d(stern.hull, folder / "hull.xyz")
    hulls.write_offsets(stern.hull, folder / "offsets.csv")
    if stern.duct and result.design.fitted:
        hulls.write_duct_stl(stern.duct, stern.disc, folder / "duct.stl")
    blades.write_stl(result.blade, folder / "propeller.stl", diameter=stern.disc.diameter)
    blades.write_table(result.blade, folder / "propeller.csv")
    write_wake(best.target, folder / "target.csv")
    write_wake(best.rating.stern.wake, folder / "wake.csv")
    if result.verified:
        write_wake(stern.wake, folder / "wake_rans.csv")
    _write_tables(result, folder)
    write_curve(result.design.built, folder)
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return [folder / name for name in SHIP_FILES if (folder / name).exists()]


def _write_tables(result: ShipDesign, folder: Path) -> None:
    def short(value: float | None) -> float | None:
        return None if value is None else float(f"{value:.6g}")

    columns = comparison(result)
    rows = ([key, *(short(column[key]) for column in columns.values())] for key in ROWS)
    write_csv(folder / "table.csv", ["quantity", *columns], rows)
    names = [check.name.partition("_")[2] for check in result.checks]
    write_csv(
        folder / "tries.csv",
        ["try", "duct_share", "propeller_share", "power_share", "reason", "outcome", *names],
        (
            [each.number, *each.mix, each.reason, outcome(each)]
            + ([short(check.value) for check in each.checks] or [None] * len(names))
            for each in result.tries
        ),
    )
