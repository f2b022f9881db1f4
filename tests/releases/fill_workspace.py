"""Uses a workspace as a user would, and records what it then holds. `make_fixture.py` runs it.

It runs against the code of any release, so it keeps to public names. The wakes are synthetic.
"""

import hashlib
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

import wakedb
from pipelines.cli.main import COMMANDS
from pipelines.cli.main import main as run_command
from pipelines.predicting import predict
from tests.design import families
from wakedb.catalogue import rounded
from wakedb.entry import Factors, Failure, Provenance
from wakedb.formats.wakes import write_wake
from wakedb.store import Store, entry_id
from wakedb.wake import Wake

FAMILY = "yard"
POINTS = np.random.default_rng(5).uniform(-1, 1, (36, 4))


def row_digests(connection, table, columns):
    names = ", ".join(f'"{column}"' for column in columns)
    rows = connection.execute(f'SELECT {names} FROM "{table}"').fetchall()
    return sorted(hashlib.sha256(repr(row).encode()).hexdigest()[:12] for row in rows)


def described(entry):
    """All of an entry, as JSON keeps it."""
    return {
        "content": entry_id(entry.hull, entry.wake),
        "family": entry.family,
        "name": entry.name,
        "parameters": dict(entry.parameters),
        **{name: asdict(getattr(entry, name)) for name in ("disc", "provenance", "factors")},
    }


def wakedb_command(line):
    try:
        run_command(line.split())
    except SystemExit as stopped:
        assert not stopped.code, f"wakedb {line} failed"


def wake_of(number):
    return Wake(families.wake_at(POINTS[number]).velocity.round(4))


def entry(number, **changes):
    made = families.entry(f"{FAMILY}-{number:02d}", POINTS[number], wake=wake_of(number))
    return replace(made, hull=rounded(families.TANKER, made.hull), **changes)


def add_entries(store):
    tank = Provenance(source="measured", reynolds=7.5e6, details={"notes": "Tank 2, 5-hole probe"})
    factors = Factors(ct=4.1e-3, form_factor=1.31, one_minus_t=0.82, one_minus_wt=0.58)
    axial = Wake(wake_of(33).velocity * [1, np.nan, np.nan])
    entries = [entry(number, parameters={"swell": number / 7}) for number in range(32)]
    entries += [
        entry(32, name="模型 412 <b>", provenance=tank, factors=factors),
        entry(33, name="=1+1", provenance=tank, wake=axial),
    ]
    store.add(entries, families=[families.family(FAMILY, ship_type="bulk carrier")])
    store.record_failure(
        Failure(id="yard-99", family=FAMILY, cause="diverged", message="The residual of p\ngrew.")
    )


def import_entry():
    wakedb_command("export yard-00 --format offsets --out exported")
    (offsets,) = Path("exported").glob("entries/*/offsets.csv")
    offsets.rename("lines.csv")
    write_wake(wake_of(34), Path("survey.csv"))
    parent, disc = families.PARENT, families.TANKER.disc
    wakedb_command(
        f"add lines.csv survey.csv --lpp {parent.lpp} --draught {parent.draught} --name Imported "
        f"--diameter {disc.diameter} --shaft-height {disc.shaft_height} --propeller-x {disc.x} "
        f"--reynolds 5e6 --source imported --family {FAMILY}"
    )


def tank_twin(solved):
    return replace(
        solved,
        id=f"tank-{solved.id}",
        wake=Wake((0.98 * solved.wake.velocity).round(4)),
        provenance=Provenance(source="measured", reynolds=solved.provenance.reynolds),
        factors=Factors(form_factor=0.97 * solved.factors.form_factor),
    )


def use_later_tables(store):
    """What the first release lacked. `make_fixture.py` refuses a workspace with an empty table."""
    if "correlate" in COMMANDS:
        # Pairs from a file would record its path.
        store.add(map(tank_twin, store.entries("tanker")[:3]))
        wakedb_command("correlate fit")
        wakedb_command("target --family tanker --for duct --duct-score saving --out saving")


def record(store):
    tables = {}
    with store.reading() as connection:
        for (table,) in connection.execute("SHOW TABLES").fetchall():
            columns = [row[0] for row in connection.execute(f'DESCRIBE "{table}"').fetchall()]
            tables[table] = {"columns": columns, "rows": row_digests(connection, table, columns)}
    hull = store.entry("yard-32").hull
    predicted = predict(store, hull, family=FAMILY)
    return {
        "version": wakedb.__version__,
        "tables": tables,
        "entries": {each.id: described(each) for each in store.entries()},
        "failures": [asdict(each) for each in store.failures()],
        "champion": predicted.version,
        "predicted_wake_of_yard_32": predicted.prediction.wake.vector.round(7).tolist(),
    }


def main(code, expected):
    assert Path(wakedb.__file__).is_relative_to(code), "another wakedb was imported"
    store = Store()
    add_entries(store)
    import_entry()
    wakedb_command(f"target --family {FAMILY} --for both --out target")
    wakedb_command(f"train --family {FAMILY}")
    wakedb_command(f"design survey.csv --family {FAMILY} --out design")
    use_later_tables(store)
    Path(expected).write_text(json.dumps(record(store)))


if __name__ == "__main__":
    main(*sys.argv[1:])
