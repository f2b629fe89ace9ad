import socket

import pytest

from flows.cli import main
from flows.design import design_flow
from tests.flows.driving import PATIENCE, design_in, started, until

pytestmark = pytest.mark.slow


def test_a_cluster_gives_the_local_design_even_if_a_worker_dies(
    prefect, prefect_url, study, tmp_path, cluster
):
    address, client, workers = cluster
    local = design_flow(study, workspace=tmp_path / "local", workers=1).run.result
    expected = local.optimized.model_dump(mode="json")

    assert main(["run", str(study), "--dask", address, "--out", str(tmp_path / "whole")]) == 0
    assert design_in(tmp_path / "whole")["optimized"] == expected
    assert design_in(tmp_path / "whole")["run"]["solves"] == local.run.solves

    def busy_worker():
        busy = [at for at, keys in client.processing().items() if any("answer" in str(key) for key in keys)]
        return busy and client.scheduler_info()["workers"][busy[0]]["name"]

    until(lambda: not busy_worker())
    log, places = tmp_path / "log", ["--workspace", tmp_path / "ws", "--out", tmp_path / "broken"]
    with started(
        log, "-m", "flows.cli", "run", study, "--dask", address, *places, PREFECT_API_URL=prefect_url
    ) as hao:
        workers[until(busy_worker, log, hao)].kill()
        assert hao.wait(PATIENCE) == 0, log.read_text()
    assert design_in(tmp_path / "broken")["optimized"] == expected
    assert len(client.scheduler_info()["workers"]) == 1


def test_an_address_with_no_scheduler_is_named(prefect, study, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"

        assert main(["run", str(study), "--dask", address]) == 2

    assert f"--dask {address}: no Dask scheduler answers" in capsys.readouterr().err
