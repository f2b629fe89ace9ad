"""What a worker runs, here or on a cluster. It imports no Prefect, so it starts quickly."""

import signal
import threading

from threadpoolctl import threadpool_limits

from hao_core.errors import InputError
from hao_core.search.jobs import Job
from warehouse.common.parent import end_with
from warehouse.store.keys import model_key
from warehouse.store.problems import load_problem
from warehouse.store.workspace import Tables

_loaded = threading.local()  # a Dask worker has several threads, and prepared geometry cannot be shared


def answer(tables: Tables, problem: str, job: Job, model: str) -> str:
    """The job's answer as JSON. `model` is the caller's, under which the answer will be cached."""
    if model != model_key():
        raise InputError("a worker has another version of hao than this run. Install the same one on each.")
    if getattr(_loaded, "key", None) != problem:
        threadpool_limits(1)  # threaded BLAS varies the rounding
        _loaded.problem, _loaded.key = load_problem(tables, problem), problem
    return job.run(_loaded.problem).model_dump_json()


def follow(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with(parent_id)
