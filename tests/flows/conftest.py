import json
from contextlib import ExitStack

import pytest

from tests.flows.driving import PATIENCE, started, until

# A Dask worker that fails on opening any file under the client's folder.
BLIND_WORKER = """
import sys
from distributed.cli.dask_worker import main
hidden = sys.argv.pop(1)
def guard(event, arguments):
    if event == "open" and str(arguments[0]).startswith(hidden):
        raise PermissionError(arguments[0])
sys.addaudithook(guard)
main()
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    card, log = folder / "scheduler.json", folder / "scheduler.log"
    with ExitStack() as stack:
        command = ["-m", "distributed.cli.dask_scheduler", "--port", "0", "--scheduler-file", card, *LOOPBACK]
        scheduler = stack.enter_context(started(log, *command))
        until(lambda: card.exists() and card.read_text().endswith("}"), log, scheduler)
        address = json.loads(card.read_text())["address"]
        command = ["-c", BLIND_WORKER, tmp_path, address, "--nthreads", "1", "--no-nanny", *LOOPBACK]
        workers = {
            name: stack.enter_context(started(folder / f"{name}.log", *command, "--name", name))
            for name in ("one", "two")
        }
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        yield address, client, workers
