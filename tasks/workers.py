"""The workers behind the tasks.

A Prefect task in another process costs far more than a job. So tasks run on threads, and hand their
arithmetic to plain processes, here or on a Dask cluster.
"""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from hao_core.errors import InputError
from hao_core.search.jobs import Job
from tasks.processes import Processes
from warehouse.store.workspace import Workspace

GLANCE = 0.2  # seconds; Windows does not deliver Ctrl-C during an endless wait


class Workers(Protocol):
    """`count` jobs run at once. Each worker keeps the `problems_kept` last problems in memory."""

    count: int
    problems_kept: int
    stopped: bool

    def submit(self, workspace: Workspace, problem: str, job: Job) -> Future[str]: ...

    def stop(self) -> None:
        """Gives up all work at once."""


_ACTIVE: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def workers_for(count: int | None, dask: str | None) -> Iterator[Workers]:
    """Inside another such block it yields the same workers, so that a set of studies starts them once."""
    if active := _ACTIVE.get():
        yield active
        return
    workers = _cluster(dask) if dask else Processes(count)
    token = _ACTIVE.set(workers)
    try:
        yield workers
    finally:
        _ACTIVE.reset(token)
        workers.stop()


def _cluster(address: str) -> Workers:
    try:
        from tasks.cluster import Cluster
    except ModuleNotFoundError as error:
        raise InputError(f"--dask {address} needs another package: pip install prefect-dask") from error
    return Cluster(address)
