import csv
import sys
from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import WorkspaceFolder
from hao_core.errors import InputError


def warn(message: str) -> None:
    print(f"hao: left out {message}", file=sys.stderr)


def sql(
    query: Annotated[str, Parameter(help="DuckDB SQL. docs/warehouse.md lists the tables.")],
    /,
    *,
    workspace: WorkspaceFolder = None,
    as_csv: Annotated[bool, Parameter(name="--csv", help="Print CSV, not a table.", negative=())] = False,
) -> None:
    """Query the workspace: surveys, problems, stations, runs, evaluations, designs and haul.

    Example: `hao sql "select study, min(optimized_cost) from runs group by study"`
    """
    import duckdb

    from flows.cli.tables import print_table
    from warehouse.common.safe_text import cell_text
    from warehouse.store.views import VIEWS, connect
    from warehouse.store.workspace import Workspace

    # Each view's files are verified first, which is wasted on those that the query does not name.
    views = [view for view in VIEWS if view in query.lower()] or VIEWS
    with connect(Workspace.existing(workspace), warn, views) as connection:
        try:
            relation = connection.sql(query)
            if relation is None:
                return
            headings, rows = relation.columns, relation.fetchall()
        except duckdb.Error as error:
            raise InputError(f"{error}\nThe tables are {', '.join(VIEWS)}.") from error
    if as_csv:
        cells = ([cell_text(c) if isinstance(c, str) else c for c in row] for row in [headings, *rows])
        csv.writer(sys.stdout, lineterminator="\n").writerows(cells)
    else:
        print_table([headings, *(["" if cell is None else str(cell) for cell in row] for row in rows)])
