"""A design as JSON, the same on every front end."""

from dataclasses import asdict
from typing import Any

from pipelines.design._result import REACH, BlendedHull, Design
from pipelines.design._verdict import verdict
from pipelines.limits import hull_particulars


def summarise(result: Design) -> dict[str, Any]:
    said = verdict(result)
    summary = {
        "verdict": " ".join([said.headline, *said.details]),
        "family": result.family.name,
        "method": result.method,
        "reachable": result.reachable,
        "reach_threshold": REACH,
        "wake_error": result.wake_error,
        "expected_wake_error": result.expected_wake_error,
        "surrogate_version": result.surrogate_version,
        "wake_source": "predicted",
        "numbers_matched": result.target.given.sum(),
        "worst_miss": asdict(result.worst_miss),
        "mean_axial": result.predicted_wake.mean_axial,
        "target_mean_axial": result.target.mean_axial,
        "predicted_factors": asdict(result.predicted_factors),
        "displacement_change": result.displacement_change,
        "particulars": hull_particulars(result.hull, result.disc),
        "propeller": asdict(result.disc),
        "hulls_searched": result.candidates,
        "neighbours": [_neighbour(each) for each in result.neighbours],
        "notes": result.notes,
        "warnings": result.warnings,
    }
    if solved := result.verification:
        summary |= {
            "verified_wake_error": result.verified_wake_error,
            "verified_mean_axial": solved.wake.mean_axial,
            "verified_factors": asdict(solved.factors),
            "verified_provenance": asdict(solved.provenance),
        }
    return summary


def _neighbour(hull: BlendedHull) -> dict[str, Any]:
    """As `asdict`, whose deep copies of two dozen provenances take a third as long as a design."""
    provenance = vars(hull.provenance) | {"details": dict(hull.provenance.details)}
    return vars(hull) | {"provenance": provenance}
