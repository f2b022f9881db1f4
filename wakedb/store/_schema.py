"""The tables, as a list of migrations. To change them, append one; never edit a released one."""

from pathlib import Path

from wakedb.errors import WakedbError
from wakedb.store._database import Connection

# The blobs are compressed already, and trying again is most of the cost of loading them.
_FIRST = """
CREATE TABLE parents (key VARCHAR PRIMARY KEY, hull BLOB NOT NULL USING COMPRESSION uncompressed);
CREATE TABLE families (
    name VARCHAR PRIMARY KEY, ship_type VARCHAR NOT NULL, parent VARCHAR NOT NULL,
    diameter DOUBLE NOT NULL, shaft_height DOUBLE NOT NULL, propeller_x DOUBLE NOT NULL,
    reynolds DOUBLE NOT NULL, speed_kn DOUBLE
);
CREATE TABLE entries (
    id VARCHAR PRIMARY KEY, family VARCHAR NOT NULL, name VARCHAR NOT NULL,
    source VARCHAR NOT NULL, reynolds DOUBLE NOT NULL,
    lpp DOUBLE NOT NULL, beam DOUBLE NOT NULL, draught DOUBLE NOT NULL,
    volume DOUBLE NOT NULL, block_coefficient DOUBLE NOT NULL,
    diameter DOUBLE NOT NULL, shaft_height DOUBLE NOT NULL, propeller_x DOUBLE NOT NULL,
    mean_axial DOUBLE, ct DOUBLE, form_factor DOUBLE, one_minus_t DOUBLE, one_minus_wt DOUBLE,
    details VARCHAR NOT NULL, parameters VARCHAR NOT NULL,
    content VARCHAR NOT NULL, given INTEGER NOT NULL,
    inner_sum DOUBLE NOT NULL, outer_sum DOUBLE NOT NULL,
    parent VARCHAR NOT NULL,
    hull BLOB NOT NULL USING COMPRESSION uncompressed,
    wake BLOB NOT NULL USING COMPRESSION uncompressed,
    shard VARCHAR
);
CREATE TABLE failures (
    id VARCHAR NOT NULL, family VARCHAR NOT NULL, cause VARCHAR NOT NULL,
    message VARCHAR NOT NULL, parameters VARCHAR NOT NULL, PRIMARY KEY (family, id)
);
CREATE TABLE shards (name VARCHAR PRIMARY KEY);
CREATE TABLE wake_scores (
    id VARCHAR, duct_radius DOUBLE, sector_start_deg DOUBLE, sector_end_deg DOUBLE,
    propeller_radius DOUBLE,
    inflow_mean_deg DOUBLE, inflow_range_deg DOUBLE, inflow_variance_deg2 DOUBLE,
    axial_range DOUBLE, axial_harmonics DOUBLE[],
    PRIMARY KEY (id, duct_radius, sector_start_deg, sector_end_deg, propeller_radius)
);
"""

_CORRELATION_PAIRS = """
CREATE TABLE correlation_pairs (
    reference VARCHAR, mesh VARCHAR, hull VARCHAR,
    family VARCHAR NOT NULL, reynolds_ratio DOUBLE, source VARCHAR NOT NULL,
    computed_form_factor DOUBLE, reference_form_factor DOUBLE,
    computed_one_minus_t DOUBLE, reference_one_minus_t DOUBLE,
    computed_one_minus_wt DOUBLE, reference_one_minus_wt DOUBLE,
    PRIMARY KEY (reference, mesh, hull)
);
"""

_DUCT_SAVINGS = """
CREATE TABLE duct_savings (
    id VARCHAR, diameter_ratio DOUBLE, model VARCHAR NOT NULL, content VARCHAR NOT NULL,
    saving DOUBLE, opening_angle_deg DOUBLE,
    PRIMARY KEY (id, diameter_ratio)
);
"""

MIGRATIONS: tuple[str, ...] = (_FIRST, _CORRELATION_PAIRS, _DUCT_SAVINGS)


def pending_migrations(connection: Connection, path: Path) -> range:
    """The versions this workspace has yet to reach. A newer workspace is refused."""
    tables = connection.execute(
        "SELECT table_name FROM duckdb_tables() WHERE database_name = current_database()"
    ).fetchall()
    version = 0
    if ("migrations",) in tables:
        version = connection.execute("SELECT max(version) FROM migrations").fetchall()[0][0]
    elif tables:
        raise WakedbError(f"{path} is not a wakedb database. Choose another folder with --home.")
    if version > len(MIGRATIONS):
        raise WakedbError(
            f"{path} has schema version {version}, and this wakedb knows up to "
            f"{len(MIGRATIONS)}. Upgrade wakedb, or choose another workspace with --home."
        )
    return range(version + 1, len(MIGRATIONS) + 1)


def migrate(connection: Connection, path: Path) -> None:
    """Runs inside the caller's transaction, so a failed upgrade leaves the old version."""
    for version in pending_migrations(connection, path):
        connection.execute("CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)")
        connection.execute(MIGRATIONS[version - 1])
        connection.execute("INSERT INTO migrations VALUES (?)", [version])
