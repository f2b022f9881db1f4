"""Wakes and lines as the page draws them."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

from pipelines.reports.lines_figures import plain_lines
from wakedb.entry import Family
from wakedb.hull import Hull, PropellerDisc
from wakedb.wake import Wake


def wake_values(wake: Wake) -> list[float]:
    """The 1,080 numbers in the order of the plain CSV, and to its seven decimals."""
    return wake.vector.round(7).tolist()


def lines(hull: Hull, disc: PropellerDisc) -> dict[str, Any]:
    sizes = {"lpp": hull.lpp, "beam": hull.beam, "draught": hull.draught}
    return sizes | {"top": hull.heights[-1], "propeller": asdict(disc), **plain_lines(hull)}


@lru_cache(maxsize=16)
def parent_lines(family: Family) -> dict[str, Any]:
    return lines(family.parent, family.disc)
