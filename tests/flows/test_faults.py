import os
import signal
import subprocess
import sys
import threading

import psutil
import pytest

from flows.cli import main
from flows.design import design_flow
from tests.flows.driving import PATIENCE, cached_jobs, design_in, environment, is_alive, started, until
from tests.studies import edit, write_study
from warehouse.store.runs import load_run
from warehouse.store.views import connect
from warehouse.store.workspace import Workspace

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect", "warm_workers")]
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals or limits")

# Runs hao, and kills it outright just before a file first lands in the named folder.
DYING = """
import pathlib, sys, psutil
from flows.cli import main
folder, replace = sys.argv.pop(1), pathlib.Path.replace
def dying(scratch, path):
    if folder in path.parts[-3:-1]:
        psutil.Process().kill()
    return replace(scratch, path)
pathlib.Path.replace = dying
main()
"""


@pytest.fixture(scope="module")
def unbroken(prefect_url, warm_workers, tmp_path_factory):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    folder = tmp_path_factory.mktemp("unbroken")
    with temporary_settings({PREFECT_API_URL: prefect_url}):
        return design_flow(write_study(folder / "study"), workspace=folder / "ws").run.result


def hao_run(study, tmp_path, *more):
    return ["run", str(study), "--workspace", str(tmp_path / "ws"), "--out", str(tmp_path / "out"), *more]


def as_json(design):
    return design.model_dump(mode="json")


@posix_only
def test_ctrl_c_keeps_the_best_design_and_leaves_no_process(study, tmp_path):
    edit(study, "starts = 6", "starts = 50000")
    log = tmp_path / "log"
    with started(log, "-m", "flows.cli", *hao_run(study, tmp_path, "--workers", "1")) as hao:
        until(lambda: log.read_text().count("Searching") >= 2, log, hao)
        children = hao.children(recursive=True)
        assert any("flows.servers.server_process" in child.cmdline() for child in children)
        os.killpg(hao.pid, signal.SIGINT)

        assert hao.wait(PATIENCE) == 130

    assert "Traceback" not in log.read_text()
    assert "The best design so far" in log.read_text().splitlines()[-1]
    until(lambda: not any(map(is_alive, children)))
    design = design_in(tmp_path / "out")
    assert design["optimized"]["cost"] < 0.8 * design["baseline"]["cost"]
    assert load_run(Workspace.open(tmp_path / "ws"), design["run"]["id"]).interrupted


def test_a_run_killed_at_each_stage_in_turn_ends_as_an_unbroken_one(study, tmp_path, prefect_url, unbroken):
    log, command = tmp_path / "log", hao_run(study, tmp_path, "--workers", "1")
    with started(log, "-c", DYING, "problems", *command) as hao:
        assert hao.wait(PATIENCE) != 0
    with started(log, "-m", "flows.cli", *command, PREFECT_API_URL=prefect_url) as hao:
        until(lambda: len(cached_jobs(tmp_path / "ws")) >= 4, log, hao)
        children = hao.children(recursive=True)
        hao.kill()
        until(lambda: not any(map(is_alive, children)))
    for stage in ("runs", "out"):
        with started(log, "-c", DYING, stage, *command, PREFECT_API_URL=prefect_url) as hao:
            assert hao.wait(PATIENCE) != 0
        assert "Traceback" not in log.read_text()

    assert main(command) == 0

    assert design_in(tmp_path / "out")["optimized"] == as_json(unbroken.optimized)
    assert design_in(tmp_path / "out")["run"]["solves"] == 0
    database = connect(Workspace.open(tmp_path / "ws"))
    assert database.sql("select count(distinct run) from designs").fetchall() == [(1,)]
    assert database.sql("select count(*) from evaluations").fetchall() == [(unbroken.run.evaluations,)]


def test_two_runs_at_once_both_finish_beside_an_open_session(study, tmp_path, prefect_url, unbroken):
    session = connect(Workspace.open(tmp_path / "ws"))
    command = ["-m", "flows.cli", *hao_run(study, tmp_path, "--workers", "1")]
    with (
        started(tmp_path / "one", *command, PREFECT_API_URL=prefect_url) as one,
        started(tmp_path / "two", *command, PREFECT_API_URL=prefect_url) as two,
    ):
        assert (one.wait(PATIENCE), two.wait(PATIENCE)) == (0, 0)

    assert design_in(tmp_path / "out")["optimized"] == as_json(unbroken.optimized)
    assert session.sql("select count(*) from runs").fetchall() == [(0,)]
    later = connect(Workspace.open(tmp_path / "ws"))
    assert later.sql("select distinct optimized_cost from runs").fetchall() == [(unbroken.optimized.cost,)]
    assert later.sql("select count(*) from evaluations").fetchall() == [(unbroken.run.evaluations,)]


