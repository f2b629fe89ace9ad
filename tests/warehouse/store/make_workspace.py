"""Writes the committed workspace of the present format: python -m tests.warehouse.store.make_workspace

Run it once, when the format goes up. The workspaces of older formats stay as they are.
"""

import tempfile
from pathlib import Path

from hao_core.optimization import DEFAULT_METHOD, search
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from tests.studies import STUDY, write_study
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.storing import ingest
from warehouse.store.evaluations import EvaluationLog
from warehouse.store.ingested import store_surveys
from warehouse.store.keys import job_key
from warehouse.store.runs import Run, store_run
from warehouse.store.workspace import FORMAT, Workspace


def terraced(x, y):
    """Whole metres, which pack small."""
    return 100.0 + (abs(x - 275) < 30) * (y > 150)


class Logging(InProcess):
    def __init__(self, problem, key, log):
        super().__init__(problem)
        self.key, self.log = key, log

    def submit(self, job):
        pending = super().submit(job)
        self.log.add(job_key(self.key, job), pending.result()[0])
        return pending


def make_workspace(root):
    store = Workspace.open(root)
    with tempfile.TemporaryDirectory() as folder:
        text = STUDY.replace("starts = 6", "starts = 1")
        inputs = read_inputs(write_study(Path(folder), text, ground=terraced))
        source = ingest(store, inputs)
    # The paths are those of a temporary folder, so only the names are kept.
    files = tuple(file.model_copy(update={"path": Path(file.path).name}) for file in source.inputs)
    source = source.model_copy(update={"inputs": files})
    store.path("surveys", store.keys("surveys")[0]).unlink()
    store_surveys(store, source)
    log = EvaluationLog(store, source.problem)
    result = search(Session(inputs.problem, Logging(inputs.problem, source.problem, log)))
    log.flush()
    store_run(store, Run(source=source, method=DEFAULT_METHOD, result=result))


if __name__ == "__main__":
    make_workspace(Path(__file__).parent / f"format-{FORMAT}")
