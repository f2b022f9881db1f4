"""Random differences between one parent's ship and another's, of the size that a gap gives."""

from functools import cache

import numpy as np

from wakedb.arrays import Floats, frozen
from wakedb.entry import FACTORS
from wakedb.statistics._catalogue import AXIAL
from wakedb.statistics._gap import Gap, fading_of, rms
from wakedb.wake import ANGLES_DEG, RADII, SIZE, mean_axial

DRAWS = 1000
# In propeller radii: the gap is taken to be as smooth as a bilge vortex is wide.
_CORRELATION_LENGTH = 0.5


def departures(values: Floats, gap: Gap, *, factor_slopes: Floats) -> Floats:
    """For each of DRAWS rows of wake and factors, how another parent's might differ."""
    fields, numbers = _noise()
    fading = fading_of(values[:, AXIAL])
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
    odd = (own - mirrored) / rms(np.linalg.norm(own - mirrored, axis=0))
    random, half = np.random.default_rng(0), DRAWS // 2
    fields = np.stack(
        [random.standard_normal((half, len(sources))) @ each for each in (even, odd, even)], axis=-1
    )

    def paired(values: Floats) -> Floats:
        return frozen(np.stack([values, -values], axis=1).reshape(DRAWS, *values.shape[1:]))

    return paired(fields), paired(random.standard_normal((half, 1 + len(FACTORS))))
