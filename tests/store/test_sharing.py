"""Real processes and threads on one workspace, and real kills."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pipelines.exporting import export_entries
from tests.store.samples import assert_same_entry, contents, entry, failure, family, start, wake
from wakedb.catalogue import write_shard
from wakedb.errors import WakedbError
from wakedb.store import Store, _database
from wakedb.store._database import Database


def test_processes_that_start_at_once_load_the_catalogue_once_and_lose_nothing(home, shipped):
    write_shard(shipped, family(), [entry(100), entry(101)])
    code = """
        print("ready", flush=True), input()
        store = Store(load_catalogue=False)
        store.load_shards(sys.argv[1])
        for number in range(int(sys.argv[2]), 9, 3):
            assert store.add([entry(number)]) == [entry(number).id]
            assert entry(number).id in store.ids()
        print(len(store.add([entry(50)], skip_duplicates=True)))
    """
    children = [start(code, shipped, first) for first in range(3)]
    for child in children:
        child.stdout.readline()
    for child in children:
        print(file=child.stdin, flush=True)
    assert sorted(child.communicate()[0].strip() for child in children) == ["0", "0", "1"]
    assert Store(home).ids() == [entry(number).id for number in (*range(9), 50, 100, 101)]


def test_threads_add_and_search_side_by_side(store, home):
    def work(number):
        mine = store if number % 2 else Store(home)
        mine.add([entry(number)])
        return mine.nearest(wake(number), 1)[0].id

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(3, 9))) == [entry(n).id for n in range(3, 9)]


def test_a_warm_store_answers_beside_a_writer_and_then_sees_its_work(store, home, monkeypatch):
    store.hulls([store.nearest(wake(1), 1)[0].id])
    child = start("""
        store = Store(load_catalogue=False)
        with store.writing():
            print("locked", flush=True), input()
        store.add([entry(5)])
    """)
    child.stdout.readline()
    assert len(store.hulls([each.id for each in store.nearest(wake(5), 9)])) == 3
    monkeypatch.setattr(_database, "PATIENCE_S", 0.05)
    with pytest.raises(WakedbError, match="Another program"):
        Store(home)
    child.communicate("\n")
    assert store.nearest(wake(5), 1)[0].id == "wigley-0005"


def test_a_write_under_way_is_not_waited_for_and_a_killed_one_is_not_missed(store, monkeypatch):
    store.hulls(store.ids())
    child = start("""
        with Store(load_catalogue=False).writing() as connection:
            connection.execute("DELETE FROM entries WHERE id = 'wigley-0001'").commit()
            print("committed", flush=True), input()
    """)
    with child:
        child.stdout.readline()
        monkeypatch.setattr(_database, "PATIENCE_S", 0.05)
        assert len(store.hulls(store.ids())) == 3
        child.kill()
    assert store.ids() == ["wigley-0000", "wigley-0002"]


def test_a_write_that_touches_no_entry_is_not_even_looked_at(store, home, monkeypatch):
    table = store.table()
    Store(home).record_failure(failure(7))
    monkeypatch.setattr(_database, "PATIENCE_S", 0.05)
    code = """
        with Store(load_catalogue=False).writing():
            print("locked", flush=True), input()
    """
    with start(code) as child:
        child.stdout.readline()
        assert store.table() is table
        child.communicate("\n")
    assert store.table() is table


def test_a_store_that_follows_changes_agrees_with_a_new_one(store, home):
    def run(statement):
        with Store(home).writing() as connection:
            connection.execute(statement)

    changes = [
        lambda: Store(home).add([entry(9, id="a"), entry(8, "new")], families=[family("new")]),
        lambda: run("UPDATE entries SET name = 'renamed', ct = NULL WHERE id = 'wigley-0001'"),
        lambda: run("DELETE FROM entries WHERE id = 'wigley-0000'"),
        lambda: run("DELETE FROM entries"),
        lambda: Store(home).add([entry(4)]),
    ]
    for change in changes:
        held = store.pinned()
        before = held.entries(), held.nearest(wake(8), 9)
        change()
        fresh = Store(home)
        assert (store.revision, store.ids()) == (fresh.revision, fresh.ids())
        assert store.table().name.tolist() == fresh.table().name.tolist()
        assert store.nearest(wake(8), 9) == fresh.nearest(wake(8), 9)
        for got, wanted in zip(store.entries(), fresh.entries(), strict=True):
            assert_same_entry(got, wanted)
        assert (len(held.entries()), held.nearest(wake(8), 9)) == (len(before[0]), before[1])
        assert store.catalogue_revision == held.catalogue_revision


def test_add_killed_with_its_rows_inserted_leaves_the_store_as_it_was(store, home, tmp_path, cli):
    other = Store(tmp_path / "other")
    other.add([entry(5, "new"), entry(6, "new")], families=[family("new")])
    export_entries(other, other.ids(), tmp_path / "out")
    before = contents(home)
    code = """
        import os, signal
        from pipelines.cli.main import main
        from wakedb.store import _shards

        def watch(frame, event, result):
            if event == "return" and frame.f_code.co_name == "insert_entries" and result:
                os.kill(os.getpid(), signal.SIGKILL)

        _shards.SHIPPED = Path(sys.argv[1])
        import pipelines.cli.add
        sys.setprofile(watch)
        main(["add", sys.argv[1]])
    """
    with start(code, tmp_path / "out") as child:
        assert child.wait() == -signal.SIGKILL
    assert contents(home) == before
    assert cli("add", tmp_path / "out", "--json").json["added"] == 2


@pytest.mark.parametrize("delay_s", [0, 0.015])
def test_a_kill_during_the_commit_leaves_all_of_a_batch_or_none(store, home, delay_s):
    before = Database(home / "wakedb.duckdb").state()
    code = "Store(load_catalogue=False).add([entry(n) for n in range(3, 13)]), input()"
    with start(code) as child:
        # The files first change with the commit, which the checkpoint then follows.
        while Database(home / "wakedb.duckdb").state() == before and child.poll() is None:
            time.sleep(0.002)
        time.sleep(delay_s)
        child.kill()
        assert child.wait() == -signal.SIGKILL
    assert len(store.ids()) in (3, 13)
    for number, found in enumerate(store.entries()):
        assert_same_entry(found, entry(number))
    assert store.add([entry(20)]) == ["wigley-0020"]
