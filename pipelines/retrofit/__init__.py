"""A duct and a propeller for a ship whose lines are lost. See docs/retrofit.md."""

from pipelines.retrofit._fleet import FleetShip, fleet_row, read_fleet
from pipelines.retrofit._output import describe, summarise, write_files
from pipelines.retrofit._request import Objective, RetrofitRequest
from pipelines.retrofit._study import Retrofit, retrofit

__all__ = [
    "FleetShip",
    "Objective",
    "Retrofit",
    "RetrofitRequest",
    "describe",
    "fleet_row",
    "read_fleet",
    "retrofit",
    "summarise",
    "write_files",
]
