"""Straight lines from RANS factors to a finer mesh's or a towing tank's. See docs/power.md."""

from models.correlation._correcting import Corrected, Correction, Correlation, Correlations
from models.correlation._line import LEAST_FOR_A_SLOPE, LEAST_PAIRS, Line, fit_line
from models.correlation._pairs import SYMBOLS, Mesh, Pair, Reference

__all__ = [
    "LEAST_FOR_A_SLOPE",
    "LEAST_PAIRS",
    "SYMBOLS",
    "Corrected",
    "Correction",
    "Correlation",
    "Correlations",
    "Line",
    "Mesh",
    "Pair",
    "Reference",
    "fit_line",
]
