"""Keeps a release's workspace as a test fixture: `python -m tests.releases.make_fixture COMMIT`.

The workspace is written by the code of that commit, with its catalogue cut down to a few hulls.
`test_releases.py` opens every fixture in this folder with today's code. Never replace one.
"""

import io
import json
import os
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

import duckdb

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# Where the fixture claims to have been written, so it is also a workspace that has been moved.
FORMER_FOLDER = "/former"
SHIPPED_HULLS = 6


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, capture_output=True).stdout


def cut_catalogue(folder):
    first = folder / "tanker.0001.parquet"
    with duckdb.connect() as connection:
        query = "CREATE TABLE kept AS FROM read_parquet(?) WHERE cause IS NULL ORDER BY id LIMIT ?"
        connection.execute(query, [str(first), SHIPPED_HULLS])
        for file in folder.glob("*.parquet"):
            if file.name != "tanker.family.parquet":
                file.unlink()
        connection.table("kept").to_parquet(str(first))


def forget_paths(database, scratch):
    """MLflow records absolute paths."""
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        columns = connection.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c "
            "WHERE t.type = 'table'"
        ).fetchall()
        for table, column in columns:
            change = f'UPDATE "{table}" SET "{column}" = replace("{column}", ?1, ?2)'
            connection.execute(f'{change} WHERE instr("{column}", ?1)', [scratch, FORMER_FOLDER])
        connection.execute("VACUUM")


def refuse_paths(folder, scratch):
    local = [f"{each}/".encode() for each in (scratch, ROOT, sys.prefix, Path.home())]
    for file in filter(Path.is_file, folder.rglob("*")):
        data = file.read_bytes()
        if found := [path for path in local if path in data]:
            sys.exit(f"{file.relative_to(folder)} holds the local path {found[0].decode()}.")


def anonymous(member):
    member.uid = member.gid = member.mtime = 0
    member.uname = member.gname = ""
    return member


def main(commit):
    commit = git("rev-parse", "--short=7", commit).decode().strip()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        code, kept = scratch / "code", scratch / "kept"
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit))) as archive:
            archive.extractall(code, filter="data")
        cut_catalogue(code / "wakedb" / "catalogue" / "data")

        environment = {key: value for key, value in os.environ.items() if "MLFLOW" not in key}
        environment |= {"PYTHONPATH": str(code), "WAKEDB_HOME": str(kept / "home")}
        fill = [sys.executable, "-P", HERE / "fill_workspace.py", code, kept / "expected.json"]
        subprocess.run(fill, cwd=scratch, env=environment, check=True)
        forget_paths(kept / "home" / "mlflow" / "mlflow.db", str(scratch))
        (kept / "home" / "index.npz").unlink()  # Large, and rebuilt when missing.
        refuse_paths(kept, scratch)

        expected = json.loads((kept / "expected.json").read_text())
        if empty := [name for name, table in expected["tables"].items() if not table["rows"]]:
            sys.exit(f"No rows in {', '.join(empty)}: have fill_workspace.py put some there.")
        fixture = HERE / f"{expected['version']}-{commit}.tar.xz"
        with tarfile.open(fixture, "x:xz", preset=7) as archive:
            for path in sorted(kept.iterdir()):
                archive.add(path, path.name, filter=anonymous)
    rows = ", ".join(f"{name} {len(each['rows'])}" for name, each in expected["tables"].items())
    print(f"Wrote {fixture.name}, {fixture.stat().st_size / 1e3:.0f} kB. Rows: {rows}.")


if __name__ == "__main__":
    main(*sys.argv[1:2] or ["HEAD"])
