from flows.cli.options import Dask, Fresh, Method, Out, Seed, Studies, TimeLimit, Workers, WorkspaceFolder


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
    """Search the corridor for a cheaper road.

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

    from flows.caller import Caller
    from flows.cli.orchestration import orchestrated
    from flows.cli.progress import ProgressBar
    from flows.cli.solving.preflight import preflight
    from flows.cli.summary import print_summary
    from hao_core.optimization import check_method
    from warehouse.ingest.storing import ingest
    from warehouse.runs.publishing import publish
    from warehouse.runs.reruns import looked_up
    from warehouse.store.runs import Request
    from warehouse.store.workspace import Workspace

    check_method(method)
    with ProgressBar() as bar:
        inputs, workspace, out = preflight(study, workspace, out, bar)
        store = Workspace.open(workspace)
        request = Request(source=ingest(store, inputs), method=method, seed=seed, time_limit=time_limit)
        if known := looked_up(store, request, fresh):
            published = publish(store, known, out)
        else:
            with orchestrated(bar, Caller(request.source, bar.show_search), workers, dask):
                from flows.design import design_flow

                published = design_flow(
                    study.resolve(), out, workspace, seed, workers, method, time_limit, fresh, dask
                )
    shortcut.remember(store, published.run)
    print_summary(published.run, published.files)
