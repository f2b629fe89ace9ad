"""A study with every kind of feature gives one design, however it is run."""

import os
from contextlib import closing

import pytest
import shapely

from flows.web.editor import Editor
from hao_core import Design
from tests.everything import GULLY, POND, STREAM, write_everything
from tests.flows.driving import PATIENCE, design_in, started, until
from warehouse.editing.draft import Draft
from warehouse.editing.opening import text_of
from warehouse.store.workspace import Workspace

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")]


def roads_in(folder):
    result = design_in(folder)
    return [result["optimized"], *result["alternatives"]]


@pytest.fixture(scope="module", params=["metric", "us"])
def plain_run(request, tmp_path_factory, prefect_url):
    """The study, and its roads from one unbroken `hao run`."""
    folder = tmp_path_factory.mktemp("everything")
    study, log = write_everything(folder / "study", request.param), folder / "log"
    command = ["-m", "flows.cli", "run", study, "--workspace", "ws", "--out", "out"]
    with started(log, *command, PREFECT_API_URL=prefect_url) as hao:
        assert hao.wait(PATIENCE) == 0, log.read_text()
    return study, roads_in(folder / "out")


def test_every_feature_is_in_the_road(plain_run):
    roads = [Design.model_validate(road) for road in plain_run[1]]

    assert len(roads) == 2
    for road in roads:
        assert road.meets_standards
        assert {"standards.sight_distance", "transitions", "no_go"} <= {one.key for one in road.compliance}
        line = shapely.LineString(road.plan.centreline.polyline(0.01))
        for crossed in (STREAM, GULLY):
            station = line.project(line.intersection(crossed))
            assert any(one.from_station - 0.1 < station < one.to_station + 0.1 for one in road.structures)
        assert road.plan.spirals.min() >= 12
        assert line.distance(POND) > 3
        assert road.use_cost > 0 and road.carbon > 0


def test_killed_at_each_stage_it_resumes_on_dask(plain_run, cluster, prefect_url, tmp_path):
    (study, expected), log = plain_run, tmp_path / "log"
    command = ["-m", "flows.cli", "run", study, "--workspace", "ws", "--out", "out", "--dask", cluster[0]]
    for stage in ("Sketching", "Comparing", "Route 1", "Structures", "Polishing", "Costing", "Tidying"):
        with started(log, *command, PREFECT_API_URL=prefect_url) as hao:
            until(lambda stage=stage: stage in log.read_text(), log, hao)
        assert not (tmp_path / "out" / "design.json").exists()

    with started(log, *command, PREFECT_API_URL=prefect_url) as hao:
        assert hao.wait(PATIENCE) == 0, log.read_text()

    assert roads_in(tmp_path / "out") == expected
    assert design_in(tmp_path / "out")["run"]["cache_hits"] > 0


def test_on_a_schedule(plain_run, tmp_path):
    (study, expected), log = plain_run, tmp_path / "log"
    command = ["-m", "flows.cli", "schedule", study, "--every", "1h", "--workspace", "ws", "--out", "out"]

    with started(log, *command, PREFECT_HOME=tmp_path / "home") as hao:
        until((tmp_path / "out" / "design.json").exists, log, hao)

    assert roads_in(tmp_path / "out") == expected


def test_in_the_editor(plain_run, prefect_url, monkeypatch, tmp_path):
    study, expected = plain_run
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    with closing(Editor(study, lambda: text_of(study), Workspace.open(tmp_path / "ws"))) as editor:
        draft = Draft.model_validate(editor.study()["draft"])
        editor.start_search(draft)
        until(lambda: editor.search_status()["state"] != "running")
        (run,) = editor.runs()
        used = Draft.model_validate(draft.model_dump() | {"points": run["roads"][0]["points"]})
        exact, estimate = editor.exact(used), editor.estimate(used)
        files = editor.export(used, None, 1)

    assert [road["cost"] for road in run["roads"]] == [road["cost"] for road in expected]
    assert exact["broken"] == []
    assert exact["cost"] == pytest.approx(expected[0]["cost"], rel=0.03)
    assert estimate["cost"] == pytest.approx(exact["cost"], rel=0.03)
    assert any(name.endswith("structures.csv") for name in files)
