"""Hull, duct and propeller to a required performance: patent 7178077, ¶0054. See docs/ship.md."""

from pipelines.ship_design._loop import design_ship
from pipelines.ship_design._output import comparison, describe, summarise, verdict
from pipelines.ship_design._reading import SpecReading, read_spec
from pipelines.ship_design._result import ShipDesign, Try
from pipelines.ship_design._spec import ShipSpec

__all__ = [
    "ShipDesign",
    "ShipSpec",
    "SpecReading",
    "Try",
    "comparison",
    "describe",
    "design_ship",
    "read_spec",
    "summarise",
    "verdict",
]
