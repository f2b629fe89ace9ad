"""Workers on this machine."""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from typing import Any

import loky
import psutil

from hao_core.search.jobs import Job
from tasks import worker
from tasks.worker_start import prepare
from warehouse.store.keys import model_key
from warehouse.store.workspace import Workspace

_MOST_WORKERS = 60  # Windows can wait for no more
_WORKER_BYTES = 500_000_000
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# loky takes a worker that grows by 300 MB for a leak, and restarts it. A long road needs more.
_NO_RESTARTS = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
_SAFE_PATH = "PYTHONSAFEPATH"  # keeps the working folder, and so a user's own random.py, off the import path


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started meanwhile inherits this, and so prints no traceback if it is still importing."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


@contextmanager
def _safe_import_path() -> Iterator[None]:
    """For loky's resource trackers, which take no environment but this process's."""
    before = os.environ.get(_SAFE_PATH)
    os.environ[_SAFE_PATH] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ[_SAFE_PATH]
        else:
            os.environ[_SAFE_PATH] = before


def default_count() -> int:
    """One for each core, as far as the memory goes."""
    fitting = psutil.virtual_memory().total // 2 // _WORKER_BYTES
    return int(max(min(loky.cpu_count(), fitting, _MOST_WORKERS), 1))


def started_pool(count: int) -> Any:
    """A loky executor whose processes end with this one."""
    environment = _ONE_THREAD | _NO_RESTARTS | {_SAFE_PATH: "1"}
    with _safe_import_path():
        pool = loky.ProcessPoolExecutor(count, initializer=prepare, initargs=(os.getpid(),), env=environment)
        with _deaf_to_ctrl_c():
            pool.submit(model_key)  # they start now, while the caller waits for its server
    return pool


class Processes:
    def __init__(self, count: int | None) -> None:
        self.count, self.problems_kept, self.stopped = count or default_count(), 1, False
        self._lock = threading.Lock()
        self._pool = started_pool(self.count)

    def submit(self, workspace: Workspace, problem: str, job: Job) -> Future[str]:
        call = (worker.answer, workspace, problem, job, model_key(), self.problems_kept)
        with self._lock:
            if self._pool is None:
                raise CancelledError
            try:
                future: Future[str] = self._pool.submit(*call)
            except BrokenExecutor:  # one died, and took the others with it
                self._pool = started_pool(self.count)
                future = self._pool.submit(*call)
        return future

    def stop(self) -> None:
        self.stopped = True
        with self._lock:
            pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(kill_workers=True)
