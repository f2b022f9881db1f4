"""Target wake in, hull out. docs/design.md describes the methods."""

from pipelines.design._query import design
from pipelines.design._result import REACH, BlendedHull, Design, Method, Miss, Verification
from pipelines.design._summary import summarise
from pipelines.design._verdict import Verdict, verdict
from pipelines.design._verify import verify

__all__ = [
    "REACH",
    "BlendedHull",
    "Design",
    "Method",
    "Miss",
    "Verdict",
    "Verification",
    "design",
    "summarise",
    "verdict",
    "verify",
]
