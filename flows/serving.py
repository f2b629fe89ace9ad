"""Deploys a study or a folder, and runs it on its schedule from this process."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from prefect import Flow, serve
from prefect.client.orchestration import get_client
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.schedules import Schedule
from prefect.types.entrypoint import EntrypointType

from flows.design import design_flow
from flows.folders import folder_name
from flows.study_sets import studies_flow
from warehouse.store.keys import key_of

_ONE_AT_A_TIME = ConcurrencyLimitConfig(limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW)


def serve_on_schedule(path: Path, schedule: Schedule, options: dict[str, Any]) -> None:
    """Runs it at once and then on schedule, until Ctrl-C. Paths must be absolute."""
    flow: Flow[..., Any] = studies_flow if path.is_dir() else design_flow
    parameters = {"folder" if path.is_dir() else "study": path} | options
    label = path.parent.name if path.name == "study.toml" else path.stem
    deployment: Any = flow.to_deployment(
        f"{folder_name(label)}-{key_of(str(path), str(options['workspace']))[:6]}",
        schedule=schedule,
        paused=False,
        parameters={name: str(v) if isinstance(v, Path) else v for name, v in parameters.items()},
        concurrency_limit=_ONE_AT_A_TIME,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    with get_client(sync_client=True) as client:
        client.create_flow_run_from_deployment(deployment.apply())
    here = psutil.Process()
    ours = set(here.children(recursive=True))
    try:
        serve(deployment, print_starting_message=False, query_seconds=5)
    finally:
        for run in set(here.children(recursive=True)) - ours:
            with suppress(psutil.Error):
                run.kill()
