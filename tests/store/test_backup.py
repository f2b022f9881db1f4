import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.store.samples import contents, entry, start, wake
from wakedb.store import Store, _archive, _mirror, _swapping
from wakedb.store.backup import back_up, restore

KEPT = {"jobs/1/in/船 =1+1.csv": b"a,b", "jobs/lock": b"", "not.db": b"no database at all" * 99}
LEFT = {"cases/mesh.npz": b"large", "surrogates/draft.tmp": b"half"}


def tree(folder):
    files = filter(lambda path: path.is_file(), folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def archive(three_entries, tmp_path_factory):
    return back_up(tmp_path_factory.mktemp("backup"), home=three_entries).archive


def test_any_table_and_any_file_come_back_but_not_what_is_rebuilt(store, home, tmp_path, cli):
    with store.writing() as connection:
        connection.execute("CREATE TABLE theirs AS SELECT 42 AS answer")
    store.nearest(wake(0), 1)
    for name, data in (KEPT | LEFT).items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_bytes(data)
    (home / "jobs" / "circle").symlink_to(home)
    before = (home / "wakedb.duckdb").read_bytes()

    made = cli("backup", tmp_path / "new" / "b.zip", "--json").json
    there = tmp_path / "other place" / "home"
    done = cli("restore", made["archive"], "--home", there, "--json").json

    assert tree(there) == KEPT | {"wakedb.duckdb": before}
    assert contents(there) == contents(home)
    assert (made["entries"], made["own_entries"], made["files"]) == (3, 3, 4)
    assert done == made | {"workspace": str(there)}
    assert [path.name for path in (*there.parent.iterdir(), *tmp_path.glob("new/*"))] == [
        "home",
        "b.zip",
    ]


def test_a_backup_beside_a_writer_is_of_one_instant(store, home, tmp_path):
    """The writer counts in DuckDB, then in SQLite, then in a file."""
    code = """
        import sqlite3, time
        store = Store(load_catalogue=False)
        side = sqlite3.connect(store.home / "side.db")
        side.execute("PRAGMA journal_mode = WAL").execute("CREATE TABLE counts (n)")
        for number in range(1, 999):
            store.record_failure(failure(100 + number))
            side.execute("INSERT INTO counts VALUES (1)"), side.commit()
            (store.home / "count.tmp").write_text(str(number))
            (store.home / "count.tmp").replace(store.home / "count")
            print(number, flush=True), time.sleep(0.05)
    """
    with start(code) as child:
        try:
            made = [
                (int(child.stdout.readline()), back_up(tmp_path / f"{n}.zip")) for n in range(3)
            ]
        finally:
            child.kill()
    for committed, backup in made:
        there = restore(backup.archive, home=backup.archive.with_suffix("")).workspace
        with closing(sqlite3.connect(there / "side.db")) as side:
            (second,) = side.execute("SELECT count(*) FROM counts").fetchone()
        first, third = len(Store(there).failures()), int((there / "count").read_text())
        assert third + 1 >= first >= second >= third >= committed
        assert not backup.warnings


def test_a_commit_that_only_a_killed_writers_log_holds_is_backed_up(store, home, tmp_path):
    code = """
        with Store(load_catalogue=False).writing() as connection:
            connection.execute("UPDATE entries SET name = 'logged'").commit()
            print(flush=True), input()
    """
    with start(code) as child:
        child.stdout.readline()
        child.kill()
    assert (home / "wakedb.duckdb.wal").stat().st_size
    restore(back_up(tmp_path).archive, home=tmp_path / "there")
    assert set(Store(tmp_path / "there").table().name) == {"logged"}


def test_a_file_that_never_rests_is_named(store, home, tmp_path, monkeypatch):
    monkeypatch.setattr(_mirror, "_SETTLING_S", 0)
    monkeypatch.setattr(_mirror, "_TICK_S", 1e6)
    (home / "log.txt").write_text("just written")
    assert "log.txt kept changing" in back_up(tmp_path).warnings[0]


@pytest.mark.parametrize("in_one_step", [True, False])
def test_a_workspace_is_replaced_only_on_request_and_then_kept(
    store, home, archive, cli, monkeypatch, in_one_step
):
    if not in_one_step:
        monkeypatch.setattr(_swapping, "_exchanged", lambda *_: False)
    store.add([entry(5)])
    assert len(store.ids()) == 4
    before = tree(home)
    refused = cli("restore", archive)
    assert (refused.code, "--replace" in refused.err, tree(home)) == (2, True, before)
    assert "home.before-restore-1" in cli("restore", archive, "--replace").out
    assert len(store.ids()) == 3
    (home / "wakedb.duckdb").write_bytes(b"damaged")
    assert restore(archive, replace=True).set_aside.name == "home.before-restore-2"
    assert tree(home.with_name("home.before-restore-1")) == before
    assert len(store.ids()) == 3


def test_a_workspace_in_use_and_a_folder_of_other_things_are_not_replaced(
    store, home, archive, cli
):
    (home / "jobs").mkdir()
    with closing(sqlite3.connect(home / "jobs" / "lock")) as service:
        service.execute("BEGIN EXCLUSIVE")
        assert "Stop it" in cli("restore", archive, "--replace").err
    assert "neither empty" in cli("restore", archive, "--replace", "--home", home / "jobs").err
    assert [path.name for path in home.parent.iterdir()] == ["home"]


def test_a_backup_overwrites_nothing_and_needs_a_workspace(store, home, archive, tmp_path, cli):
    before = archive.read_bytes()
    for arguments, message in [
        ([archive], "exists already"),
        ([home / "inside.zip"], "inside the workspace"),
        ([tmp_path / "b.zip", "--home", tmp_path / "none"], "no workspace"),
    ]:
        run = cli("backup", *arguments)
        assert (run.code, message in run.err) == (2, True)
    assert archive.read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


def repacked(members, **changes):
    def write(good, path):
        with zipfile.ZipFile(good) as source, zipfile.ZipFile(path, "w") as target:
            files = {"wakedb.duckdb": source.read("wakedb.duckdb")} | members
            listed = {"files": {name: len(data) for name, data in files.items()}}
            manifest = json.loads(source.read(_archive.MANIFEST)) | listed | changes
            for name, data in ({_archive.MANIFEST: json.dumps(manifest)} | files).items():
                target.writestr(name, data)

    return write


def edited(change):
    return lambda good, path: path.write_bytes(change(good.read_bytes()))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda good, path: None, "no file"),
        (edited(lambda data: b""), "cut short"),
        (edited(lambda data: data[:-50]), "cut short"),
        (edited(lambda data: data[:9000] + bytes(50 * [7]) + data[9050:]), "damaged"),
        (lambda good, path: zipfile.ZipFile(path, "w").close(), "has no wakedb-backup.json"),
        (repacked({_archive.MANIFEST: b"[1]"}), "cannot be read"),
        (repacked({}, format=2), "newer wakedb"),
        (repacked({}, schema=999), "newer wakedb"),
        (repacked({}, files={"wakedb.duckdb": 1}), "not those that it lists"),
        (repacked({"../../escaped": b"x"}), "outside the workspace"),
        (repacked({"a": b"x", "a/b": b"x"}), "damaged"),
        (repacked({"wakedb.duckdb": b"x" * 20_000}), "cannot open its database"),
    ],
)
def test_a_bad_archive_changes_nothing(store, home, archive, tmp_path, cli, spoil, message):
    spoil(archive, tmp_path / "bad.zip")
    before = tree(tmp_path), sorted(tmp_path.iterdir())
    run = cli("restore", tmp_path / "bad.zip", "--replace")
    assert (run.code, message in run.err, "bad.zip" in run.err) == (2, True, True), run.err
    assert (tree(tmp_path), sorted(tmp_path.iterdir())) == before


def test_an_archive_that_unpacks_too_large_is_refused(home, archive, cli, monkeypatch):
    monkeypatch.setattr(_archive, "MOST_BYTES", 2 * archive.stat().st_size)
    assert "A backup may hold" in cli("restore", archive).err
    assert not home.exists()
