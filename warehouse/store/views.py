"""DuckDB over the store. The views live in memory, so a session holds no lock and blocks no run."""

import duckdb

from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Workspace

VIEWS = ("problems", "stations", "runs", "evaluations", "designs", "haul")


def connect(workspace: Workspace) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    )
    for table in VIEWS:
        files = sorted(map(str, (workspace.root / table).glob("*.parquet")))
        rows = (
            connection.read_parquet(files) if files else connection.from_arrow(SCHEMAS[table].empty_table())
        )
        rows.create_view(table)
    return connection
