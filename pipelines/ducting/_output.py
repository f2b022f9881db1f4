"""A duct study as JSON, as lines of text, and as files."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.ducting._study import FACTOR_LABELS, DuctStudy
from solvers.duct import FactorChanges
from wakedb.formats.hulls import write_duct_stl
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.wake import ANGLES_DEG

_RING_COLUMNS = ("speed", "inflow_deg", "attack_deg", "lift", "drag", "stalled")


def _fitted(bare: dict[str, Any], changes: FactorChanges) -> dict[str, float]:
    return {name: bare[name] + float(getattr(changes, name)[0]) for name in FACTOR_LABELS}


def summarise(study: DuctStudy) -> dict[str, Any]:
    duct, effects, bare = study.duct, study.effects, asdict(study.factors)
    summary = asdict(duct) | {
        "diameter_m": duct.diameter_ratio * study.disc.diameter,
        "chord_m": duct.chord_ratio * study.disc.diameter,
        "speed_kn": study.speed_kn,
        "saving_pct": 100 * study.saving,
        "saving_error_pct": 100 * float(effects.saving_error[0]),
        "thrust_share": float(effects.thrust_share[0]),
        "stalled_share": float(effects.ring.stalled.mean()),
        "bare_factors": {name: bare[name] for name in FACTOR_LABELS},
        "factors": _fitted(bare, effects.changes),
        "warnings": effects.warnings,
    }
    if (solved := study.resolved) and study.resolved_saving is not None:
        solved_bare = asdict(solved.bare.factors)
        summary["rans"] = {
            "saving_pct": 100 * study.resolved_saving,
            "bare_factors": {name: solved_bare[name] for name in FACTOR_LABELS},
            "factors": _fitted(solved_bare, solved.changes),
            "mean_axial": solved.ducted.wake.mean_axial,
            "provenance": asdict(solved.ducted.provenance),
        }
    return summary


def describe(study: DuctStudy) -> list[str]:
    def factors(result: dict[str, Any]) -> str:
        return "  " + ", ".join(
            f"{label} {result['bare_factors'][name]:.3f} to {result['factors'][name]:.3f}"
            for name, label in FACTOR_LABELS.items()
        )

    result = summarise(study)
    lines = [
        f"Duct: {result['diameter_m']:.2f} m across ({study.duct.diameter_ratio:g} D), chord "
        f"{result['chord_m']:.2f} m, opening angle {study.duct.opening_angle_deg:g} degrees",
        f"Fast model: saves {result['saving_pct']:+.1f}% of the power, with a standard error of "
        f"{result['saving_error_pct']:.1f} points against RANS. "
        f"{result['stalled_share']:.0%} of the ring is stalled.",
        factors(result),
    ]
    if rans := result.get("rans"):
        cells = rans["provenance"]["details"]["cells"]
        lines += [f"RANS, {cells:,} cells: saves {rans['saving_pct']:+.1f}%.", factors(rans)]
    return lines


def write_files(study: DuctStudy, folder: Path) -> list[Path]:
    """`duct.stl`, `duct_ring.csv`, and after RANS the nominal wake behind the duct."""
    folder.mkdir(parents=True, exist_ok=True)
    stl, table, wake = (folder / name for name in ("duct.stl", "duct_ring.csv", "wake_duct.csv"))
    write_duct_stl(study.duct, study.disc, stl)
    columns = [getattr(study.effects.ring, name)[0] for name in _RING_COLUMNS]
    rows = np.column_stack([ANGLES_DEG, *columns]).round(4).tolist()
    write_csv(table, ["theta_deg", *_RING_COLUMNS], rows)
    if not study.resolved:
        # One left by an earlier run would pass for this duct's.
        wake.unlink(missing_ok=True)
        return [stl, table]
    write_wake(study.resolved.ducted.wake, wake)
    return [stl, table, wake]
