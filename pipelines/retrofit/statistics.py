"""A population's statistics as JSON, text and files, for `wakedb stats` and `wakedb retrofit`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.statistics import Band, Node, Population, WakeStatistics
from wakedb.wake import ANGLES_DEG, Wake
from wakedb.wake_metrics import grades

FACTOR_LABELS = {"form_factor": "1+K", "one_minus_t": "1-t", "one_minus_wt": "1-wT"}
_LIKEST = 5


def summarise_statistics(statistics: WakeStatistics) -> dict[str, Any]:
    """All at model scale."""
    population = statistics.population
    hulls, weights = population.hulls, population.weights
    mean_wake = Wake.from_vector(population.wakes.mean(axis=0))
    return {
        "hulls_used": len(hulls),
        "effective_hulls": population.effective_hulls,
        "families": _shares(population, "family"),
        "sources": _shares(population, "source"),
        "likest": [
            {"id": hulls.id[row], "weight": float(weights[row])}
            for row in np.argsort(-weights, kind="stable")[:_LIKEST]
        ],
        "widening": population.widening,
        "parent_gap": asdict(population.gap) if population.gap else None,
        "model_reynolds": float(np.median(population.reynolds)),
        "mean_axial": statistics.mean_axial.plain(),
        "factors": {name: band.plain() for name, band in statistics.factors.items()},
        "ring": {
            "radius": statistics.radius,
            "angles_deg": ANGLES_DEG.tolist(),
            "axial": statistics.axial.plain(),
            "inflow_deg": statistics.inflow_deg.plain(),
        },
        "grades": asdict(grades(mean_wake, duct_radius=statistics.radius)),
        "nodes": {
            "axial": [asdict(node) for node in statistics.axial_nodes],
            "inflow": [asdict(node) for node in statistics.inflow_nodes],
        },
    }


def _shares(population: Population, column: str) -> list[dict[str, Any]]:
    names = getattr(population.hulls, column)
    shares = [
        {"name": name, "hulls": int(rows.sum()), "weight": float(population.weights[rows].sum())}
        for name in sorted(set(names))
        for rows in [names == name]
    ]
    return sorted(shares, key=lambda each: -each["weight"])


def band_line(label: str, band: Band, pattern: str = ".3f") -> str:
    values = (band.mean, band.p05, band.p50, band.p95)
    return f"{label:<28}" + "".join(f"{float(each):z{pattern}}".rjust(10) for each in values)


def band_heading(label: str) -> str:
    return f"{label:<28}" + "".join(each.rjust(10) for each in ("mean", "5%", "50%", "95%"))


def describe_statistics(statistics: WakeStatistics) -> list[str]:
    population = statistics.population
    shares = ", ".join(
        "{name} {weight:.0%}".format(**each) for each in _shares(population, "family")
    )
    return [
        f"Rests on {len(population.hulls)} hulls, {population.effective_hulls:.0f} in effect: "
        f"{shares}.",
        band_heading(f"Model scale, Re {np.median(population.reynolds):.2g}"),
        band_line("Nominal 1-w", statistics.mean_axial),
        *(band_line(FACTOR_LABELS[name], band) for name, band in statistics.factors.items()),
        f"Nodes at r/R {statistics.radius:g}, steadiest first: axial velocity "
        f"{_angles(statistics.axial_nodes)}; inflow angle {_angles(statistics.inflow_nodes)}.",
    ]


def _angles(nodes: list[Node]) -> str:
    return ", ".join(f"{node.angle_deg:.0f}°" for node in nodes) or "none"


def write_statistics(statistics: WakeStatistics, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, values in vars(statistics.wake).items():
        write_wake(Wake.from_vector(values), folder / f"wake_{name}.csv")
    columns = {
        f"{quantity}_{name}": values.round(5)
        for quantity, band in (("vx", statistics.axial), ("inflow_deg", statistics.inflow_deg))
        for name, values in vars(band).items()
    }
    radius = np.full(len(ANGLES_DEG), statistics.radius)
    rows = zip(radius, ANGLES_DEG, *columns.values(), strict=True)
    write_csv(folder / "ring.csv", ["r_R", "theta_deg", *columns], rows)
    hulls, weights = statistics.population.hulls, statistics.population.weights
    write_csv(
        folder / "hulls.csv",
        ["id", "family", "source", "weight"],
        (
            [hulls.id[row], hulls.family[row], hulls.source[row], f"{weights[row]:.6f}"]
            for row in np.argsort(-weights, kind="stable")
        ),
    )
