import subprocess
import sys
from types import SimpleNamespace

from flows.best_so_far import BestSoFar
from hao_core.errors import SolverError
from hao_core.search.jobs import Finish
from tests.flows.driving import environment
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.storing import ingest
from warehouse.store.workspace import Workspace

FAILING_FLOW = """
import logging
from flows.caller import Caller
from flows.cli.orchestration import orchestrated
from flows.cli.progress import ProgressBar

with ProgressBar() as bar, orchestrated(bar, Caller(), 1, None):
    from prefect import flow

    @flow
    def failing():
        logging.getLogger("another.library").warning("a warning of another library")
        raise ValueError

    assert failing(return_state=True).is_failed()
"""


def test_only_prefect_is_silenced(prefect_url, tmp_path):
    variables = environment(PREFECT_API_URL=prefect_url)
    variables.pop("PREFECT_LOGGING_LEVEL", None)

    done = subprocess.run(
        [sys.executable, "-c", FAILING_FLOW], cwd=tmp_path, env=variables, capture_output=True, text=True
    )

    assert done.returncode == 0, done.stderr
    assert "a warning of another library" in done.stderr
    assert not any(noise in done.stderr for noise in ("Traceback", "Flow run"))


def test_a_solver_fault_in_the_best_design_so_far_is_logged(study, tmp_path, monkeypatch, caplog):
    def failing(_job, _problem):
        raise SolverError("HiGHS gave up")

    store, inputs = Workspace.open(tmp_path / "ws"), read_inputs(study)
    best = BestSoFar(store, ingest(store, inputs).problem, first_after=0)
    monkeypatch.setattr(Finish, "run", failing)

    best.hear(SimpleNamespace(best_variables=((0.0, 0.0, 60.0),), share=0.0))
    best.wait()

    assert "HiGHS gave up" in caplog.text
    assert best.designs == []
