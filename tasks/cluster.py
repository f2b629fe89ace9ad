"""Workers on a Dask cluster. They need hao, but neither this machine's disk nor its Prefect server."""

import threading
import warnings
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any

from prefect_dask.task_runners import DaskTaskRunner

from hao_core.errors import InputError
from hao_core.search.jobs import Job
from tasks import worker
from warehouse.store.bundle import ProblemBundle, pack
from warehouse.store.keys import model_key
from warehouse.store.workspace import Workspace

_CONNECT_SECONDS, _WORKER_SECONDS = 5, 120


class Cluster:
    def __init__(self, address: str) -> None:
        self._exit, self._lock = ExitStack(), threading.Lock()
        self._bundles: dict[str, Any] = {}
        self.problems_kept, self.stopped = 1, False
        runner = DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS})
        try:
            self._client: Any = self._exit.enter_context(runner).client
        except (OSError, ValueError) as error:
            self.stop()
            raise InputError(
                f"--dask {address}: no Dask scheduler answers there. Start one with `dask scheduler`, "
                "and give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from error
        try:
            self._check_workers(address)
        except BaseException:
            self.stop()
            raise
        self.count: int = sum(self._client.nthreads().values())
        self._executor = self._client.get_executor(pure=False)

    def _check_workers(self, address: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError as error:
            raise InputError(f"--dask {address}: it has no worker. Run `dask worker {address}`.") from error
        for name, model in self._client.run(model_key, on_error="return").items():
            if model != model_key():
                raise InputError(
                    f"--dask {address}: worker {name} does not have this version of hao. "
                    "Install the same one on the scheduler and on each worker."
                )

    def _bundle(self, workspace: Workspace, problem: str) -> Any:
        """Sent as a task, which the scheduler can run again. Scattered data would die with its worker."""
        with self._lock, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            bundle = self._bundles.pop(problem, None)
            if bundle is None:
                while len(self._bundles) >= self.problems_kept:
                    del self._bundles[next(iter(self._bundles))]
                bundle = self._client.submit(ProblemBundle, pack(workspace, problem).files, pure=False)
            self._bundles[problem] = bundle  # the last used is last
            return bundle

    def submit(self, workspace: Workspace, problem: str, job: Job) -> Future[str]:
        bundle = self._bundle(workspace, problem)
        call = (worker.answer, bundle, problem, job, model_key(), self.problems_kept)
        future: Future[str] = self._executor.submit(*call)
        return future

    def stop(self) -> None:
        self.stopped = True
        self._exit.close()
