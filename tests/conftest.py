import atexit
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from tests.studies import write_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Prefect reads these on import. The tests must not find the developer's own server or profiles.
os.environ.pop("PREFECT_API_URL", None)
os.environ["PREFECT_HOME"] = tempfile.mkdtemp(prefix="hao-tests-")
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)


def pytest_sessionstart(session):
    """Before parallel tests, or each of their processes would compile the same loops at once."""
    if session.config.getoption("numprocesses", None):
        from hao_core import optimize
        from warehouse.ingest.inputs import read_inputs

        with tempfile.TemporaryDirectory() as folder:
            optimize(read_inputs(write_study(Path(folder))).problem)


@pytest.fixture(autouse=True)
def own_workspace(tmp_path, monkeypatch):
    monkeypatch.setenv("HAO_WORKSPACE", str(tmp_path / "default-workspace"))


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "study")


@pytest.fixture(scope="session")
def prefect_url():
    """One real Prefect server for the whole suite, since it is slow to start."""
    from flows.servers.server import temporary_server

    with temporary_server() as server:
        server.wait_until_ready()
        yield server.url


@pytest.fixture(scope="module")
def warm_workers():
    """Flows in this module share two processes, which are slow to start."""
    from tasks.workers import workers_for

    with workers_for(2, None):
        yield


@pytest.fixture
def prefect(prefect_url):
    from prefect.settings import PREFECT_API_URL, PREFECT_LOGGING_TO_API_ENABLED, temporary_settings

    with temporary_settings({PREFECT_API_URL: prefect_url, PREFECT_LOGGING_TO_API_ENABLED: False}):
        yield
