"""For maintainers: `python -m pipelines.training.shipping [FAMILY ...]` retunes the surrogates."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.surrogate import LEAST_HULLS, save_surrogate
from models.surrogate.fitting import fit_surrogate
from pipelines.training._champion import SHIPPED
from pipelines.training._gathering import gather
from wakedb.store import Store


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        store = Store(Path(home))
        for family in [*map(store.family, sys.argv[1:])] or store.families():
            gathered = gather(store, store.ids(family.name))
            if gathered.samples.scored().sum() < LEAST_HULLS:
                print(f"{family.name}: fewer than {LEAST_HULLS} hulls, so no surrogate")
                continue
            surrogate, held = fit_surrogate(gathered.samples, origin=gathered.origins[0])
            path = SHIPPED / f"{family.name}.npz"
            # The catalogue already holds the wakes.
            bare = replace(surrogate.samples, wakes=np.empty((len(surrogate.samples), 0)))
            save_surrogate(replace(surrogate, samples=bare), path)
            errors = ", ".join(f"{name} {error:.4f}" for name, error in held.errors().items())
            print(f"{path}: {surrogate.hulls} hulls; held-out errors: {errors}")


if __name__ == "__main__":
    main()
