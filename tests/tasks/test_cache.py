import pickle
from pathlib import Path

import pytest
from prefect import flow
from prefect.results import ResultRecord, ResultRecordMetadata
from prefect.serializers import PickleSerializer

from hao_core.errors import InputError
from hao_core.search.candidate import as_variables
from hao_core.search.jobs import Finish
from tasks import worker
from tasks.jobs import TaskRunner
from tasks.workers import workers_for
from warehouse.ingest.inputs import read_inputs
from warehouse.store.cache import write_answer
from warehouse.store.keys import job_key
from warehouse.store.problems import store_problem
from warehouse.store.workspace import Workspace


class Marker:
    """Makes a file if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_only_a_verified_answer_is_a_hit_and_nothing_is_unpickled(prefect, warm_workers, study, tmp_path):
    store, problem = Workspace.open(tmp_path / "ws"), read_inputs(study).problem
    key = store_problem(store, problem)
    job = Finish(variables=as_variables(problem.baseline.variables), seconds=0)

    @flow
    def ask():
        with workers_for(None, None) as workers:
            return TaskRunner(store, key, workers).submit(job).result()

    answer, cached = ask()
    assert not cached
    assert ask() == (answer, True)

    (entry,) = store.cache.glob("*/*.answer")
    marker, metadata = Marker(tmp_path / "unpickled"), ResultRecordMetadata(serializer=PickleSerializer())
    record = ResultRecord(metadata=metadata, result=marker).serialize()
    for content in (pickle.dumps(marker), record):
        entry.write_bytes(content)
        assert ask() == (answer, False)
    write_answer(store, job_key(key, job), record.decode())
    ask()
    assert not marker.path.exists()


def test_a_worker_with_other_code_gives_no_answer(tmp_path):
    with pytest.raises(InputError, match="another version of hao"):
        worker.answer(Workspace(tmp_path), "problem", Finish(variables=(), seconds=0), "other code")
