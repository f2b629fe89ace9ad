"""What a worker process runs. It imports no Prefect, so it starts quickly."""

import os
import signal
import threading
import time
from functools import lru_cache
from pathlib import Path

import psutil

from hao_core.problem import Problem
from hao_core.search.jobs import Job
from warehouse.store.problems import load_problem
from warehouse.store.workspace import Workspace


@lru_cache(maxsize=2)
def _problem(workspace: str, key: str) -> Problem:
    return load_problem(Workspace(Path(workspace)), key)


def answer(workspace: str, problem: str, job: Job) -> str:
    """The job's answer as JSON."""
    return job.run(_problem(workspace, problem)).model_dump_json()


def follow(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = psutil.Process(parent_id)

    def watch() -> None:
        try:
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
