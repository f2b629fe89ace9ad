from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.cli.options import Dask, Fresh, Method, Out, Seed, Studies, TimeLimit, Workers, WorkspaceFolder

if TYPE_CHECKING:
    from flows.servers.server import Server
    from warehouse.runs.publishing import Published
    from warehouse.store.workspace import Workspace


def run(
    study: Studies,
    /,
    *,
    out: Out = None,
    workspace: WorkspaceFolder = None,
    seed: Seed = 0,
    workers: Workers = None,
    method: Method = "multistart",
    time_limit: TimeLimit = None,
    fresh: Fresh = False,
    dask: Dask = None,
) -> None:
    """Search the corridor for a cheaper road, or find routes between two points.

    Example: `hao run study.toml --out results`
    """
    from flows.cli.solving.shortcut import Shortcut

    options = {"seed": seed, "method": method, "time_limit": time_limit, "fresh": fresh}
    if study.is_dir():
        from flows.cli.solving.study_sets import run_set

        run_set(study, None, out, workspace, workers=workers, dask=dask, **options)
        return
    shortcut = Shortcut(study, options)
    if shortcut.answer(workspace, out):
        return

    from flows.servers.server import server_in_advance

    with server_in_advance() as server:
        published, store = _design(study, out, workspace, workers, dask, server, options)

    from flows.cli.summary import print_summary

    shortcut.remember(store, published.run)
    print_summary(published.run, published.files)


def _design(
    study: Path,
    out: Path | None,
    workspace: Path | None,
    workers: int | None,
    dask: str | None,
    server: "Server | None",
    options: dict[str, Any],
) -> tuple["Published", "Workspace"]:
    from flows.caller import Caller
    from flows.cli.orchestration import orchestrated
    from flows.cli.progress import ProgressBar
    from flows.cli.solving.preflight import preflight
    from hao_core.optimization import check_method
    from warehouse.ingest.storing import ingest
    from warehouse.runs.publishing import publish
    from warehouse.runs.reruns import looked_up
    from warehouse.store.runs import Request
    from warehouse.store.workspace import Workspace

    check_method(options["method"])
    with ProgressBar() as bar:
        inputs, workspace, out = preflight(study, workspace, out, bar)
        store, asked = Workspace.open(workspace), {n: options[n] for n in ("method", "seed", "time_limit")}
        request = Request(source=ingest(store, inputs), **asked)
        if known := looked_up(store, request, options["fresh"]):
            return publish(store, known, out), store
        with orchestrated(bar, Caller(request.source, bar.show_search), workers, dask, server):
            from flows.design import design_flow

            return design_flow(study.resolve(), out, workspace, workers=workers, dask=dask, **options), store
