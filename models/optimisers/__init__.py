"""SQP, a genetic algorithm and surrogate-based optimisation, for any function in a box.

They follow section 2.3 of Okamoto's thesis (Yokohama National University, 2016). docs/optimize.md
has the methods and their results on test problems.
"""

from models.optimisers._acquisition import Acquisition
from models.optimisers._genetic import Selection, genetic
from models.optimisers._limits import NoRoomError
from models.optimisers._problem import Outcome, Problem, Search, Trial
from models.optimisers._sbo import sbo
from models.optimisers._sqp import sqp

__all__ = [
    "Acquisition",
    "NoRoomError",
    "Outcome",
    "Problem",
    "Search",
    "Selection",
    "Trial",
    "genetic",
    "sbo",
    "sqp",
]
