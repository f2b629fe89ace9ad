"""Runs a folder of studies or a sweep, and prints its table."""

from pathlib import Path
from typing import Any

from flows.caller import Caller
from flows.cli.orchestration import orchestrated
from flows.cli.progress import ProgressBar
from flows.cli.tables import print_table, printable
from flows.sets.comparison import Comparison, IncompleteSetError
from flows.sets.members import studies_in, variants_of
from hao_core.errors import InfeasibleError, InputError
from hao_core.optimization import check_method
from warehouse.files.atomic import check_writable
from warehouse.store.workspace import default_workspace


def _print(comparison: Comparison) -> None:
    print_table(comparison.rows, comparison.title)
    for remark in comparison.remarks:
        print(printable(remark))
    print(f"Each plan is the best found, not a proven optimum. The table is in {comparison.path}.")
    if comparison.picture.exists():
        print(f"Cost against carbon is drawn in {comparison.picture}.")


def run_set(
    path: Path, vary: dict[str, list[Any]] | None, out: Path | None, workspace: Path | None, **options: Any
) -> None:
    """`path` is a study if `vary` is given, and otherwise a folder. `options` go to the flow."""
    check_method(options["method"])
    if vary is None:
        studies_in(path)
    else:
        variants_of(path, vary)
    out, workspace = out and out.resolve(), (workspace or default_workspace()).resolve()
    for folder in (workspace, out or workspace):
        check_writable(folder)
    try:
        with ProgressBar() as bar:
            caller = Caller(on_study=bar.study)
            with orchestrated(bar, caller, options["workers"], options["dask"]):
                from flows.study_sets import studies_flow, sweep_flow

                bar.show("Designing the studies")
                if vary is None:
                    comparison = studies_flow(path.resolve(), out, workspace, **options)
                else:
                    comparison = sweep_flow(path.resolve(), vary, out, workspace, **options)
    except IncompleteSetError as incomplete:
        _print(incomplete.comparison)
        for kind in (InputError, InfeasibleError):
            if any(isinstance(error, kind) for error in incomplete.errors):
                raise kind(str(incomplete)) from incomplete
        raise
    _print(comparison)
