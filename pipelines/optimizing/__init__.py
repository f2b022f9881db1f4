"""Least brake power over a family's stern. See docs/optimize.md."""

from pipelines.optimizing._checking import check_sterns
from pipelines.optimizing._optimize import optimize
from pipelines.optimizing._records import (
    read_optimisation,
    shipped_optimisation,
    write_optimisation,
)
from pipelines.optimizing._request import Method, OptimizeRequest
from pipelines.optimizing._result import Check, Optimisation, Stern
from pipelines.optimizing.wording import describe, summarise

__all__ = [
    "Check",
    "Method",
    "Optimisation",
    "OptimizeRequest",
    "Stern",
    "check_sterns",
    "describe",
    "optimize",
    "read_optimisation",
    "shipped_optimisation",
    "summarise",
    "write_optimisation",
]
