from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Out, WorkspaceFolder

RunId = Annotated[str | None, Parameter(help="The run's id, as its report gives it. Default: the latest.")]
Option = Annotated[int, Parameter(help="The road to export: 1 is the cheapest, and 2 the first alternative.")]


def report(
    run: RunId = None, /, *, out: Out = None, workspace: WorkspaceFolder = None, option: Option = 1
) -> None:
    """Write a stored run's report and exports again, without solving.

    Example: `hao report --out results`
    """
    from flows.cli.summary import print_summary
    from flows.folders import results_folder
    from warehouse.files.atomic import check_writable
    from warehouse.runs.outputs import with_option, write_outputs
    from warehouse.runs.stored_run import stored_run
    from warehouse.store.workspace import default_workspace

    store, found = stored_run(workspace or default_workspace(), run)
    found, usual = (
        with_option(found, option),
        results_folder(store.root, found.source.study, found.source.variant),
    )
    out = out or (usual if option == 1 else usual.with_name(f"{usual.name}-option-{option}"))
    check_writable(out)
    files = write_outputs(store, found.id, out, option)
    print_summary(found, files)
