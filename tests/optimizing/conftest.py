import pytest

from tests.optimizing.families import FAMILY, variants
from wakedb.store import Store


@pytest.fixture(scope="session")
def entries():
    return list(variants(32))


@pytest.fixture
def empty(home, monkeypatch):
    """A workspace with the family alone. Commands open it without the catalogue."""
    monkeypatch.setattr("wakedb.store._shards.SHIPPED", home / "no-catalogue")
    store = Store(home)
    store.add_family(FAMILY)
    return store


@pytest.fixture
def store(empty, entries):
    empty.add(entries[:8])
    return empty
