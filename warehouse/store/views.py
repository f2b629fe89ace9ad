"""DuckDB over the store. The views live in memory, so a session holds no lock and blocks no run."""

import glob
import warnings
from collections.abc import Callable, Iterable

import duckdb

from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import DamagedFileError, Workspace

VIEWS = ("surveys", "problems", "stations", "runs", "evaluations", "designs", "haul", "structures")


def _whole_files(workspace: Workspace, table: str, on_damage: Callable[[str], None]) -> list[str]:
    """The undamaged files. DuckDB verifies no checksums, and one bad file would fail the view."""
    keys = workspace.keys(table)
    if table in ("designs", "haul", "structures"):  # a killed run may have got no further than these
        keys = sorted(set(keys) & set(workspace.keys("runs")))
    files = []
    for key in keys:
        try:
            workspace.read(table, key, SCHEMAS[table].names)
        except DamagedFileError as error:
            on_damage(str(error))
        else:
            files.append(glob.escape(str(workspace.path(table, key))))
    return files


def connect(
    workspace: Workspace, on_damage: Callable[[str], None] = warnings.warn, views: Iterable[str] = VIEWS
) -> duckdb.DuckDBPyConnection:
    """The views hold the files that are there now. `on_damage` hears of each one that is left out."""
    connection = duckdb.connect(
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    )
    for table in views:
        if files := _whole_files(workspace, table, on_damage):
            rows = connection.read_parquet(files, hive_partitioning=False, union_by_name=True)
        else:
            rows = connection.from_arrow(SCHEMAS[table].empty_table())
        rows.create_view(f"_{table}" if table == "evaluations" else table)
        if table == "evaluations":  # two runs at once can both log a job
            connection.sql("create view evaluations as select distinct on (job, step) * from _evaluations")
    return connection
