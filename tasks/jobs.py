"""Each job of the search as a cached Prefect task."""

from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any, cast

from prefect import task
from prefect.context import TaskRunContext
from prefect.futures import PrefectFuture
from prefect.utilities.annotations import opaque

from hao_core.errors import HaoError
from hao_core.search.jobs import Answer, Job
from tasks.cache import SERIALIZER, AnswerCache
from tasks.workers import Workers
from warehouse.store.cache import read_answer, write_answer
from warehouse.store.evaluations import EvaluationLog
from warehouse.store.keys import job_key
from warehouse.store.workspace import Workspace

_ATTEMPTS = 3
_GLANCE = 0.2  # seconds; Windows does not deliver Ctrl-C during an endless wait


def _cache_key(_: TaskRunContext, arguments: dict[str, Any]) -> str:
    return str(arguments["key"])


@task(cache_key_fn=_cache_key, persist_result=True, result_serializer=SERIALIZER)
def run_job(key: str, job: Job, runner: "TaskRunner") -> str:
    return runner.compute(job)


@dataclass(frozen=True)
class _Submitted:
    runner: "TaskRunner"
    key: str
    future: PrefectFuture[str]

    def done(self) -> bool:
        return bool(cast(Any, self.future).wrapped_future.done())

    def result(self) -> tuple[Answer, bool]:
        while not wait([cast(Any, self.future).wrapped_future], _GLANCE).done:
            pass
        return self.runner.collect(self.key, self.future.result()), self.future.state.name == "Cached"


class TaskRunner:
    """Submits the search's jobs to the running flow, and stores their evaluations in batches."""

    def __init__(self, workspace: Workspace, problem: str, workers: Workers) -> None:
        self._workspace, self._problem, self._workers = workspace, problem, workers
        self._task = run_job.with_options()
        # As an option, the block would have to be saved on the server.
        self._task.result_storage = AnswerCache(basepath=str(workspace.root))
        self._log = EvaluationLog(workspace, problem)
        self._closed: Future[Any] = Future()
        self.jobs: dict[str, Job] = {}

    def submit(self, job: Job) -> _Submitted:
        key = job_key(self._problem, job)
        self.jobs[key] = job
        # Prefect would otherwise walk every number in the job, looking for futures.
        return _Submitted(self, key, self._task.submit(key, cast(Job, opaque(job)), self))

    def compute(self, job: Job) -> str:
        for _ in range(_ATTEMPTS):
            if self._closed.done():
                raise CancelledError
            future = self._workers.submit(self._workspace, self._problem, job)
            wait([future, self._closed], return_when=FIRST_COMPLETED)
            if not future.done():
                raise CancelledError
            if not isinstance(future.exception(), BrokenExecutor):
                return future.result()
        raise HaoError(
            "the worker processes keep dying, most likely for want of memory. Run again with fewer "
            "--workers; the work done so far is kept."
        )

    def collect(self, key: str, text: str) -> Answer:
        # Prefect only logs a failed write, and would search on with a full disk.
        if read_answer(self._workspace, key) is None:
            write_answer(self._workspace, key, text)
        answer = Answer.model_validate_json(text)
        self._log.add(key, answer)
        return answer

    def answered(self, key: str) -> Answer | None:
        """A job's answer if it is there, whether or not the search has taken it yet."""
        answer = read_answer(self._workspace, key)
        return None if answer is None else Answer.model_validate_json(answer)

    def close(self) -> None:
        """Stops waiting for the jobs that the search has no more use for."""
        self._closed.set_result(None)
        self._log.flush()
