import pytest

from wakedb.store import Store


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """The shipped catalogue, for tests that add nothing to it."""
    return Store(tmp_path_factory.mktemp("shipped"))
