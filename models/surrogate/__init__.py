"""Surrogates from a hull's geometry to its wake and factors. docs/surrogates.md has the method.

Predicting needs numpy alone. The modules `fitting`, `scoring` and `promotion` train and judge a
surrogate, and are imported only to do that.
"""

from models.surrogate._files import load_surrogate, save_surrogate
from models.surrogate._geometry import describe
from models.surrogate._model import LEAST_HULLS, Estimate, Prediction, Surrogate
from models.surrogate._samples import Samples
from wakedb.entry import FACTORS

__all__ = [
    "FACTORS",
    "LEAST_HULLS",
    "Estimate",
    "Prediction",
    "Samples",
    "Surrogate",
    "describe",
    "load_surrogate",
    "save_surrogate",
]
