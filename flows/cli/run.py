import logging
import os
import warnings

from flows.cli.options import Method, Out, Seed, Study, TimeLimit, Workers, WorkspaceFolder


def _silence_prefect() -> None:
    """Its logs repeat our own errors with tracebacks. PREFECT_LOGGING_LEVEL restores them."""
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        logging.disable(logging.CRITICAL)
        warnings.filterwarnings("ignore", module="prefect")


def run(
    study: Study,
    /,
    *,
    out: Out = None,
    workspace: WorkspaceFolder = None,
    seed: Seed = 0,
    workers: Workers = None,
    method: Method = "multistart",
    time_limit: TimeLimit = None,
) -> None:
    """Search the corridor for a cheaper road.

    Example: `hao run study.toml --out results`
    """
    from flows.caller import CALLER, Caller
    from flows.cli.preflight import preflight
    from flows.cli.progress import ProgressBar
    from flows.cli.summary import print_summary
    from hao_core.optimization import check_method

    check_method(method)
    with ProgressBar() as bar:
        inputs, workspace, out = preflight(study, workspace, out, bar)
        bar.show("Starting Prefect")
        _silence_prefect()
        from flows.design import design_flow
        from flows.server import prefect_api

        token = CALLER.set(Caller(inputs, bar.show_search))
        try:
            with prefect_api():
                published = design_flow(study.resolve(), out, workspace, seed, workers, method, time_limit)
        finally:
            CALLER.reset(token)
    print_summary(published.run, published.files)
