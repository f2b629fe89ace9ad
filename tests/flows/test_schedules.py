import os
import re
import shutil
import signal
import socket
import subprocess
import sys

import httpx
import pytest
from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_API_URL, temporary_settings

from flows.cli import main
from flows.servers.server import lasting_url
from flows.servers.timetable import timetable
from tests.flows.driving import (
    PATIENCE,
    ROOT,
    cached_jobs,
    design_in,
    environment,
    is_alive,
    started,
    until,
    with_slide,
)
from tests.studies import edit, write_ground
from warehouse.store.runs import load_run
from warehouse.store.workspace import Workspace

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


@pytest.mark.slow
@posix_only
def test_deploy_run_update_the_survey_and_run_again(study, tmp_path, monkeypatch, capsys):
    """The steps of docs/pipelines.md, with `hao server`, prefect.yaml and a process worker."""
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "home"))
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    log, store = tmp_path / "server.log", Workspace.open(tmp_path / "ws")
    with started(log, "-m", "flows.cli", "server", "--port", "0") as server:
        url = until(lasting_url, log, server)
        assert "<html" in httpx.get(url.removesuffix("api"), follow_redirects=True, trust_env=False).text
        assert main(["server"]) == 2
        assert f"already at {url}" in capsys.readouterr().err

        names = {"HAO_STUDY": study, "HAO_STUDIES": study.parent, "HAO_WORKSPACE": store.root}
        names |= {"PREFECT_API_URL": url, "DO_NOT_TRACK": "1"}
        log = tmp_path / "worker.log"
        command = ["-m", "prefect", "worker", "start", "--pool", "hao", "--type", "process"]
        with (
            started(log, *command, PREFECT_WORKER_QUERY_SECONDS=1, **names) as worker,
            temporary_settings({PREFECT_API_URL: url}),
            get_client(sync_client=True) as client,
        ):
            until(client.read_work_pools, log, worker)
            deploy = [sys.executable, "-m", "prefect", "--no-prompt", "deploy", "--all"]
            subprocess.run(deploy, cwd=tmp_path, env=environment(**names), check=True)
            one, folder = map(client.read_deployment_by_name, ("hao-design/study", "hao-studies/studies"))
            for deployment in (one, folder):
                assert deployment.schedules[0].schedule.cron == "0 2 * * *"
                client.update_deployment_schedule(deployment.id, deployment.schedules[0].id, active=False)

            def state(run):
                return client.read_flow_run(run.id).state

            def outcome(run):
                until(lambda: state(run).is_final(), log, worker)
                return state(run).name

            first = client.create_flow_run_from_deployment(one.id)
            until(lambda: not state(first).is_scheduled(), log, worker)
            assert outcome(client.create_flow_run_from_deployment(one.id)) == "Cancelled"
            assert outcome(first) == "Completed", log.read_text()
            write_ground(study.parent / "ground.tif", with_slide)
            assert outcome(client.create_flow_run_from_deployment(folder.id)) == "Completed", log.read_text()
            summaries = [artifact.data for artifact in client.read_artifacts()]

        children = server.children(recursive=True)
        os.killpg(server.pid, signal.SIGINT)
        assert server.wait(PATIENCE) == 0
        assert not any(map(is_alive, children))
    assert lasting_url() is None

    before, after = (load_run(store, run) for run in store.keys("runs"))
    assert after.earlier
    assert after.change.since == before.id
    assert any(after.change.sentences[0] in summary for summary in summaries)
    assert any(f"Run {before.id} took" in summary for summary in summaries)


@pytest.mark.slow
@posix_only
def test_schedule_starts_its_own_server_and_picks_up_a_new_survey(study, tmp_path):
    log, store = tmp_path / "log", Workspace.open(tmp_path / "ws")
    command = ["schedule", "study/study.toml", "--every", "10s", "--workspace", "ws", "--out", "out"]
    with started(log, "-m", "flows.cli", *command, "--workers", 1, PREFECT_HOME=tmp_path / "home") as hao:
        until((tmp_path / "out" / "design.json").exists, log, hao)
        first = design_in(tmp_path / "out")
        write_ground(tmp_path / "new.tif", with_slide)
        (tmp_path / "new.tif").replace(study.parent / "ground.tif")
        until(lambda: design_in(tmp_path / "out")["run"]["id"] != first["run"]["id"], log, hao)
        children = hao.children(recursive=True)
        os.killpg(hao.pid, signal.SIGINT)
        hao.wait(PATIENCE)
        until(lambda: not any(map(is_alive, children)))

    assert re.search(r"Runs show at http://127\.0\.0\.1:\d+", log.read_text())
    assert design_in(tmp_path / "out")["baseline"]["cost"] != first["baseline"]["cost"]
    assert len(store.keys("runs")) == 2


@pytest.mark.slow
@posix_only
def test_a_schedule_beside_the_users_own_modules_runs_again_after_a_hang_up(study, tmp_path, capsys):
    for module in ("tasks", "flows", "warehouse", "random"):
        (tmp_path / f"{module}.py").write_text(f"raise SystemExit('their own {module}.py was imported')")
    edit(study, "starts = 6", "starts = 50000")
    options = ["--every", "1h", "--workspace", str(tmp_path / "ws"), "--out", "out", "--workers", "1"]
    # As with the installed command, -P keeps the working folder off the first process's import path.
    log, command = tmp_path / "log", ["-P", "-m", "flows.cli", "schedule", study, *options]

    def has_failed():
        return any(words in log.read_text() for words in ("was imported", "Crashed", "Cancelled"))

    with started(log, *command, PREFECT_HOME=tmp_path / "home") as hao:
        until(lambda: cached_jobs(tmp_path / "ws") or has_failed(), log, hao)
        assert not has_failed(), log.read_text()
        assert main(["schedule", str(study), *options]) == 2
        assert "another `hao schedule` runs it already" in capsys.readouterr().err
        children = hao.children(recursive=True)
        hao.send_signal(signal.SIGHUP)
        until(lambda: not any(map(is_alive, [hao, *children])))

    edit(study, "starts = 50000", "starts = 1")
    with started(log, *command, PREFECT_HOME=tmp_path / "home") as hao:
        until(lambda: (tmp_path / "out" / "design.json").exists() or has_failed(), log, hao)
        assert not has_failed(), log.read_text()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], "give one of --cron and --every"),
        (["--cron", "0 2 * * *", "--every", "1h"], "give one of --cron and --every"),
        (["--cron", "at night"], '--cron "at night"'),
        (["--every", "6"], '--every "6"'),
        (["--every", "1h", "--timezone", "Mars/Olympus"], "Mars/Olympus"),
    ],
)
def test_a_bad_schedule_is_refused(study, capsys, options, expected):
    assert main(["schedule", str(study), *options]) == 2
    assert expected in capsys.readouterr().err


def test_times_are_read_with_their_unit_and_zone():
    assert timetable(None, "1.5h", None).interval.total_seconds() == 5400
    assert timetable("0 2 * * *", None, "Europe/Oslo").timezone == "Europe/Oslo"


def test_an_unreachable_server_of_the_users_own_is_named(study, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/api"
        with temporary_settings({PREFECT_API_URL: url}):
            assert main(["run", str(study)]) == 2

    assert f"PREFECT_API_URL = {url} does not answer" in capsys.readouterr().err
