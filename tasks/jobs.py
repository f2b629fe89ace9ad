"""Each job of the search as a cached Prefect task."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from prefect import task
from prefect.context import TaskRunContext
from prefect.futures import PrefectFuture
from prefect.serializers import JSONSerializer
from prefect.utilities.annotations import opaque

from hao_core.search.jobs import Answer, Job
from tasks.processes import compute
from warehouse.store.evaluations import job_key, store_evaluations
from warehouse.store.workspace import Workspace

_SERIALIZER = JSONSerializer()
_BATCH = 40  # jobs whose evaluations share a Parquet file


def _discard_unless_sound(entry: Path) -> None:
    """An entry names its own serializer, and Prefect would unpickle one that asks for it."""
    try:
        record = json.loads(entry.read_bytes())
        sound = (
            record.keys() == {"metadata", "result"}
            and record["metadata"]["serializer"] == _SERIALIZER.model_dump()
        )
        Answer.model_validate_json(json.loads(record["result"]))
    except FileNotFoundError:
        return
    except (ValueError, KeyError, TypeError, AttributeError):
        sound = False
    if not sound:
        entry.unlink(missing_ok=True)


def _cache_key(_: TaskRunContext, arguments: dict[str, Any]) -> str:
    key = str(arguments["key"])
    _discard_unless_sound(Workspace(Path(arguments["workspace"])).cache / key)
    return key


@task(
    cache_key_fn=_cache_key, persist_result=True, result_serializer=_SERIALIZER, cache_result_in_memory=True
)
def run_job(workspace: str, problem: str, key: str, job: Job) -> str:
    return compute(workspace, problem, job)


@dataclass(frozen=True)
class _Submitted:
    runner: "TaskRunner"
    key: str
    future: PrefectFuture[str]

    def result(self) -> tuple[Answer, bool]:
        answer = Answer.model_validate_json(self.future.result())
        cached = self.future.state.name == "Cached"
        self.runner.collect(self.key, answer, cached)
        return answer, cached


class TaskRunner:
    """Submits the search's jobs to the running flow, and stores their evaluations in batches."""

    def __init__(self, workspace: Workspace, problem: str) -> None:
        self._workspace, self._problem = workspace, problem
        self._task = run_job.with_options(result_storage=workspace.cache)
        self._unstored: dict[str, Answer] = {}

    def submit(self, job: Job) -> _Submitted:
        key = job_key(self._problem, job)
        # Prefect would otherwise walk every number in the job, looking for futures.
        future = self._task.submit(str(self._workspace.root), self._problem, key, cast(Job, opaque(job)))
        return _Submitted(self, key, future)

    def collect(self, key: str, answer: Answer, cached: bool) -> None:
        if not cached:
            self._unstored[key] = answer
        if len(self._unstored) >= _BATCH:
            self.flush()

    def flush(self) -> None:
        store_evaluations(self._workspace, self._problem, self._unstored)
        self._unstored = {}
