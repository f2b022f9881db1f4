"""A design as JSON, the same on every front end."""

from dataclasses import asdict
from typing import Any

from pipelines.design._result import REACH, Design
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
        "neighbours": [asdict(neighbour) for neighbour in result.neighbours],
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
