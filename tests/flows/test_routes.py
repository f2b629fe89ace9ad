import pytest

from flows.cli import main
from flows.design import design_flow
from tests.studies import as_route, edit, write_study
from warehouse.store.views import connect
from warehouse.store.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect", "warm_workers")


def test_routes_are_stored_cached_rerun_and_swept(tmp_path, capsys):
    study, store = write_study(tmp_path, as_route(more="options = 2")), Workspace.open(tmp_path / "ws")

    first, again = (design_flow(study, tmp_path / "out", store.root).run for _ in range(2))

    roads = [first.result.optimized, *first.result.alternatives]
    stored = connect(store).execute("select cost from designs where run = ? order by cost", [first.id])
    assert stored.fetchall() == [(road.cost,) for road in roads]
    assert len(roads) == 2
    assert (again.result.run.solves, again.result.optimized) == (0, roads[0])

    edit(study, "pavement = 10.0", "pavement = 11.0")
    dearer = design_flow(study, tmp_path / "out", store.root).run.result.optimized
    assert dearer.cost < 1.02 * (roads[0].cost + roads[0].length)

    edit(study, "options = 2", "options = 1")
    where = ["--workspace", str(store.root), "--out", str(tmp_path / "swept")]
    assert main(["sweep", str(study), "--vary", "costs.cut=2,8", *where]) == 0
    assert "costs.cut" in capsys.readouterr().out
