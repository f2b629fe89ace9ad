"""The stages before and after the search. They pass references, never the ground itself."""

from pathlib import Path
from typing import Any

from prefect import State, task
from prefect.cache_policies import NO_CACHE

from warehouse.faults import may_pass
from warehouse.publishing import Published, publish
from warehouse.readers.inputs import read_inputs
from warehouse.store.ingested import Ingested, ingest
from warehouse.store.runs import Run
from warehouse.store.workspace import Workspace


def _is_worth_retrying(_task: Any, _run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, BaseException) and may_pass(state.data)


_on_disk = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=4,
    retry_delay_seconds=[2, 10, 60, 300],
    retry_condition_fn=_is_worth_retrying,
)


@_on_disk
def ingest_study(study: Path, workspace: Path, overrides: dict[str, Any] | None) -> Ingested:
    inputs = read_inputs(study, overrides=overrides)
    return ingest(Workspace.open(workspace), inputs, overrides)


@_on_disk
def publish_run(workspace: Workspace, run: Run, out: Path) -> Published:
    return publish(workspace, run, out)
