"""The fast model of a duct ahead of the propeller. See docs/duct.md."""

from solvers.duct._effects import DuctEffects, calibrated_range, duct_effects
from solvers.duct._loading import FactorChanges, Loading
from solvers.duct._ring import RingFlow

__all__ = [
    "DuctEffects",
    "FactorChanges",
    "Loading",
    "RingFlow",
    "calibrated_range",
    "duct_effects",
]
