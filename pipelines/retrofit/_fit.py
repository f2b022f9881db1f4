"""Whether a duct fits a stern whose lines are unknown, judged by the sterns of similar hulls."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats
from wakedb.duct import Duct
from wakedb.statistics import Population
from wakedb.store import Store

FIT_RULE = (
    "The duct is taken to fit if it lies between baseline and waterline and if, on nine in ten "
    "similar sterns, its trailing edge is clear and no more than a quarter of its mouth's rim is "
    "let into the skeg. Survey the stern before ordering."
)

# In propeller diameters, from the propeller's centre.
_AHEAD, _ABOVE = np.linspace(0, 0.6, 31), np.linspace(-0.8, 0.8, 81)
_ANGLES = np.radians(np.arange(1.25, 180, 2.5))
_HULLS, _WIDER_THAN, _MOST_BURIED = 20, 90, 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Room:
    """Half-breadths by (height, distance ahead), and the greatest radius, in diameters."""

    half_breadths: Floats
    greatest_radius: float

    @classmethod
    def of(cls, store: Store, population: Population, *, greatest_radius: float) -> Room:
        hulls = population.hulls
        shares = (np.arange(_HULLS) + 0.5) / _HULLS
        rows = np.searchsorted(np.cumsum(population.weights), shares)
        sterns = []
        for row, hull in zip(rows, store.hulls(hulls.id[rows]), strict=True):
            diameter = hulls.diameter[row]
            sections = hull.sections(hulls.propeller_x[row] + diameter * _AHEAD) / diameter
            heights = (hull.heights - hulls.shaft_height[row]) / diameter
            sterns.append([np.interp(_ABOVE, heights, each, left=0) for each in sections.T])
        widest = np.percentile(sterns, _WIDER_THAN, axis=0).T
        return cls(half_breadths=widest, greatest_radius=greatest_radius)

    def fits(self, duct: Duct) -> bool:
        mouth, tail = duct.place(np.array([0.0, 1.0]), np.zeros(2))
        return bool(
            duct.section()[:, 1].max() <= self.greatest_radius
            and self._buried(*tail) == 0
            and self._buried(*mouth) <= _MOST_BURIED
        )

    def _buried(self, ahead: float, radius: float) -> float:
        """The share of a circle round the shaft that lies inside the hull."""
        section = self.half_breadths[:, int(np.searchsorted(_AHEAD[:-1], ahead - 1e-9))]
        breadths = np.interp(radius * np.cos(_ANGLES), _ABOVE, section)
        return float(np.mean(radius * np.sin(_ANGLES) < breadths))