def test_a_killed_worker_process_is_replaced(study, tmp_path, unbroken):
    def kill_one():
        until(lambda: cached_jobs(tmp_path / "ws"))
        children = filter(is_alive, psutil.Process().children())
        killed.append(next(child for child in children if "LokyProcess" in " ".join(child.cmdline())))
        killed[0].kill()

    killed, killer = [], threading.Thread(target=kill_one)
    killer.start()
    result = design_flow(study, workspace=tmp_path / "ws").run.result
    killer.join()

    assert not is_alive(killed[0])
    assert result.optimized == unbroken.optimized


def whole_files(*folders):
    return {path: path.read_bytes() for folder in folders for path in folder.rglob("*") if path.is_file()}


@posix_only
def test_a_full_disk_is_named_and_earlier_results_stay_whole(study, tmp_path):
    command = ["evaluate", *hao_run(study, tmp_path)[1:]]
    assert main(command) == 0
    before = whole_files(tmp_path / "ws", tmp_path / "out")
    edit(study, "cut = 4.0", "cut = 5.0")
    script = (
        "import resource, sys; from flows.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); sys.exit(main())"
    )

    done = subprocess.run(
        [sys.executable, "-B", "-c", script, *command], env=environment(), capture_output=True, text=True
    )

    assert done.returncode == 2
    assert f"hao: {tmp_path / 'ws'}" in done.stderr
    assert "that the disk has room" in done.stderr
    assert whole_files(tmp_path / "ws", tmp_path / "out") == before


def test_a_cache_that_cannot_be_written_stops_the_search(study, tmp_path, capsys):
    Workspace.open(tmp_path / "ws").cache.write_text("a file, where a folder should be")

    assert main(hao_run(study, tmp_path)) == 2

    assert f"hao: {tmp_path / 'ws' / 'cache'}" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="needs a mount of its own")
def test_a_read_only_workspace_is_named_and_can_still_be_queried(study, tmp_path):
    assert main(["evaluate", *hao_run(study, tmp_path)[1:]]) == 0
    script = 'mount --bind -o ro "$0" "$0" && exec "$@"'
    mounted = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, tmp_path / "ws"]
    if subprocess.run([*mounted, "true"], capture_output=True).returncode:
        pytest.skip("this user may not mount")

    def hao(*arguments):
        command = [*mounted, sys.executable, "-m", "flows.cli", *arguments]
        return subprocess.run(command, env=environment(), capture_output=True, text=True)

    refused = hao(*hao_run(study, tmp_path))
    assert refused.returncode == 2
    assert f"{tmp_path / 'ws'}: cannot be written to (Read-only file system)" in refused.stderr
    assert "knoll" in hao("runs", "--workspace", tmp_path / "ws").stdout


def test_half_a_survey_is_not_ingested(study, tmp_path, capsys):
    ground = study.parent / "ground.tif"
    ground.write_bytes(ground.read_bytes()[: ground.stat().st_size // 2])

    assert main(hao_run(study, tmp_path)) == 2

    assert "ground.tif" in capsys.readouterr().err
    assert not (tmp_path / "ws").exists()


@pytest.mark.parametrize("name", ["../../../away", "x'); drop view runs; -- [a](b) <i>|"])
def test_a_name_stays_text(study, tmp_path, capsys, name):
    edit(study, '"knoll"', f'"{name}"')
    workspace = tmp_path / "a" / "b" / "it's [ws]" / "run=1"

    assert main(["evaluate", str(study), "--workspace", str(workspace)]) == 0

    written = [path for path in whole_files(tmp_path) if study.parent not in path.parents]
    assert all(workspace in path.parents for path in written)
    capsys.readouterr()
    assert main(["runs", "--study", name, "--workspace", str(workspace)]) == 0
    assert f"| {name} | evaluate" in capsys.readouterr().out
