import json

import pytest
import shapely

from flows.design import design_flow
from warehouse.ingest.inputs import read_inputs
from warehouse.store.views import connect
from warehouse.store.workspace import Workspace


def test_a_whole_run_goes_round_the_knoll_and_is_stored(prefect, study, tmp_path):
    before = sorted(study.parent.iterdir())
    run = design_flow(study, tmp_path / "out", tmp_path / "workspace", workers=2).run
    baseline, optimized = run.result.baseline, run.result.optimized

    # No road can cost less than paving the 350 m between the ends, and one round the knoll is close to that.
    assert 3500 < optimized.cost < 1.05 * 3500 < baseline.cost
    given = shapely.LineString(read_inputs(study).problem.given.polyline())
    points = shapely.points(optimized.plan.centreline.at(range(int(optimized.length)))[:, :2])
    assert 15 < shapely.distance(given, points).max() <= 40
    assert optimized.plan.radii.min() >= 30
    assert optimized.plan.tangents[1] >= 5

    written = json.loads((tmp_path / "out" / "design.json").read_text(encoding="utf-8"))
    assert written["format"] == 1
    assert written["optimized"]["cost"] == pytest.approx(sum(item.cost for item in optimized.items))
    assert written["optimized"]["vertical"][-1]["station"] == pytest.approx(optimized.plan.length)
    assert written["run"]["solves"] > 0
    assert (tmp_path / "out" / "design.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(study.parent.iterdir()) == before

    database = connect(Workspace.open(tmp_path / "workspace"))
    joined = "select study, cost from runs join designs using (run) where role = 'optimized'"
    assert database.sql(joined).fetchall() == [("knoll", optimized.cost)]
    assert database.sql("select count(*) from evaluations").fetchall() == [(run.result.run.evaluations,)]
    assert database.sql("select max(station) from stations").fetchall() == [(pytest.approx(baseline.length),)]


def test_workers_do_not_change_the_design_and_a_rerun_solves_nothing(prefect, study, tmp_path):
    one = design_flow(study, tmp_path / "out", tmp_path / "one", workers=1).run.result
    two = design_flow(study, tmp_path / "out", tmp_path / "two", workers=2).run.result
    again = design_flow(study, tmp_path / "out", tmp_path / "two", workers=2).run.result

    assert one.optimized == two.optimized == again.optimized
    assert again.run.solves == 0
    assert again.run.cache_hits > 0
