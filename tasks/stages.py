"""The stages before and after the search. They pass references, never the ground itself."""

import logging
import threading
from pathlib import Path
from typing import Any

from prefect import State, task
from prefect.cache_policies import NO_CACHE

from warehouse.files.atomic import FileInUseError, check_writable
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.storing import ingest
from warehouse.runs.faults import may_pass
from warehouse.runs.publishing import Published, publish
from warehouse.store.ingested import Ingested
from warehouse.store.runs import Run
from warehouse.store.workspace import Workspace

_DELAYS = (2, 10, 60, 300)  # seconds
# The studies of a set run on threads, and the libraries that read files and draw are not safe on two.
_ONE_AT_A_TIME = threading.Lock()


def _is_worth_retrying(_task: Any, run: Any, state: State[Any]) -> bool:
    """Also tells the user of the wait."""
    error = state.data
    if not isinstance(error, BaseException) or not may_pass(error):
        return False
    # A virus scanner lets go of a result in a moment, but Excel does not until someone closes it.
    delays = _DELAYS[:1] if isinstance(error, FileInUseError) else _DELAYS
    if run.run_count > len(delays):
        return False
    logging.getLogger(__name__).warning("%s Trying again in %d s.", error, delays[run.run_count - 1])
    return True


_on_disk = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(_DELAYS),
    retry_delay_seconds=list(_DELAYS),
    retry_condition_fn=_is_worth_retrying,
)


@_on_disk
def ingest_study(study: Path, workspace: Path, overrides: dict[str, Any] | None) -> Ingested:
    with _ONE_AT_A_TIME:
        inputs = read_inputs(study, overrides=overrides)
        return ingest(Workspace.open(workspace), inputs, overrides)


@_on_disk
def reach_folder(out: Path) -> None:
    check_writable(out)


@_on_disk
def publish_run(workspace: Workspace, run: Run, out: Path) -> Published:
    with _ONE_AT_A_TIME:
        return publish(workspace, run, out)
