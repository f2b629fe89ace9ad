from flows.cli.options import Out, Study, WorkspaceFolder


def evaluate(study: Study, /, *, out: Out = None, workspace: WorkspaceFolder = None) -> None:
    """Find the best profile for the baseline as it is, and its cost.

    Example: `hao evaluate study.toml --out results`
    """
    from flows.cli.progress import ProgressBar
    from flows.cli.solving.preflight import preflight
    from flows.cli.summary import print_summary
    from hao_core.errors import InputError
    from hao_core.optimization import price_baseline
    from hao_core.problem import Problem
    from hao_core.search.runner import InProcess
    from hao_core.search.session import Session
    from warehouse.common.restating import restating
    from warehouse.ingest.storing import ingest
    from warehouse.runs.publishing import publish
    from warehouse.store.runs import EVALUATE, Run
    from warehouse.store.workspace import Workspace

    with ProgressBar() as bar:
        inputs, workspace, out = preflight(study, workspace, out, bar)
        if not isinstance(inputs.problem, Problem):
            raise InputError(f"{study}: has [route] and so no baseline to cost. `hao run` finds its roads.")
        store = Workspace.open(workspace)
        source = ingest(store, inputs)
        bar.show("Costing the baseline")
        with restating(inputs.frame):
            result = price_baseline(Session(inputs.problem, InProcess(inputs.problem)), inputs.drawn_profile)
        run = Run(source=source, method=EVALUATE, result=result)
        files = publish(store, run, out).files
    print_summary(run, files)
