"""Studies with a [route], from the file to the stored problem and the exports."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from flows.cli import main
from flows.summary import cost_table
from hao_core import InputError
from tests.studies import SOUTH, STUDY, WEST, as_route, edit, knoll, write_study
from tests.warehouse.cases import write_shape
from warehouse.ingest.inputs import read_inputs
from warehouse.ingest.routes import reading
from warehouse.runs.outputs import with_option
from warehouse.store.problems import load_problem, store_problem
from warehouse.store.workspace import Workspace

ENDS = np.array([[WEST + 100, SOUTH + 150], [WEST + 450, SOUTH + 150]])
END = f"end = {{ x = {WEST + 450}, y = {SOUTH + 150} }}"
DEGREES = [Transformer.from_crs(32632, 4326, always_xy=True).transform(*end) for end in ENDS]


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path, as_route())


@pytest.mark.parametrize("ends", [ENDS, DEGREES])
def test_init_takes_two_ends_on_the_grid_or_in_degrees(study, ends):
    first, last = (",".join(map(str, end)) for end in ends)
    out = study.with_name("new.toml")

    assert (
        main(["init", str(study.with_name("ground.tif")), "--from", first, "--to", last, "--out", str(out)])
        == 0
    )

    assert read_inputs(out).problem.straight == pytest.approx(ENDS, abs=0.01)


def test_its_places_area_and_zones_are_stored_and_are_in_the_key(study, tmp_path):
    via = f"via = [{{ x = {WEST + 250}, y = {SOUTH + 90}, within = 7 }}]"
    edit(study, END, f'{via}\narea.path = "area.json"\nend_on.path = "road.json"')
    edit(study, "[search]", '[[zones]]\npath = "bog.json"\nfill = 9\nfields.cut = "Price"\n[search]')
    shapes = {
        "area": shapely.box(50, 50, 500, 250),
        "road": shapely.LineString([(440, 20), (460, 300)]),
        "bog": shapely.box(200, 100, 300, 200),
    }
    workspace, keys = Workspace.open(tmp_path / "ws"), set()
    for moved in (*shapes, None):
        for name, shape in shapes.items():
            write_shape(
                tmp_path / f"{name}.json", shapely.affinity.translate(shape, name == moved), Price=6.5
            )
        keys.add(key := store_problem(workspace, read_inputs(study).problem))

    loaded = load_problem(workspace, key)
    assert len(keys) == 4
    assert loaded.region.area == pytest.approx(450 * 200)
    assert loaded.end_line.length == pytest.approx(shapes["road"].length)
    assert [(via.x, via.within) for via in loaded.route.via] == [(WEST + 250, 7)]
    assert dict(loaded.site.zones[0].values) == {"cut": 6.5, "fill": 9}


def test_a_large_terrain_is_read_in_full_only_along_the_routes(study, monkeypatch, tmp_path):
    monkeypatch.setattr(reading, "MOST_CELLS", 8000)
    edit(study, END, f"{END}\noptions = 1")
    workspace = Workspace.open(tmp_path / "ws")

    problem = load_problem(workspace, store_problem(workspace, read_inputs(study).problem))

    def errors(points):
        return np.abs(problem.terrain.elevation(*points.T.copy()) - knoll(*(points - [WEST, SOUTH]).T))

    assert problem.region.area < 0.6 * 560 * 340
    assert errors(problem.lines[0].plan.centreline.polyline(0.1)).max() < 0.02


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (END, "end = { x = 12, y = 5 }", "route.end has x = 12, y = 5, which is off the terrain"),
        (END, "end = { lon = 12, lat = 5 }", "route.end has lon = 12, lat = 5, which is off the terrain"),
        (END, "end = { x = 12, lat = 5 }", "either x and y"),
        (END, "", "give either end"),
        ("[search]", '[baseline]\npath = "baseline.csv"\n[search]', "baseline"),
        ("[search]", "[corridor]\nhalf_width = 9\n[search]", "corridor"),
        ("[search]", "[[waste_pits]]\nname = 'tip'\nprice = 1\nstation = 9\n[search]", "needs a baseline"),
    ],
)
def test_a_mistake_is_named(study, old, new, words):
    edit(study, old, new)

    with pytest.raises(InputError, match=words):
        read_inputs(study)


def test_options_keep_their_numbers_whatever_they_cost(cases):
    run = cases("routes").run
    first, second = run.result.optimized, run.result.alternatives[0]
    # As where the first is better only for its unpriced walls.
    swapped = run.result.model_copy(update={"optimized": second, "alternatives": (first,)})

    for option in (1, 2):
        table = cost_table(with_option(run.model_copy(update={"result": swapped}), option))
        assert table[0][1:] == ["Option 1", "Option 2"]
        assert table[-2] == ["total", f"{second.cost:,.0f}", f"{first.cost:,.0f}"]


def test_an_option_can_be_exported_and_made_a_baseline(cases, tmp_path):
    case = cases("routes")
    second, out = case.run.result.alternatives[0], tmp_path / "second"
    where = ["--workspace", str(case.workspace.root), "--out", str(out)]

    assert main(["report", case.run.id, "--option", "2", *where]) == 0

    assert json.loads((out / "design.json").read_text(encoding="utf-8"))["optimized"]["cost"] == second.cost
    further = write_study(tmp_path, STUDY.replace("baseline.csv", "second/alignment.xml"))
    assert read_inputs(further).problem.baseline.points == pytest.approx(second.plan.points, abs=1e-3)
    assert main(["report", case.run.id, "--option", "9", *where]) != 0
