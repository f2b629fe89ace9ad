"""What a worker runs, here or on a cluster. It imports no Prefect, so it starts quickly."""

import threading
from typing import Any

from threadpoolctl import threadpool_limits

from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from hao_core.search.jobs import Job
from tasks.compile_lock import share_compiling
from warehouse.store.keys import model_key
from warehouse.store.problems import load_problem
from warehouse.store.workspace import Tables


class _LoadedProblems(threading.local):
    """A Dask worker has several threads, and prepared geometry cannot be shared between them."""

    def __init__(self) -> None:
        self._problems: dict[str, Any] = {}  # the last used is last

    def get(self, tables: Tables, key: str, keep: int) -> Any:
        """A corridor's problem or a route's: the jobs that come for it know which."""
        problem = self._problems.pop(key, None)
        if problem is None:
            while len(self._problems) >= keep:
                del self._problems[next(iter(self._problems))]
            share_compiling()
            threadpool_limits(1)  # threaded BLAS varies the rounding
            problem = load_problem(tables, key)
        self._problems[key] = problem
        return problem


_LOADED = _LoadedProblems()


def answer(tables: Tables, problem: str, job: Job, model: str, keep: int = 1) -> str:
    """The job's answer as JSON.

    `model` is the caller's, under which the answer will be cached. `keep` problems stay in memory.
    """
    if model != model_key():
        raise InputError("a worker has another version of hao than this run. Install the same one on each.")
    return job.run(_LOADED.get(tables, problem, keep)).model_dump_json()


def load_numba() -> None:
    """Its first call takes half a second, which can pass while Prefect starts."""
    share_compiling()
    _ = Plan([(0, 0), (1, 0)], []).length
