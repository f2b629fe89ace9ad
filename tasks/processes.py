"""The worker processes behind the tasks.

A Prefect task costs about 10 ms on a thread and 200 ms in a process, and a solve takes a few. So tasks run
on threads, and hand their arithmetic to plain processes.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import loky

from hao_core.search.jobs import Job
from warehouse import worker

_POOL: ContextVar[Any] = ContextVar("pool", default=None)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def worker_processes(count: int) -> Iterator[None]:
    pool = loky.ProcessPoolExecutor(
        count, initializer=worker.follow, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    token = _POOL.set(pool)
    try:
        yield
    finally:
        _POOL.reset(token)
        pool.shutdown(kill_workers=True)


def compute(workspace: str, problem: str, job: Job) -> str:
    """In a worker process if there are any, and otherwise here."""
    pool = _POOL.get()
    if pool is None:
        return worker.answer(workspace, problem, job)
    return str(pool.submit(worker.answer, workspace, problem, job).result())
