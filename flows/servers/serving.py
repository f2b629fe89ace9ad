"""Deploys a study or a folder, and runs it on its schedule from this process."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from uuid import UUID

import psutil
from filelock import FileLock, Timeout
from prefect import Flow, serve
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy, FlowRun
from prefect.schedules import Schedule
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from flows import scheduled
from flows.folders import folder_name
from flows.servers.server import server_home
from hao_core.errors import InputError
from warehouse.store.keys import key_of

_ONE_AT_A_TIME = ConcurrencyLimitConfig(limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW)


@contextmanager
def sole_schedule(path: Path, workspace: Path) -> Iterator[None]:
    """Refuses a second schedule of a study. The system frees the lock of one that is killed."""
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(workspace / "locks" / key_of("schedule", str(path)), timeout=1))
        except Timeout:
            raise InputError(
                f"{path}: another `hao schedule` runs it already in {workspace}. "
                "Stop that one first, or give this one another --workspace."
            ) from None
        yield


def _clear_unfinished(client: SyncPrefectClient, deployment: UUID) -> None:
    """A schedule that was killed leaves a run that holds the only slot, and runs that have fallen due."""

    def runs(*states: str, **more: object) -> list[FlowRun]:
        wanted = {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": states}}} | more
        return client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(wanted))

    for run in runs("PENDING", "RUNNING", "CANCELLING"):
        client.set_flow_run_state(run.id, Crashed(message="Its schedule was stopped."), force=True)
    for run in runs("SCHEDULED", expected_start_time={"before_": datetime.now(UTC)}):
        client.delete_flow_run(run.id)
    if limit := client.read_deployment(deployment).global_concurrency_limit:
        client.update_global_concurrency_limit(limit.name, GlobalConcurrencyLimitUpdate(active_slots=0))


@contextmanager
def _hosting_runs() -> Iterator[None]:
    """Runs that start meanwhile end with this block, and import nothing from the user's folder."""
    # Prefect puts a run's working folder first on its import path.
    empty = server_home() / "schedules"
    empty.mkdir(parents=True, exist_ok=True)
    here = psutil.Process()
    ours = set(here.children(recursive=True))
    os.environ[scheduled.SCHEDULE_ID] = str(here.pid)
    try:
        with chdir(empty):
            yield
    finally:
        del os.environ[scheduled.SCHEDULE_ID]
        for run in set(here.children(recursive=True)) - ours:
            with suppress(psutil.Error):
                run.kill()


def serve_on_schedule(path: Path, schedule: Schedule, options: dict[str, Any]) -> None:
    """Runs it at once and then on schedule, until Ctrl-C. Needs absolute paths, and `sole_schedule`."""
    entry, parameter = ("studies_flow", "folder") if path.is_dir() else ("design_flow", "study")
    flow: Flow[..., Any] = getattr(scheduled, entry)
    parameters = {parameter: path} | options
    label = path.parent.name if path.name == "study.toml" else path.stem
    deployment: Any = flow.to_deployment(
        f"{folder_name(label)}-{key_of(str(path), str(options['workspace']))[:6]}",
        schedule=schedule,
        paused=False,
        parameters={name: str(v) if isinstance(v, Path) else v for name, v in parameters.items()},
        concurrency_limit=_ONE_AT_A_TIME,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment.entrypoint = f"{scheduled.__name__}.{entry}"
    with get_client(sync_client=True) as client:
        deployment_id = deployment.apply()
        _clear_unfinished(client, deployment_id)
        client.create_flow_run_from_deployment(deployment_id)
    with _hosting_runs():
        serve(deployment, print_starting_message=False, query_seconds=5)
