from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Out, WorkspaceFolder

RunId = Annotated[str | None, Parameter(help="The run's id, as its report gives it. Default: the latest.")]


def report(run: RunId = None, /, *, out: Out = None, workspace: WorkspaceFolder = None) -> None:
    """Write a stored run's report and exports again, without solving.

    Example: `hao report --out results`
    """
    from flows.cli.summary import print_summary
    from flows.folders import results_folder
    from warehouse.files.atomic import check_writable
    from warehouse.runs.outputs import write_outputs
    from warehouse.runs.stored_run import stored_run
    from warehouse.store.workspace import default_workspace

    store, found = stored_run(workspace or default_workspace(), run)
    out = out or results_folder(store.root, found.source.study, found.source.variant)
    check_writable(out)
    files = write_outputs(store, found.id, out)
    print_summary(found, files)
