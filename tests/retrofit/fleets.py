"""Catalogues whose wakes follow a known law, so that every statistic has an exact answer."""

from dataclasses import fields

import numpy as np

from wakedb.statistics import Catalogue
from wakedb.store import Table
from wakedb.wake import ANGLES_DEG, SHAPE

SHIP = {"lpp": 300.0, "beam": 50.0, "draught": 20.0, "diameter": 10.0}
STERN_EFFECT = 0.05
# The stern changes vx by nothing at 90°, and by half its effect on average.
PATTERN = np.cos(np.radians(ANGLES_DEG)) ** 2


def law(cb):
    return 0.9 + 0.25 * np.log(1 - cb)


def catalogue(*families, count=200):
    """Each family is (name, least Cb, greatest Cb, its parent's own offset in vx)."""
    random = np.random.default_rng(3)
    names, cb, offset = (
        np.concatenate(each)
        for each in zip(
            *(
                ([name] * count, np.linspace(low, high, count), [own] * count)
                for name, low, high, own in families
            ),
            strict=True,
        )
    )
    stern = np.concatenate([random.permutation(np.linspace(-1, 1, count)) for _ in families])
    wakes = np.zeros((len(cb), *SHAPE))
    wakes[..., 0] = (law(cb) + offset)[:, None, None] - STERN_EFFECT * stern[
        :, None, None
    ] * PATTERN
    mean = wakes[..., 0].mean(axis=(1, 2))
    ids = np.array([f"{name}-{row:04d}" for row, name in enumerate(names)], dtype=object)
    columns = {each.name: np.ones(len(cb)) for each in fields(Table)}
    columns |= {name: np.full(len(cb), value) for name, value in SHIP.items()}
    columns |= {
        "id": ids,
        "family": names.astype(object),
        "block_coefficient": cb,
        "mean_axial": mean,
        "form_factor": np.full(len(cb), 1.25),
        "one_minus_t": np.full(len(cb), 0.83),
        "one_minus_wt": mean + 0.1,
        "shipped": np.zeros(len(cb), dtype=bool),
    }
    return Catalogue(
        table=Table(**columns),
        wakes=wakes.reshape(len(cb), -1),
        ship_types={name: name for name, *_ in families},
        left_out=0,
        _uv_index=dict(zip(ids, stern, strict=True)).get,
    )
