"""From survey to design."""

from pathlib import Path
from typing import Any

from prefect import flow
from prefect.utilities.annotations import opaque

from flows.artifacts import publish_summary
from flows.folders import results_folder
from flows.ingest import ingest_flow
from flows.searching import Search
from hao_core.optimization import DEFAULT_METHOD, check_method
from tasks.stages import publish_run, reach_folder
from tasks.workers import workers_for
from warehouse.runs.history import History
from warehouse.runs.overwriting import check_spares_inputs
from warehouse.runs.publishing import Published
from warehouse.runs.reruns import explained, looked_up
from warehouse.store.runs import Request
from warehouse.store.workspace import Workspace, default_workspace


@flow(name="hao-design", persist_result=False)
def design_flow(
    study: Path,
    out: Path | None = None,
    workspace: Path | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: str = DEFAULT_METHOD,
    time_limit: float | None = None,
    fresh: bool = False,
    dask: str | None = None,
    overrides: dict[str, Any] | None = None,
) -> Published:
    """Ingest a study, search its corridor unless nothing has changed, and store and write the result."""
    check_method(method)
    workspace = workspace or default_workspace()
    source = ingest_flow(study, workspace, overrides)
    store = Workspace.open(workspace)
    out = out or results_folder(store.root, source.study, source.variant)
    reach_folder(out)
    check_spares_inputs(out, (file.path for file in source.inputs))
    request = Request(source=source, method=method, seed=seed, time_limit=time_limit)
    run = looked_up(store, request, fresh)
    if run is None:
        history = History(store, request)
        with workers_for(workers, dask) as pool:
            run = Search(store, request, pool).run(() if fresh else history.earlier(), out)
        run = explained(store, history, run)
    published: Published = publish_run(store, opaque(run), out)  # type: ignore[call-overload]
    publish_summary(published)
    return published
