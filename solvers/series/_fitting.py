"""A series from the user's own open-water tests, by the regression of Okamoto (2016), eq. 2.18."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from solvers.series._published import b_outline
from solvers.series._series import ADVANCE_POWERS, Series
from solvers.series.bounds import require
from wakedb.arrays import Floats, frozen
from wakedb.errors import InputError
from wakedb.formats.open_water import OpenWaterTests

_Powers = tuple[int, ...]  # Of pitch ratio, area ratio and J.
_SHAPE = (3, 3, 4)
# A term is determined if the terms before it leave this much of its column unexplained.
_LEAST_NEW = 0.03
_REGION_SLACK = 0.002
_POOR_FIT = 0.02


@dataclass(frozen=True, kw_only=True)
class FitError:
    """Of KT or KQ. `leave_one_out` is the rms error at points kept out of the fit in turn."""

    rms: float
    largest: float
    leave_one_out: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """`terms` is how many of the 36 the tests determine; `orders` are in P/D, AE/A0 and J."""

    series: Series
    points: int
    propellers: int
    terms: int
    orders: tuple[int, ...]
    kt_error: FitError
    kq_error: FitError
    warnings: tuple[str, ...]


def fit_series(tests: OpenWaterTests, *, blades: int) -> Fit:
    """Least squares on the terms that the tests determine. No scale correction is made."""
    require("The number of blades", blades, 2, 7)
    shapes = np.column_stack([tests.pitch_ratio, tests.area_ratio])
    low, high = shapes.min(axis=0), shapes.max(axis=0)
    centre, spread = (low + high) / 2, np.where(high > low, (high - low) / 2, 1.0)
    variables = np.column_stack([(shapes - centre) / spread, tests.j])
    powers = _determined(variables)
    if (0, 0, 1) not in powers:
        raise InputError(f"{tests.source}: a fit needs at least three points, at different J.")
    design = np.column_stack([np.prod(variables**term, axis=1) for term in powers])
    measured = np.column_stack([tests.kt, tests.kq])
    solution = np.linalg.lstsq(design, measured)[0]
    terms = np.zeros((*_SHAPE[:2], 2, len(ADVANCE_POWERS)))
    for (pitch, area, advance), values in zip(powers, solution, strict=True):
        terms[pitch, area, :, advance] = values
    propellers = np.unique(shapes, axis=0)
    series = Series(
        name=f"the tests in {tests.source}",
        blades=blades,
        pitch_range=(float(low[0]), float(high[0])),
        area_range=(float(low[1]), float(high[1])),
        tested_area_range=(float(low[1]), float(high[1])),
        outline=b_outline(blades),
        _terms=frozen(terms),
        _centre=(centre[0], centre[1]),
        _spread=(spread[0], spread[1]),
        _region=_region(propellers) if (high > low).all() else None,
        _tested_advance=_tested_advance(tests),
    )
    errors = _errors(design, measured - design @ solution)
    orders = tuple(int(order) for order in np.max(powers, axis=0))
    return Fit(
        series=series,
        points=len(tests.j),
        propellers=len(propellers),
        terms=len(powers),
        orders=orders,
        kt_error=errors[0],
        kq_error=errors[1],
        warnings=_warnings(tests, len(powers), orders, errors),
    )


def _determined(variables: Floats) -> list[_Powers]:
    """Lowest degree first, each only with all the terms it contains, and one point to spare."""
    centred = variables - [0, 0, variables[:, 2].mean()]
    kept: list[_Powers] = []
    basis = np.empty((len(variables), 0))
    for term in sorted(product(*map(range, _SHAPE)), key=lambda t: (sum(t), t[1], t[0])):
        lower = [(*term[:k], term[k] - 1, *term[k + 1 :]) for k in range(3) if term[k]]
        if len(kept) >= len(variables) - 1 or any(one not in kept for one in lower):
            continue
        column = np.prod(centred**term, axis=1)
        new = column - basis @ (basis.T @ column)
        if np.linalg.norm(new) > _LEAST_NEW * np.linalg.norm(column) + 1e-9:
            kept.append(term)
            basis = np.column_stack([basis, new / np.linalg.norm(new)])
    return kept


def _errors(design: Floats, residuals: Floats) -> list[FitError]:
    leverage = (np.linalg.qr(design)[0] ** 2).sum(axis=1)
    # A point that alone settles a term cannot be predicted from the others.
    others = leverage < 1 - 1e-8
    return [
        FitError(
            rms=float(np.sqrt(np.mean(residual**2))),
            largest=float(np.abs(residual).max()),
            leave_one_out=float(np.sqrt(np.mean((residual[others] / (1 - leverage[others])) ** 2))),
        )
        for residual in residuals.T
    ]


def _region(propellers: Floats) -> Floats:
    """The convex hull of the tested propellers, a little widened so that a line has one too."""
    from scipy.spatial import ConvexHull

    corners = _REGION_SLACK * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    return frozen(-ConvexHull((propellers[:, None] + corners).reshape(-1, 2)).equations)


def _tested_advance(tests: OpenWaterTests) -> Floats:
    by_pitch = {
        pitch: tests.j[tests.pitch_ratio == pitch] for pitch in np.unique(tests.pitch_ratio)
    }
    return frozen([(pitch, j.min(), j.max()) for pitch, j in by_pitch.items()])


def _warnings(
    tests: OpenWaterTests, terms: int, orders: tuple[int, ...], errors: list[FitError]
) -> tuple[str, ...]:
    warnings = []
    if terms < np.prod(_SHAPE):
        warnings.append(
            f"{tests.source}: the tests determine {terms} of the regression's 36 terms, so its "
            f"order is {orders[0]} in pitch ratio, {orders[1]} in area ratio and {orders[2]} in J "
            "(in full: 2, 2 and 3)."
        )
    for name, error, values in zip(("KT", "KQ"), errors, (tests.kt, tests.kq), strict=True):
        if (share := error.rms / np.abs(values).mean()) > _POOR_FIT:
            warnings.append(
                f"{tests.source}: the fit misses {name} by {share:.1%} of its mean, over "
                f"{_POOR_FIT:.0%}. Look for a mistyped value, or tests of unlike propellers."
            )
    return tuple(warnings)
