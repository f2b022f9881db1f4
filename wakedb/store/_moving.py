"""MLflow records absolute paths, which must follow a workspace that is moved or restored."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

_FORMER_PLACE = """
    SELECT artifact_location FROM experiments
    WHERE name = 'wakedb' AND artifact_location LIKE 'file:%/mlflow/artifacts'"""
_COLUMNS = """
    SELECT t.name, c.name FROM sqlite_master AS t, pragma_table_info(t.name) AS c
    WHERE t.type = 'table'
        AND c.name IN ('artifact_location', 'artifact_uri', 'source', 'storage_location')"""


def point_mlflow_at(home: Path) -> None:
    """Does nothing where the store is busy, damaged or read-only: only training needs it."""
    path, here = home / "mlflow" / "mlflow.db", (home / "mlflow" / "artifacts").as_uri()
    if not path.exists():
        return
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as connection, connection:
        (former,) = connection.execute(_FORMER_PLACE).fetchone() or (here,)
        if former == here:
            return
        for table, column in connection.execute(_COLUMNS).fetchall():
            connection.execute(
                f'UPDATE "{table}" SET {column} = :here || substr({column}, length(:former) + 1) '
                f"WHERE instr({column} || '/', :former || '/') = 1",
                {"here": here, "former": former},
            )
