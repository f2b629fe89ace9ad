"""Features that were built apart, in one study in US units, before and after a new survey."""

import csv
import json

import pytest
import shapely

from flows.cli import main
from hao_core import Design
from tests.everything import write_shape
from tests.flows.driving import design_in, with_slide
from tests.footprints import footprint_on
from tests.roads import item
from tests.studies import SOUTH, WEST, edit, write_ground, write_study
from warehouse.ingest.inputs import read_inputs

pytestmark = pytest.mark.usefixtures("prefect", "warm_workers")

FOOT, YARD3 = 0.3048, 0.9144**3
# It lies on the easy way round the knoll, so the road must go through the rock.
MARSH = shapely.box(WEST + 250, SOUTH + 90, WEST + 300, SOUTH + 142)
STUDY = """\
units = "us"
terrain.path = ["ground.tif"]
baseline.path = "baseline.csv"
corridor.half_width = 65
road = { width = 20, cut_slope = 1.0, fill_slope = 1.5 }
standards = { design_speed = 20, max_grade = 3, min_tangent = 15 }
costs = { cut = 3, fill = 1.5, haul = 0.001, borrow = 20, waste = 20, pavement = 3, land = 0.01 }
transitions.length = 40
materials = [{ name = "rock", depth = 2, price = 9, cut_slope = 0.5, fill_factor = 1.2 }]
borrow_pits = [{ name = "quarry", station = "1+00", dead_haul = 300, price = 0.5, capacity = 100 }]
waste_pits = [{ name = "tip", station = "10+00", dead_haul = 100, price = 0.1, opening_cost = 20 }]
blocks = [{ name = "culvert", station = "8+50", length = 40 }]
no_go = [{ path = "marsh.csv" }]
control_points = [{ station = "5+70", max_elevation = 338.5 }]
search.starts = 3
solver.gap = 5
"""


def run_and_check(study, folder):
    assert main(["run", str(study), "--out", str(folder)]) == 0
    result = design_in(folder)
    road = Design.model_validate(result["optimized"])
    assert road.meets_standards and road.clearing_order == ("culvert",)
    assert road.plan.spirals == pytest.approx(40 * FOOT)
    assert road.plan.radii.min() >= 32.187**2 / (127 * (0.06 + 0.23))
    rock = item(road, "cut: rock")
    assert rock.quantity > 10 and rock.cost == pytest.approx(9 * rock.quantity / YARD3)
    assert any(move.destination.name == "tip" for move in road.haul)
    with (folder / "bill.csv").open(encoding="utf-8-sig") as file:
        (billed,) = (row for row in csv.DictReader(file) if row["item"] == "cut: rock")
    assert (float(billed["quantity"]), billed["unit"]) == (
        pytest.approx(rock.quantity / YARD3, abs=0.01),
        "yd³",
    )
    # With every cut at the rock's steep slope, this footprint lies within the true one.
    steepest = read_inputs(study, overrides={"road.cut_slope": 0.5}).problem
    assert 0 < footprint_on(steepest, road).distance(MARSH) < 3
    return result


def test_everything_at_once_and_again_after_a_new_survey(tmp_path):
    study = write_study(tmp_path / "Forêt de l'Aigle", STUDY)
    write_shape(study.with_name("marsh.csv"), MARSH)
    first = run_and_check(study, tmp_path / "first")

    write_ground(study.with_name("slide.tif"), with_slide)
    edit(study, '"ground.tif"]', '"ground.tif", "slide.tif"]')
    second = run_and_check(study, tmp_path / "second")

    assert "the ground changed from station" in json.dumps(second["notes"])
    assert second["optimized"]["cost"] > first["optimized"]["cost"]
