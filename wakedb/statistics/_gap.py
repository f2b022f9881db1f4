"""The gap between parents: how two designers' ships differ at the very same particulars.

A family holds variants of one parent. The gap is what its scatter does not already hold.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from weakref import WeakKeyDictionary

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import FACTORS
from wakedb.statistics._catalogue import AXIAL, Catalogue, Trend
from wakedb.statistics._second_parents import SecondParents, shipped_second_parents
from wakedb.wake import SIZE, mean_axial

_MODES, _HULLS_FOR_MODES = 10, 200

_Pairs = tuple[tuple[str, str], ...]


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
    pairs: _Pairs = ()


_measured: WeakKeyDictionary[Catalogue, tuple[Gap, Gap]] = WeakKeyDictionary()


def parent_gap(catalogue: Catalogue, *, strangeness: float = 0.0) -> Gap:
    """From the shipped families: within a ship type, or between types if `strangeness` is 1."""
    if catalogue not in _measured:
        shipped = catalogue.table.shipped
        own = catalogue if shipped.all() else catalogue.where(shipped)
        trends = own._trends if shipped.any() else {}
        _measured[catalogue] = (
            gap_within_types(trends, shipped_second_parents()),
            gap_between_types(trends),
        )
    within, between = _measured[catalogue]
    if not strangeness:
        return within
    near, far = asdict(within), asdict(between)
    pairs = tuple(sorted({*near.pop("pairs"), *far.pop("pairs")}))
    mixed = {
        name: float(np.sqrt(size**2 + strangeness * max(far[name] ** 2 - size**2, 0)))
        for name, size in near.items()
    }
    return Gap(**mixed, pairs=pairs)


def gap_within_types(trends: Mapping[str, Trend], seconds: SecondParents) -> Gap:
    """Each family against the second parents that have its parent's particulars."""
    differences, middles, pairs = [], [], set()
    for name, trend in trends.items():
        # A shipped family takes a suffix where the user had its name first.
        if (rows := seconds.host == name.partition(".")[0]).any():
            expected = trend.at(seconds.positions[rows])
            differences.append(_beyond_scatter(seconds.values[rows] - expected, trend))
            middles.append(expected)
            pairs |= {tuple(sorted((str(donor), name))) for donor in seconds.donor[rows]}
    return _gap(differences, middles, tuple((first, second) for first, second in sorted(pairs)))


def gap_between_types(trends: Mapping[str, Trend]) -> Gap:
    """Each family against its nearest, at the ratios where the two meet."""
    nearest = {name: _nearest(name, trends) for name in trends} if len(trends) > 1 else {}
    pairs = tuple(sorted({(min(pair), max(pair)) for pair in nearest.items()}))
    differences, middles = [], []
    for first, second in ((trends[one], trends[other]) for one, other in pairs):
        point = (np.maximum(first.low, second.low) + np.minimum(first.high, second.high))[None] / 2
        differences.append(_beyond_scatter(first.at(point) - second.at(point), first, second))
        middles.append((first.at(point) + second.at(point)) / 2)
    return _gap(differences, middles, pairs)


def _nearest(name: str, trends: Mapping[str, Trend]) -> str:
    centre = trends[name].centre
    others = (other for other in trends if other != name)
    return min(others, key=lambda other: float(np.linalg.norm(trends[other].centre - centre)))


def _beyond_scatter(differences: Floats, *trends: Trend) -> Floats:
    """That one parent is more U-shaped than another, say, counts only where no variant goes."""
    random, share = np.random.default_rng(0), _HULLS_FOR_MODES // len(trends)
    scatter = np.vstack([random.permutation(trend.scatter)[:share] for trend in trends])
    squares, scores = np.linalg.eigh(scatter[:, :SIZE] @ scatter[:, :SIZE].T)
    leading = np.flatnonzero(squares > 1e-9)[-_MODES:]
    modes = scores[:, leading].T @ scatter / np.sqrt(squares[leading, None])
    along = differences[:, :SIZE] @ modes[:, :SIZE].T
    held = squares[leading] / len(scatter) / (np.mean(along**2, axis=0) + 1e-12)
    return np.asarray(differences - (along * (1 - np.sqrt(np.maximum(1 - held, 0)))) @ modes)


def _gap(differences: list[Floats], middles: list[Floats], pairs: _Pairs) -> Gap:
    if not pairs:
        return Gap()
    difference, middle = np.vstack(differences), np.vstack(middles)
    return Gap(
        axial=rms(difference[:, AXIAL]) / rms(fading_of(middle[:, AXIAL])),
        cross_flow=rms(difference[:, :SIZE].reshape(-1, 3)[:, 1:]),
        mean_axial=rms(mean_axial(difference[:, AXIAL])),
        **{name: rms(difference[:, SIZE + index]) for index, name in enumerate(FACTORS)},
        pairs=pairs,
    )


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def fading_of(axial: Floats) -> Floats:
    return np.sqrt(np.clip(4 * axial * (1 - axial), 0.1, 1))
