"""The optimisation's report, and the files that go with it."""

import math
from pathlib import Path

from pipelines.optimizing import Optimisation, write_optimisation
from pipelines.optimizing.wording import check_name, headline, method_line, trust
from pipelines.reports.lines_figures import (
    body_plan,
    sectional_area_change_chart,
    stern_profile,
)
from pipelines.reports.optimisation_figures import correlation_charts, history_chart, pareto_chart
from pipelines.reports.page import render
from pipelines.reports.wake_figures import WakeScale, wake_figure
from wakedb.formats.hulls import write_duct_stl, write_offsets, write_plot3d, write_stl
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.forms import STERN_BOUNDS
from wakedb.hydrostatics import hydrostatics

__all__ = ["optimisation_report", "write_files"]

_TITLES = {"parent": "Parent", "catalogue": "Best stored", "optimum": "Optimum"}
_ROWS = (
    ("bhp_kw", "BHP, kW", ",.0f"),
    ("bare_bhp_kw", "BHP without the duct, kW", ",.0f"),
    ("ehp_kw", "EHP, kW", ",.0f"),
    ("form_factor", "1+K, bare model", ".3f"),
    ("one_minus_t", "1−t, bare model", ".3f"),
    ("one_minus_wt", "1−wT, bare model", ".3f"),
    ("one_minus_ws", "1−ws", ".3f"),
    ("wetted_area_m2", "Wetted area, m²", ",.0f"),
    ("eta0", "Open-water efficiency", ".3f"),
    ("pitch_ratio", "Pitch ratio", ".3f"),
    ("area_ratio", "Area ratio", ".3f"),
    ("rpm", "Rate of turn, rpm", ".1f"),
    ("axial_range", "Axial range at 0.7R", ".3f"),
    ("stern_width_m", "Stern width at the engine, m", ".2f"),
    ("pulse_ratio", "Pressure pulses over the parent's", ".2f"),
)
_MOST_FRONT_ROWS = 12


def optimisation_report(result: Optimisation) -> str:
    """One HTML page that needs no other file."""
    hull, parent, disc = result.hull, result.family.parent, result.family.disc
    wakes = {name: each.wake for name, each in result.headline.items() if each.wake}
    scale = WakeScale.for_wakes(list(wakes.values()))
    titles = {
        name: _TITLES[name] + (", predicted" if each.source == "predicted" else ", by RANS")
        for name, each in result.headline.items()
    }
    rows = [
        row
        for row in _ROWS
        if math.isfinite(getattr(result.optimum, row[0]))
        and (result.request.duct or row[0] != "bare_bhp_kw")
    ]
    front = result.front
    stride = 1 + len(front) // _MOST_FRONT_ROWS
    gains = [check.gain("parent") for check in result.checks]
    return render(
        "optimisation.html.j2",
        result=result,
        headline=headline(result),
        trust=trust(result),
        gained=all(gain > 0 for gain in (result.gain, *gains)),
        method=method_line(result),
        titles=titles,
        names=_TITLES,
        rows=rows,
        checks=[(check_name(check), check) for check in result.checks],
        history=history_chart(result),
        body_plan=body_plan(hull, parent=parent, disc=disc),
        stern_profile=stern_profile(hull, parent=parent, disc=disc),
        area_change=sectional_area_change_chart(hull, parent=parent),
        forms=(hydrostatics(hull), hydrostatics(parent)),
        wakes=[wake_figure(wake, title=titles[name], scale=scale) for name, wake in wakes.items()],
        pareto=pareto_chart(result),
        front=list(dict.fromkeys([*front[::stride], *front[-1:]])),
        correlations=correlation_charts(result),
        bounds=STERN_BOUNDS,
    )


def write_files(result: Optimisation, folder: Path | str) -> list[Path]:
    """The report, the optimum's hull and wake, and every hull's numbers."""
    folder, hull = Path(folder), result.hull
    names = ("report.html", "hull.stl", "hull.xyz", "offsets.csv", "wake.csv", "duct.stl")
    paths = [folder / name for name in (*names, "history.csv", "pareto.csv", "optimisation.json")]
    page, stl, plot3d, offsets, wake, duct, history, pareto, record = paths
    folder.mkdir(parents=True, exist_ok=True)
    write_stl(hull, stl)
    write_plot3d(hull, plot3d)
    write_offsets(hull, offsets)
    assert result.optimum.wake
    write_wake(result.optimum.wake, wake)
    # A duct left by an earlier run would pass for this hull's.
    duct.unlink(missing_ok=True)
    if result.request.duct:
        write_duct_stl(result.request.duct, result.family.disc, duct)
    numbers = [name for name, _, _ in _ROWS]
    for path, sterns in ((history, result.history), (pareto, result.front)):
        write_csv(
            path,
            ["id", "source", "broken_limits", "failure", *numbers, *STERN_BOUNDS],
            (
                [each.id, each.source, "; ".join(each.broken), each.failure]
                + [float(f"{getattr(each, name):.7g}") for name in numbers]
                + [each.parameters.get(name) for name in STERN_BOUNDS]
                for each in sterns
            ),
        )
    write_optimisation(result, record)
    page.write_text(optimisation_report(result), encoding="utf-8", errors="replace")
    return [path for path in paths if path.exists()]
