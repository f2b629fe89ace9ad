"""The search's jobs as Prefect tasks. Each job is cached under its own key.

The design of a road is a cached task of its own. A descent takes hardly longer than Prefect needs to record
a task, so descents go in batches. No job waits for its batch to fill.
"""

from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, cast

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from prefect.futures import PrefectFuture
from prefect.utilities.annotations import opaque

from hao_core.errors import HaoError
from hao_core.search.jobs import Answer, Job
from tasks.cache import SERIALIZER, AnswerCache
from tasks.workers import GLANCE, Workers
from warehouse.store.cache import read_answer, write_answer
from warehouse.store.evaluations import EvaluationLog
from warehouse.store.keys import job_key
from warehouse.store.workspace import Workspace

BATCH_SIZE = 100
_ATTEMPTS = 3
_DYING = (
    "the worker processes keep dying, most likely for want of memory. Run again with fewer "
    "--workers; the work done so far is kept."
)


def _cache_key(_: TaskRunContext, arguments: dict[str, Any]) -> str:
    return str(arguments["key"])


@task(cache_key_fn=_cache_key, persist_result=True, result_serializer=SERIALIZER)
def run_job(key: str, job: Job, runner: "TaskRunner") -> str:
    return runner.compute(job)


@task(cache_policy=NO_CACHE, persist_result=False)
def run_batch(batch: "_Batch") -> None:
    batch.run()


@dataclass
class _BatchedJob:
    key: str
    job: Job
    answer: Future[str] = field(default_factory=Future)
    attempts: int = 0


class _Batch:
    """Jobs go to the workers as they are added. The batch's task caches their answers as these come."""

    def __init__(self, workspace: Workspace, problem: str, workers: Workers) -> None:
        self._workspace, self._problem, self._workers = workspace, problem, workers
        self._ended: SimpleQueue[tuple[_BatchedJob, Future[str]] | None] = SimpleQueue()
        self.size = 0
        self.task: PrefectFuture[None] = run_batch.submit(cast(_Batch, opaque(self)))

    def add(self, key: str, job: Job) -> Future[str]:
        self.size += 1
        self._send(entry := _BatchedJob(key, job))
        return entry.answer

    def close(self) -> None:
        self._ended.put(None)

    def run(self) -> None:
        answered = 0
        while answered < BATCH_SIZE and (ended := self._ended.get()):
            entry, future = ended
            if isinstance(future.exception(), BrokenExecutor) and not self._workers.stopped:
                if entry.attempts == _ATTEMPTS:
                    raise HaoError(_DYING)
                self._send(entry)
                continue
            answered += 1
            if error := future.exception():  # the search decides what the error of one job means
                entry.answer.set_exception(error)
            else:
                write_answer(self._workspace, entry.key, future.result())
                entry.answer.set_result(future.result())

    def _send(self, entry: _BatchedJob) -> None:
        entry.attempts += 1
        future = self._workers.submit(self._workspace, self._problem, entry.job)
        future.add_done_callback(lambda _: self._ended.put((entry, future)))


@dataclass(frozen=True)
class _Submitted:
    """`answer` is None if the job is the whole `task`, and `task` is None if it needed none."""

    runner: "TaskRunner"
    key: str
    answer: Future[str] | None
    task: PrefectFuture[Any] | None

    @property
    def _futures(self) -> list[Future[Any]]:
        futures = self.answer, None if self.task is None else cast(Any, self.task).wrapped_future
        return [future for future in futures if future is not None]

    def done(self) -> bool:
        return any(future.done() for future in self._futures)

    def result(self) -> tuple[Answer, bool]:
        self.runner.wait_for_any(self._futures)
        if self.answer is not None and self.answer.done():
            return self.runner.collect(self.key, self.answer.result()), self.task is None
        assert self.task is not None
        text = self.task.result()  # raises what a batch failed with
        if self.answer is not None:
            raise CancelledError
        self.runner.ensure_cached(self.key, text)
        return self.runner.collect(self.key, text), self.task.state.name == "Cached"


class TaskRunner:
    """Submits the search's jobs to the running flow, and stores their evaluations. It must be closed."""

    def __init__(self, workspace: Workspace, problem: str, workers: Workers) -> None:
        self._workspace, self._problem, self._workers = workspace, problem, workers
        self._task = run_job.with_options()
        # As an option, the block would have to be saved on the server.
        self._task.result_storage = AnswerCache(basepath=str(workspace.root))
        self._log = EvaluationLog(workspace, problem)
        self._batches: list[_Batch] = []
        self._closed: Future[Any] = Future()
        self.jobs: dict[str, Job] = {}

    def submit(self, job: Job) -> _Submitted:
        self._check_running()
        key = job_key(self._problem, job)
        self.jobs[key] = job
        if job.is_long:
            # Prefect would otherwise walk every number in the job, looking for futures.
            return _Submitted(self, key, None, self._task.submit(key, cast(Job, opaque(job)), self))
        if (text := read_answer(self._workspace, key)) is not None:
            cached: Future[str] = Future()
            cached.set_result(text)
            return _Submitted(self, key, cached, None)
        if not self._batches or self._batches[-1].size == BATCH_SIZE:
            self._batches.append(_Batch(self._workspace, self._problem, self._workers))
        return _Submitted(self, key, self._batches[-1].add(key, job), self._batches[-1].task)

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
        raise HaoError(_DYING)

    def wait_for_any(self, futures: list[Future[Any]]) -> None:
        while not wait(futures, GLANCE, FIRST_COMPLETED).done:
            self._check_running()
        self._check_running()

    def _check_running(self) -> None:
        """Ctrl-C reaches only the main thread. The other studies of a set learn of it from the workers."""
        if self._workers.stopped:
            raise KeyboardInterrupt

    def ensure_cached(self, key: str, text: str) -> None:
        """Prefect only logs a failed write, and would search on with a full disk."""
        if read_answer(self._workspace, key) is None:
            write_answer(self._workspace, key, text)

    def collect(self, key: str, text: str) -> Answer:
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
        for batch in self._batches:
            batch.close()
        self._log.flush()
