from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, validators

from flows.cli.options import WorkspaceFolder
from flows.cli.sql import warn
from hao_core.errors import InputError

if TYPE_CHECKING:
    from warehouse.store.workspace import Workspace

_LISTING = """
select run, trim(study || ' ' || variant) as study, method, seed::text as seed,
    format('{:,.0f}', baseline_cost) as baseline, format('{:,.0f}', optimized_cost) as optimized,
    format('{:.1f}%', 100 * saving) as saving, format('{:,}', solves) as solves,
    case when interrupted then 'interrupted'
        when len(changes) > 0 then array_to_string(changes, '; ')
        when same_as is not null then 'same design' end as remark,
    count(*) over () as total
from runs where $study is null or runs.study = $study order by run desc limit $last
"""


def _list(store: "Workspace", study: str | None, last: int) -> None:
    from flows.cli.tables import print_table
    from warehouse.store.views import connect

    with connect(store, warn, ["runs"]) as connection:
        listing = connection.execute(_LISTING, {"study": study, "last": last})
        headings, rows = [column[0] for column in listing.description], listing.fetchall()
    if not rows:
        print(f"There are no runs{'' if study is None else f' of {study!r}'} in {store.root}.")
        return
    print_table([[cell or "" for cell in row[:-1]] for row in [headings, *reversed(rows)]])
    if rows[0][-1] > last:
        print(f"These are the last {last} of {rows[0][-1]:,} runs; --last shows more.")


def _find(store: "Workspace", part: str) -> str:
    matches = [run for run in store.keys("runs") if part in run]
    if len(matches) != 1:
        raise InputError(f'{store.root}: {len(matches)} runs match "{part}". Give one id from `hao runs`.')
    return matches[0]


def _show(store: "Workspace", parts: tuple[str, ...]) -> None:
    from flows.cli.tables import print_table, printable
    from flows.summary import bills_table, cost_table, remarks
    from warehouse.common.units import Units
    from warehouse.runs.changes import change_between
    from warehouse.store.runs import load_run

    first, *others = chosen = [load_run(store, _find(store, part)) for part in parts]
    if others:
        bills = {run.id: bill for run in chosen if (bill := run.result.optimized or run.result.baseline)}
        print_table(bills_table(bills, Units.of(first.source.frame), saving=len(bills) == 2), total=-2)
        lines = [" ".join(change_between(store, first, run).sentences) for run in others]
        lines = [f"{run.id}: {line}" for run, line in zip(others, lines, strict=True)]
    else:
        print_table(cost_table(first), f"{first.source.study} {first.source.variant}".strip(), total=-2)
        lines = [*remarks(first), f"Run {first.id}: hao {first.version}, {first.method}, seed {first.seed}."]
        lines += [f"{file.role}: {file.path}, SHA-256 {file.sha256}" for file in first.source.inputs]
    print(printable("\n".join(lines)))


def runs(
    *ids: Annotated[str, Parameter(help="One run to show, or several to compare. Part of an id will do.")],
    workspace: WorkspaceFolder = None,
    study: Annotated[str | None, Parameter(help="List only the runs of the study with this name.")] = None,
    last: Annotated[
        int, Parameter(help="How many to list.", validator=validators.Number(gte=1, lt=2**31))
    ] = 30,
) -> None:
    """List past runs, show one, or compare several.

    Example: `hao runs`, and then `hao runs 7889e64b 1024c0de`
    """
    from warehouse.store.workspace import Workspace

    store = Workspace.existing(workspace)
    if ids:
        _show(store, ids)
    else:
        _list(store, study, last)
