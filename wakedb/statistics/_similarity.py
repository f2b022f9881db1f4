"""Which hulls stand for a ship, and how much each counts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wakedb.arrays import Floats, Mask
from wakedb.errors import InputError
from wakedb.statistics._catalogue import Catalogue, slopes
from wakedb.statistics._constraints import RATIO_NAMES, Constraints, Stern, nearest_allowed, ratios
from wakedb.statistics._ship_types import matching_types

_ENOUGH_HULLS, _FEWEST_HULLS = 30, 10
_WIDENINGS = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0)
_LEAST_WEIGHT = 0.01  # Of the greatest.
_FULL_FAMILY = 100  # Larger families count no more than this: they are still one parent.
# In steps beyond a family's ratios.
_NOTABLE, _BEYOND_TYPE, _TOO_FAR = 0.1, 1.0, 4.0
_THIRDS = {Stern.V: (0, 1 / 3), Stern.MEDIUM: (1 / 3, 2 / 3), Stern.U: (2 / 3, 1)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Similarity:
    """One item for each hull of the catalogue; most weights are 0.

    `shift` takes a hull to the asked ratios, and `outside` is how far those lie beyond its family.
    `strangeness` runs from 0, for a ship of a stored type, to 1 for one of another.
    """

    weights: Floats
    shift: Floats
    outside: Floats
    strangeness: float
    widening: float
    warnings: tuple[str, ...]


def effective_count(weights: Floats) -> float:
    """Kish's: the number of equal weights that would be as informative."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def similarity(catalogue: Catalogue, constraints: Constraints) -> Similarity:
    positions = catalogue._positions
    asked = nearest_allowed(constraints, positions)
    shift, outside, share = np.zeros_like(asked), np.zeros(len(asked)), np.zeros(len(asked))
    for trend in catalogue._trends.values():
        rows = trend.rows
        shift[rows] = trend.within_reach(asked[rows]) - positions[rows]
        outside[rows] = np.linalg.norm(trend.beyond(asked[rows]), axis=1)
        share[rows] = 1 / max(rows.sum(), _FULL_FAMILY)
    near = outside <= _TOO_FAR
    if not near.any():
        raise InputError(
            f"No stored hull is near enough to this ship: {_excess(catalogue, asked, outside)}. "
            "Check the particulars, which are at the design draught and in metres, or add similar "
            "hulls with `wakedb solve --add` and `wakedb generate`."
        )
    allowed, warnings = _of_type(catalogue, constraints.ship_type, outside)
    of_another_type = bool(warnings)
    # Only the distance within a family is widened: a far family must not come in with it.
    squared = np.sum((asked - positions) ** 2, axis=1) - outside**2
    for widening in _WIDENINGS:
        weights = share * near * allowed * np.exp(-(squared / widening**2 + outside**2) / 2)
        weights *= weights >= _LEAST_WEIGHT * weights.max()
        if constraints.stern:
            weights *= _of_shape(catalogue, Stern(constraints.stern), weights, shift)
        if effective_count(weights) >= _ENOUGH_HULLS:
            break
    warnings += _count_warnings(effective_count(weights), widening)
    distance = np.where(weights > 0, outside, np.inf)
    if distance.min() > _NOTABLE:
        warnings.append(
            f"The ship lies outside the stored hulls: {_excess(catalogue, asked, distance)}. The "
            "nearest are extrapolated a short way, so trust the answer less."
        )
    beyond = float(np.average(np.minimum(outside, 1), weights=weights))
    return Similarity(
        weights=weights / weights.sum(),
        shift=shift,
        outside=outside,
        strangeness=1.0 if of_another_type else beyond,
        widening=widening,
        warnings=tuple(warnings),
    )


def _of_type(catalogue: Catalogue, name: str | None, outside: Floats) -> tuple[Mask, list[str]]:
    everything = np.ones(len(outside), dtype=bool)
    if name is None or not name.strip():
        return everything, []
    types = matching_types(name, set(catalogue.ship_types.values()))
    rows = np.array([catalogue.ship_types[each] in types for each in catalogue.table.family])
    if rows.sum() < _ENOUGH_HULLS:
        reason = f"The workspace has {rows.sum() or 'no'} hulls of type {name!r}"
    elif outside[rows].min() > min(outside.min() + _BEYOND_TYPE, _TOO_FAR):
        reason = f"These ratios are unlike those of the stored hulls of type {name!r}"
    else:
        return rows, []
    return everything, [f"{reason}, so the search was widened to ships of any type."]


def _of_shape(catalogue: Catalogue, stern: Stern, weights: Floats, shift: Floats) -> Mask:
    """A third of the weight, by the U/V index that each hull would have at the asked ratios."""
    index = np.zeros(len(weights))
    for trend in catalogue._trends.values():
        if weights[trend.rows].any():
            own = np.array([catalogue._uv_index(id_) for id_ in catalogue.table.id[trend.rows]])
            change = shift[trend.rows] @ slopes(catalogue._positions[trend.rows], own)
            index[trend.rows] = own + change
    order, rank = np.argsort(index, kind="stable"), np.zeros(len(weights))
    rank[order] = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    low, high = _THIRDS[stern]
    return (rank >= low) & (rank <= high)


def _count_warnings(count: float, widening: float) -> Iterator[str]:
    if count < _FEWEST_HULLS:
        raise InputError(
            f"Only {count:.0f} hulls, in effect, are like this ship, even with the search widened "
            f"{widening:g} times; statistics need {_FEWEST_HULLS}. Give fewer constraints, or add "
            "similar hulls with `wakedb generate`."
        )
    if widening > 1:
        yield (
            f"Few hulls are like this ship, so the search was widened {widening:g} times, to "
            f"{count:.0f} hulls in effect."
        )


def _excess(catalogue: Catalogue, asked: Floats, distance: Floats) -> str:
    row = int(distance.argmin())
    family = catalogue.table.family[row]
    trend = catalogue._trends[family]
    beyond = np.abs(trend.beyond(asked[row]))
    values = ratios(np.array([asked[row], trend.low, trend.high])).T
    return "; ".join(
        f"{name} is {value:.3g}, where the {family} family has "
        + " to ".join(dict.fromkeys(f"{end:.3g}" for end in (low, high)))
        for name, (value, low, high), steps in zip(RATIO_NAMES, values, beyond, strict=True)
        if steps >= min(_NOTABLE, beyond.max())
    )
