"""From survey to design."""

from dataclasses import dataclass
from pathlib import Path

import loky
import numpy as np
from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner
from prefect.utilities.annotations import opaque

from flows.caller import CALLER
from flows.ingest import ingest_flow
from hao_core.optimization import DEFAULT_METHOD, search
from hao_core.search.session import Session
from tasks.jobs import TaskRunner
from tasks.processes import worker_processes
from tasks.stages import publish
from warehouse.store.problems import load_problem
from warehouse.store.runs import Run
from warehouse.store.workspace import Workspace, default_workspace
from warehouse.writers.outputs import default_folder

_MOST_WORKERS = 8  # by default: the search keeps about this many jobs under way
_THREADS = 24  # they only wait for the workers


@dataclass(frozen=True)
class Published:
    run: Run
    files: list[Path]


@flow(name="hao-design", persist_result=False, task_runner=ThreadPoolTaskRunner(max_workers=_THREADS))
def design_flow(
    study: Path,
    out: Path | None = None,
    workspace: Path | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: str = DEFAULT_METHOD,
    time_limit: float | None = None,
) -> Published:
    """Ingest a study, search its corridor, and store and write the result."""
    workspace = workspace or default_workspace()
    source = ingest_flow(study, workspace)
    store = Workspace.open(workspace)
    problem, runner = load_problem(store, source.problem), TaskRunner(store, source.problem)
    drawn = None if source.drawn_profile is None else np.array(source.drawn_profile)
    with worker_processes(workers or min(loky.cpu_count(), _MOST_WORKERS)):
        session = Session(problem, runner, seed, time_limit, CALLER.get().on_progress, source.search)
        try:
            result = search(session, method, drawn_profile=drawn)
        finally:
            runner.flush()
    run = Run(source=source, method=method, seed=seed, time_limit=time_limit, result=result)
    return Published(run, publish(store, opaque(run), out or default_folder(store.root, source.study)))  # type: ignore[call-overload]
