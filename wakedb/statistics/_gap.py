"""The gap between parents: how two designers' ships differ at the very same particulars.

A family holds variants of one parent, so its scatter says nothing of this.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from wakedb.arrays import Floats, frozen
from wakedb.entry import FACTORS
from wakedb.statistics._catalogue import AXIAL, Catalogue, Trend, mean_axial
from wakedb.wake import ANGLES_DEG, RADII, SIZE

DRAWS = 1000
# In propeller radii: the gap is taken to be as smooth as a bilge vortex is wide.
_CORRELATION_LENGTH = 0.5


@dataclass(frozen=True, kw_only=True)
class Gap:
    """Root mean square differences, from the `pairs` of families; assumed if there are none.

    `axial` holds where vx is a half. It fades towards still water and the free stream.
    """

    axial: float = 0.08
    cross_flow: float = 0.04
    mean_axial: float = 0.05
    form_factor: float = 0.04
    one_minus_t: float = 0.02
    one_minus_wt: float = 0.04
    pairs: tuple[tuple[str, str], ...] = ()


def parent_gap(catalogue: Catalogue) -> Gap:
    """From the shipped families: each against its nearest, at the ratios where the two meet."""
    shipped = catalogue.table.shipped
    trends = (
        (catalogue if shipped.all() else catalogue.where(shipped))._trends if shipped.any() else {}
    )
    if len(trends) < 2:
        return Gap()
    nearest = {name: _nearest(name, trends) for name in trends}
    pairs = sorted({(min(pair), max(pair)) for pair in nearest.items()})
    met = np.array([_where_they_meet(trends[first], trends[second]) for first, second in pairs])
    difference, middle = met[:, 0], met[:, 1]
    return Gap(
        axial=_rms(difference[:, AXIAL]) / _rms(_fading(middle[:, AXIAL])),
        cross_flow=_rms(difference[:, :SIZE].reshape(-1, 3)[:, 1:]),
        mean_axial=_rms(mean_axial(difference[:, AXIAL])),
        **{name: _rms(difference[:, SIZE + index]) for index, name in enumerate(FACTORS)},
        pairs=tuple(pairs),
    )


def _nearest(name: str, trends: dict[str, Trend]) -> str:
    centre = trends[name].centre
    others = (other for other in trends if other != name)
    return min(others, key=lambda other: float(np.linalg.norm(trends[other].centre - centre)))


def _where_they_meet(first: Trend, second: Trend) -> tuple[Floats, Floats]:
    """The difference that the sterns' own scatter does not already hold, and the mean."""
    point = (np.maximum(first.low, second.low) + np.minimum(first.high, second.high)) / 2
    difference = first.at(point) - second.at(point)
    # That one parent is more U-shaped than another is in the scatter: count it only beyond that.
    stern = (first.stern + second.stern) / 2
    along = difference[:SIZE] @ stern[:SIZE] / (stern[:SIZE] @ stern[:SIZE] + 1e-12)
    scatter = (first.stern_sd**2 + second.stern_sd**2) / 2
    beyond = np.sign(along) * np.sqrt(np.maximum(along**2 - scatter, 0))
    return difference - (along - beyond) * stern, (first.at(point) + second.at(point)) / 2


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _fading(axial: Floats) -> Floats:
    return np.sqrt(np.clip(4 * axial * (1 - axial), 0.1, 1))


def departures(values: Floats, gap: Gap, *, factor_slopes: Floats) -> Floats:
    """For each of DRAWS rows of wake and factors, how another parent's might differ."""
    fields, numbers = _noise()
    fading = _fading(values[:, AXIAL])
    # A smooth field moves the disc's mean too; a shift of the whole disc makes up any shortfall.
    local = mean_axial(fading * fields[..., 0]).var()
    whole = np.mean(mean_axial(fading) ** 2)
    shift = np.clip((gap.mean_axial**2 - local * gap.axial**2) / (whole - local), 0, None)
    pattern = np.sqrt(max(gap.axial**2 - shift, 0))
    wake = gap.cross_flow * fields
    wake[..., 0] = fading * (pattern * fields[..., 0] + np.sqrt(shift) * numbers[:, :1])

    following = mean_axial(wake[..., 0])[:, None] * factor_slopes
    wanted = np.array([getattr(gap, name) for name in FACTORS])
    rest = np.sqrt(np.maximum(wanted**2 - following.var(axis=0), 0))
    return np.hstack([wake.reshape(DRAWS, SIZE), following + rest * numbers[:, 1:]])


@cache
def _noise() -> tuple[Floats, Floats]:
    """Smooth unit fields with a ship's symmetry (draw, point, component), and four unit numbers.

    Neighbouring draws are opposites, so that the gap widens the population and does not move it.
    """
    angles = np.radians(ANGLES_DEG)
    points = (RADII[:, None] * (np.sin(angles) + 1j * np.cos(angles))).ravel()
    line = np.linspace(-1.75, 1.75, 15)
    sources = (line[:, None] + 1j * line).reshape(-1, 1)
    own, mirrored = (
        np.exp(-(np.abs(side - sources) ** 2) / _CORRELATION_LENGTH**2)
        for side in (points, -points.conj())
    )
    even = (own + mirrored) / np.linalg.norm(own + mirrored, axis=0)
    odd = (own - mirrored) / _rms(np.linalg.norm(own - mirrored, axis=0))
    random, half = np.random.default_rng(0), DRAWS // 2
    fields = np.stack(
        [random.standard_normal((half, len(sources))) @ each for each in (even, odd, even)], axis=-1
    )

    def paired(values: Floats) -> Floats:
        return frozen(np.stack([values, -values], axis=1).reshape(DRAWS, *values.shape[1:]))

    return paired(fields), paired(random.standard_normal((half, 1 + len(FACTORS))))
