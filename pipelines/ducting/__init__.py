"""A duct for one hull: choose it, predict its saving, and check it by RANS. See docs/duct.md."""

from pipelines.ducting._output import describe, summarise, write_files
from pipelines.ducting._study import DuctStudy, solve_with_duct, study_duct, verify_duct

__all__ = [
    "DuctStudy",
    "describe",
    "solve_with_duct",
    "study_duct",
    "summarise",
    "verify_duct",
    "write_files",
]
