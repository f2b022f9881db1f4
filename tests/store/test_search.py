import numpy as np
import pytest

from tests.shapes import wigley
from tests.store.samples import entry, family, wake
from wakedb.errors import InputError
from wakedb.store import Store
from wakedb.store._codec import decode_wakes, encode_wake
from wakedb.wake import SHAPE, SIZE, Wake

AXIAL = np.arange(SIZE) % 3 == 0


def only(vector, given):
    return np.where(given, vector, np.nan)


def brute_force(wakes, target, count, among=None):
    given = ~np.isnan(target)
    pairs = [(np.sqrt(np.sum((wakes[id_] - target)[given] ** 2)), id_) for id_ in among or wakes]
    return sorted(pair for pair in pairs if not np.isnan(pair[0]))[:count]


def assert_same(found, wanted):
    assert [each.id for each in found] == [id_ for _, id_ in wanted]
    np.testing.assert_allclose([each.distance for each in found], [d for d, _ in wanted], 1e-12)


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """Smooth wakes, a cluster finer than float32 resolves, noise, equal wakes and partial ones."""
    random = np.random.default_rng(0)
    vectors = [wake(number).vector for number in range(70)]
    vectors += [vectors[0] + random.normal(0, 2e-5, SIZE) for _ in range(90)]
    vectors += [random.normal(0.5, 0.2, SIZE) for _ in range(25)]
    vectors += [vectors[1]] * 5 + [only(wake(n).vector, AXIAL) for n in range(100, 110)]
    ids = [f"e{number:03d}" for number in random.permutation(len(vectors))]
    store = Store(tmp_path_factory.mktemp("search"), load_catalogue=False)
    store.add(
        [
            entry(0, id=id_, hull=wigley(lpp=100 + number), wake=Wake.from_vector(vector))
            for number, (id_, vector) in enumerate(zip(ids, vectors, strict=True))
        ],
        families=[family()],
    )
    return store, dict(zip(ids, vectors, strict=True))


def targets(count):
    random = np.random.default_rng(1)
    noises = [0, 2e-5, 1e-2, 0.3]
    numbers = [0, 0, 1, 50, 105]
    return [
        wake(numbers[n % 5]).vector + random.normal(0, noises[n % 4], SIZE) for n in range(count)
    ]


def test_a_large_batch_and_single_queries_equal_brute_force(filled):
    store, wakes = filled
    vectors = targets(140)
    batch = store.nearest_batch([Wake.from_vector(vector) for vector in vectors], 5)
    for vector, found in zip(vectors, batch, strict=True):
        assert_same(found, brute_force(wakes, vector, 5))
    assert [store.nearest(Wake.from_vector(vector), 5) for vector in vectors[:20]] == batch[:20]


@pytest.mark.parametrize("count", [1, 7, 1000])
@pytest.mark.parametrize("step", [1, 2, 60])
def test_filters_and_partial_targets_equal_brute_force(filled, count, step):
    store, wakes = filled
    among = list(wakes)[::step]
    numbers = np.arange(SIZE)
    masks = [numbers >= 0, AXIAL, numbers >= 540, AXIAL & (numbers // 108 == 5), numbers == 3]
    vectors = [only(vector, masks[(n + n // 5) % 5]) for n, vector in enumerate(targets(10))]
    batch = store.nearest_batch([Wake.from_vector(v) for v in vectors], count, among=among)
    for vector, found in zip(vectors, batch, strict=True):
        assert_same(found, brute_force(wakes, vector, count, among))


def test_equal_wakes_come_in_order_of_id(filled):
    store, wakes = filled
    twins = sorted(id_ for id_, vector in wakes.items() if (vector == wake(1).vector).all())
    assert len(twins) == 6
    assert [each.id for each in store.nearest(Wake(wake(1).velocity + 1e-4), 4)] == twins[:4]


def test_a_partial_wake_is_found_only_for_a_target_it_covers(filled):
    store, _ = filled
    (found,) = store.nearest(Wake.from_vector(only(wake(105).vector, AXIAL)), 1)
    assert found.distance == 0
    assert found.id not in [each.id for each in store.nearest(wake(105), 1000)]
    assert store.nearest(wake(105), 3, among=[found.id]) == []


def test_nothing_to_search_gives_no_neighbours(filled, home):
    assert Store(home).nearest(wake(1), 3) == filled[0].nearest(wake(1), 3, among=[]) == []
    with pytest.raises(InputError, match="at least one"):
        filled[0].nearest(wake(1), 0)
    with pytest.raises(InputError, match="no entry"):
        filled[0].nearest(wake(1), 1, among=["nothing"])


def test_distance_is_plain_euclidean(store):
    shifted = Wake(wake(1).velocity + np.full(SHAPE, 0.001))
    assert store.nearest(shifted, 1)[0].distance == pytest.approx(0.001 * np.sqrt(SIZE))


def test_the_index_follows_the_store_as_it_grows(store, home):
    wakes = {entry(number).id: wake(number).vector for number in range(3)}
    for number in range(9, 4, -1):
        store.nearest(wake(0), 1)
        Store(home).add([entry(number)])
        wakes[entry(number).id] = wake(number).vector
        assert_same(store.nearest(wake(number), 2), brute_force(wakes, wake(number).vector, 2))


def flipped(data):
    return data[:-1000] + bytes(byte ^ 0x40 for byte in data[-1000:-700]) + data[-700:]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:5000], flipped])
def test_a_damaged_index_is_rebuilt_and_a_sound_one_is_kept(filled, damage):
    store, wakes = filled
    store.nearest(wake(0), 1)
    file = store.home / "index.npz"
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert_same(Store(store.home).nearest(wake(50), 5), brute_force(wakes, wake(50).vector, 5))
    assert file.read_bytes() != damaged
    written = file.stat().st_mtime_ns
    Store(store.home).nearest(wake(50), 5)
    assert file.stat().st_mtime_ns == written


def test_many_wakes_decode_together_as_they_do_singly():
    rough = np.random.default_rng(0).uniform(-9, 9, SIZE).round(5)
    vectors = [wake(1).vector.round(5), wake(2).vector, rough, only(wake(3).vector, AXIAL)]
    vectors.append((wake(4).vector / 9).round(5))
    encoded = [encode_wake(Wake.from_vector(vector)) for vector in vectors]
    np.testing.assert_array_equal(decode_wakes(encoded), vectors)
    np.testing.assert_array_equal(decode_wakes(encoded[1:4]), vectors[1:4])
