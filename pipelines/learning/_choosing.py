"""Which hulls would most reduce a surrogate's doubt about all the others."""

import numpy as np

from models.surrogate import Surrogate
from wakedb.arrays import Floats


def most_informative(
    surrogate: Surrogate, pool: Floats, count: int, *, solved: Floats | None = None
) -> list[tuple[int, float]]:
    """Rows of `pool`, each with the share of the pool's variance that it is expected to remove.

    Rows are `describe`'s features. `solved` are hulls that the surrogate has yet to learn from.
    Each choice allows for those before it, so a batch spreads out. Choosing the most doubtful hull
    instead would spend the runs on extremes that say little about the rest.
    """
    process = surrogate.process()
    hulls = pool if solved is None else np.vstack([pool, solved])
    covariance = process.posterior(process.tuning.scores(hulls))[1]
    # What `predict` adds to the posterior is noise, as far as the other hulls are concerned.
    noise = np.maximum(process.predict(hulls)[1] - np.diag(covariance), 1e-12)

    def observe(row: int) -> None:
        links = covariance[row].copy()
        covariance[:] -= np.outer(links, links) / (links[row] + noise[row])

    for row in range(len(pool), len(hulls)):
        observe(row)
    weights = 1.0 * (np.arange(len(hulls)) < len(pool))
    whole, chosen = weights @ (np.diag(covariance) + noise), dict[int, float]()
    for _ in range(min(count, len(pool))):
        gains = (covariance**2 @ weights / (np.diag(covariance) + noise))[: len(pool)]
        gains[list(chosen)] = -np.inf
        row = int(gains.argmax())
        chosen[row] = float(gains[row] / whole)
        observe(row)
    return list(chosen.items())
