"""The surrogate in use for a family. This is the query path: numpy and nothing slower."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

import models.surrogate
from models.surrogate import LEAST_HULLS, Samples, Surrogate, describe, load_surrogate
from pipelines.training._gathering import Gathered, gather, stored_factors
from pipelines.training._shelf import SHIPPED_VERSION, Shelf
from wakedb.store import Store

SHIPPED = Path(models.surrogate.__file__).parent / "data"


@dataclass(frozen=True, eq=False, kw_only=True)
class Champion:
    """Version 0 is the one that comes with wakedb."""

    family: str
    version: int
    surrogate: Surrogate


def champion(store: Store, family: str) -> Champion | None:
    """None if the family has no surrogate yet. It is loaded once, and again when it changes."""
    ledger = Shelf(store.home, store.family(family).name).read()
    version = ledger.champion
    slot = _slot(store.home, family, ledger.run_of(version) or store.catalogue_revision)
    if not slot:
        found = load_version(store, family, version)
        slot.append(Champion(family=family, version=version, surrogate=found) if found else None)
    return slot[0]


@lru_cache(maxsize=8)
def _slot(home: Path, family: str, state: str) -> list[Champion | None]:
    """Not keyed by the Store, so that a new one for each query still finds the surrogate."""
    return []


def load_version(store: Store, family: str, version: int) -> Surrogate | None:
    if version == SHIPPED_VERSION:
        return _shipped(store, family)
    return load_surrogate(Shelf(store.home, family).path(version))


def _shipped(store: Store, family: str) -> Surrogate | None:
    """The shipped hyper-parameters, conditioned on the catalogue's entries in this workspace."""
    table = store.table(family)
    if table.shipped.sum() < LEAST_HULLS:
        return None
    # Where the user has taken a family's name, the catalogue's has a suffix.
    path = SHIPPED / f"{family.split('.')[0]}.npz"
    if not path.exists():
        return None
    surrogate, catalogue = load_surrogate(path), table.id[table.shipped].astype(str)
    samples = surrogate.samples.where(np.isin(surrogate.samples.ids, catalogue))
    if len(samples) < LEAST_HULLS or not _same_hulls(store, samples):
        return None
    ids = samples.ids.tolist()
    samples = replace(samples, wakes=store.wakes(ids), factors=stored_factors(store, ids))
    if later := np.setdiff1d(catalogue, samples.ids).tolist():
        samples = samples.joined(_usable(surrogate, gather(store, later)))
    return replace(surrogate, samples=samples)


def _same_hulls(store: Store, samples: Samples) -> bool:
    """A catalogue loaded from another folder may use the same ids."""
    entry = store.entry(str(samples.ids[-1]))
    return np.allclose(describe(entry.hull, entry.disc), samples.features[-1], atol=1e-5)


def _usable(surrogate: Surrogate, later: Gathered) -> Samples:
    """A later shard may vary in ways that the shipped modes miss, which would pass for noise."""
    samples = later.samples
    unseen = surrogate.tunings[-1].unexplained(samples.features)
    alike = (samples.origins == 0) & (later.origins[0] == surrogate.origin)
    return samples.where(alike & (unseen <= surrogate.calibration.usual_unexplained))
