import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from prefect.client.base import PrefectHttpxSyncClient
from prefect.settings import PREFECT_API_URL, temporary_settings

from flows.api import prefect_api
from flows.servers.server import lasting_server, server_home
from hao_core.errors import InputError
from tests.flows.driving import is_alive, started, until


@pytest.mark.parametrize(
    ("status", "advice"),
    [
        (401, "PREFECT_API_KEY"),
        (403, "ask for access"),
        (404, "usually ends in /api"),
        (429, "limiting requests"),
        (500, "out of service"),
        (503, "out of service"),
    ],
)
def test_a_server_that_refuses_is_not_said_to_be_stopped(monkeypatch, status, advice):
    class Refusing(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_error(status)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/api"
        with temporary_settings({PREFECT_API_URL: url}), pytest.raises(InputError) as raised, prefect_api():
            pass
        server.shutdown()

    assert f"{url} answers {status}" in str(raised.value)
    assert advice in str(raised.value)
    assert "Start that server" not in str(raised.value)


@pytest.mark.slow
def test_a_lasting_server_deletes_runs_after_30_days(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))

    def post(server, path, **body):
        # Prefect's client raises on a refusal, and tries again while the clean-up locks the database.
        with PrefectHttpxSyncClient(timeout=60, trust_env=False) as client:
            return client.post(f"{server.url}/{path}", json=body).json()

    with lasting_server(0) as server:
        flow = post(server, "flows/", name="any")["id"]
        done = {"type": "COMPLETED"}
        for days in (29, 31):
            post(server, "flow_runs/", flow_id=flow, name=str(days), idempotency_key=str(days), state=done)
    with closing(sqlite3.connect(server_home() / "prefect.db")) as database, database:
        for days in (29, 31):
            ended = f"{datetime.now(UTC) - timedelta(days=days):%Y-%m-%d %H:%M:%S.%f}"
            aged = database.execute("update flow_run set end_time = ? where name = ?", (ended, str(days)))
            assert aged.rowcount == 1

    with lasting_server(0) as server:
        until(lambda: post(server, "flow_runs/count") < 2, server.log)
        assert [run["name"] for run in post(server, "flow_runs/filter")] == ["29"]


def test_the_server_ends_with_its_parent_and_not_with_standard_input(tmp_path):
    """On Windows, a thread that waits on standard input can deadlock the loading of numpy."""
    script = (
        "import time; from flows.servers.server import temporary_server\n"
        "with temporary_server() as server:\n"
        "    assert server.process.stdin is None\n"
        "    server.wait_until_ready(); print('ready', flush=True); time.sleep(600)"
    )
    log = tmp_path / "log"
    with started(log, "-c", script, TMPDIR=tmp_path) as parent:
        until(lambda: "ready\n" in log.read_text(), log, parent)
        children = parent.children(recursive=True)
        assert any("flows.servers.server_process" in child.cmdline() for child in children)
        parent.kill()
        until(lambda: not any(map(is_alive, children)))
