"""A workspace's correlations of RANS factors with the fine mesh and the tank. See docs/power.md."""

from pipelines.correlating._entries import pairs_from_entries
from pipelines.correlating._keeping import (
    add_pairs,
    correct_factors,
    load_correlations,
    remove_pairs,
)
from pipelines.correlating._output import describe, record, summarise
from pipelines.correlating._reading import Found, read_pairs

__all__ = [
    "Found",
    "add_pairs",
    "correct_factors",
    "describe",
    "load_correlations",
    "pairs_from_entries",
    "read_pairs",
    "record",
    "remove_pairs",
    "summarise",
]
