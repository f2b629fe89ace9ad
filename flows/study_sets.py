"""Many studies as one run. They share the workers."""

from pathlib import Path
from typing import Any

from prefect import flow

from flows.artifacts import publish_table
from flows.folders import results_folder
from flows.sets.comparison import Comparison, IncompleteSetError, Outcome
from flows.sets.members import Member, files_named, studies_in, variants_of
from flows.sets.together import SetRunner
from hao_core.errors import InfeasibleError
from hao_core.optimization import DEFAULT_METHOD
from tasks.workers import workers_for
from warehouse.runs.overwriting import check_spares_inputs
from warehouse.store.runs import Run
from warehouse.store.workspace import default_workspace
from warehouse.study_file.schema import read_study

_TABLE = "comparison.csv"


def _compare(title: str, members: list[Member], out: Path, **options: Any) -> Comparison:
    inputs = files_named(members)
    check_spares_inputs(out, inputs, [_TABLE])
    with workers_for(options["workers"], options["dask"]) as workers:
        results = SetRunner(workers, out, inputs, options).run(members)
    outcomes = [Outcome(m.labels, out / m.folder, result) for m, result in zip(members, results, strict=True)]
    comparison = Comparison(title, outcomes, out / _TABLE)
    comparison.write()
    publish_table(title, comparison.rows, comparison.remarks)
    return comparison


@flow(name="hao-studies", persist_result=False)
def studies_flow(
    folder: Path,
    out: Path | None = None,
    workspace: Path | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: str = DEFAULT_METHOD,
    time_limit: float | None = None,
    fresh: bool = False,
    dask: str | None = None,
) -> Comparison:
    """Design each study in a folder. One that fails does not stop the others."""
    workspace, name = workspace or default_workspace(), folder.resolve().name
    out = out or results_folder(workspace, name, kind="folder")
    options = {"seed": seed, "method": method, "time_limit": time_limit, "fresh": fresh}
    comparison = _compare(
        f"Studies in {name}",
        studies_in(folder),
        out,
        workspace=workspace,
        workers=workers,
        dask=dask,
        **options,
    )
    if comparison.remarks:
        raise IncompleteSetError(comparison)
    return comparison


@flow(name="hao-sweep", persist_result=False)
def sweep_flow(
    study: Path,
    vary: dict[str, list[Any]],
    out: Path | None = None,
    workspace: Path | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: str = DEFAULT_METHOD,
    time_limit: float | None = None,
    fresh: bool = False,
    dask: str | None = None,
) -> Comparison:
    """Design a study for each combination of the values in `vary`, by dotted key."""
    workspace, members = workspace or default_workspace(), variants_of(study, vary)
    name = read_study(study, overrides=members[0].overrides).name
    out = out or results_folder(workspace, name, kind="sweep")
    options = {"seed": seed, "method": method, "time_limit": time_limit, "fresh": fresh}
    comparison = _compare(
        f"Sweep of {name}", members, out, workspace=workspace, workers=workers, dask=dask, **options
    )
    # That some values allow no road is a finding of a sweep, not a fault.
    results = [outcome.result for outcome in comparison.outcomes]
    if not all(isinstance(r, Run | InfeasibleError) for r in results) or len(comparison.remarks) == len(
        results
    ):
        raise IncompleteSetError(comparison)
    return comparison
