"""What carries out jobs, and the one that does so in this process."""

from typing import Any, Protocol

from hao_core.search.jobs import Answer, Job


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> tuple[Answer, bool]:
        """Waits for the answer, and says whether it came from a cache."""
        ...


class Runner(Protocol):
    """Whatever carries out jobs on one problem: this process, Prefect, or a cluster."""

    def submit(self, job: Job) -> Pending: ...


class _Deferred:
    def __init__(self, job: Job, problem: Any) -> None:
        self._job, self._problem = job, problem

    def done(self) -> bool:
        return False

    def result(self) -> tuple[Answer, bool]:
        return self._job.run(self._problem), False


class InProcess:
    """Runs each job here, when its answer is asked for."""

    def __init__(self, problem: object) -> None:
        self._problem = problem

    def submit(self, job: Job) -> Pending:
        return _Deferred(job, self._problem)
