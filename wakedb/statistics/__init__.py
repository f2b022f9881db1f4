"""What the wake of a ship is likely to be, from its particulars alone. See docs/retrofit.md."""

from wakedb.entry import FACTORS
from wakedb.statistics._catalogue import Catalogue
from wakedb.statistics._constraints import Constraints, Stern
from wakedb.statistics._gap import Gap, parent_gap
from wakedb.statistics._population import Population, population
from wakedb.statistics._ship_types import matching_types
from wakedb.statistics._summary import Band, Mode, Node, WakeStatistics

__all__ = [
    "FACTORS",
    "Band",
    "Catalogue",
    "Constraints",
    "Gap",
    "Mode",
    "Node",
    "Population",
    "Stern",
    "WakeStatistics",
    "matching_types",
    "parent_gap",
    "population",
]
