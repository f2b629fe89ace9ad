"""Small runs and their output folders, each made once for the whole session."""

import csv
import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from hao_core.finishing.finish import finish
from hao_core.lp.highs import Simplex
from hao_core.optimization import price_baseline, search
from hao_core.routing.options import search_routes
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from tests.studies import SOUTH, STUDY, WEST, as_route, write_study
from warehouse.common.frame import Frame
from warehouse.ingest.inputs import Inputs, read_inputs
from warehouse.ingest.storing import ingest
from warehouse.runs.outputs import write_outputs
from warehouse.store.runs import Run, store_run
from warehouse.store.workspace import Workspace

SURVEY_FOOT = 1200 / 3937
NAME = "</script><b id=x>Åsen</b> & $x$ %%d \\U+0041 '\x07"
PIT, BLOCK, ROCK = "=1+1", "<img src=x onerror=alert(1)>", "@rock;=2"

SPIRALS = f"""\
x,y,radius,spiral_in,spiral_out
{WEST + 100},{SOUTH + 130},0,0,0
{WEST + 220},{SOUTH + 175},90,20,30
{WEST + 330},{SOUTH + 150},120,15,0
{WEST + 450},{SOUTH + 190},0,0,0
"""
STRAIGHT = f"x,y,radius\n{WEST + 100},{SOUTH + 150},0\n{WEST + 300},{SOUTH + 150},0\n"

EVERYTHING = (
    STUDY.replace("haul = 0.004\n", "wall = 20.0\n")
    .replace("borrow = 4.0\nwaste = 2.0", "borrow = 9.0\nwaste = 9.0")
    .replace("width = 6\n", "width = 6\ncrossfall = 3\nditch_depth = 0.4\nditch_width = 0.5\nreach = 5.0\n")
    + f"""
[solver]
gap = 20
[topsoil]
depth = 0.2
price = 1.0
[[materials]]
name = "{ROCK}"
depth = 1.0
price = 9.0
cut_slope = 0.25
fill_factor = 1.2
[[haul_classes]]
name = "dozer"
haul = 0.01
[[haul_classes]]
name = "truck"
loading = 0.4
haul = 0.002
[[borrow_pits]]
name = "{PIT}"
station = 20
price = 0.5
[[waste_pits]]
name = "tip"
x = {WEST + 400}
y = {SOUTH + 140}
price = 0.5
opening_cost = 10
[[blocks]]
name = "{BLOCK}"
station = 250
[[control_points]]
station = 60
min_elevation = 102.5
"""
)

SITE = (
    STUDY.replace("starts = 6", "starts = 2")
    .replace("min_radius = 30", "design_speed = 30\nmax_curves = 2")
    .replace("pavement = 10.0", "pavement = 10.0\nland = 0.1")
    + f"""
[transitions]
length = 15
[simple_profile]
[[road.widening]]
radius = 3000
width = 0.8
[[pass_through]]
station = 30
within = 8
[[no_go]]
path = "no_go.json"
[[land]]
path = "land.json"
label = "{PIT}"
price = 0.3
[[crossings]]
path = "crossings.json"
label = "brook"
price = 500
"""
)

TO_STANDARD = (
    STUDY.replace(
        "max_grade = 8", "max_grade = 8\nmin_grade = 0.5\ndesign_speed = 50\nsight_distance = 90"
    ).replace(
        "width = 6\n",
        "width = 6\ncrossfall = 2\nditch_depth = 0.3\ncut_benches = {height = 3, width = 1.5}\n",
    )
    + f"""
[[road.pavement]]
name = "{PIT}"
thickness = 0.3
price = 25
[superelevation]
[tidy]
baseline = true
[ends]
start_elevation = 99
[sidecast]
max_cross_slope = 90
[carbon]
[traffic]
fuel_price = 1.5
[[traffic.vehicles]]
name = "{BLOCK}"
trips_ahead = 500
mass = 40
power = 300
"""
)

STRUCTURES = (
    STUDY.replace("starts = 6", "starts = 2").replace("pavement = 10.0", "pavement = 10.0\nwall = 150.0")
    + f"""
[walls]
[bridges]
price = 350
pier_price = 3
abutment = 4000
[tunnels]
price = 1500
portal = 9000
area = 40
min_cover = 6
[culverts]
price = 200
headwall = 500
[[culverts.streams]]
path = "streams.json"
label = "{PIT}"
[[no_go]]
path = "marsh.json"
passed_by = "bridge"
"""
)


@dataclass(frozen=True)
class Case:
    inputs: Inputs
    run: Run
    workspace: Workspace
    folder: Path

    @property
    def design(self):
        return self.run.result.optimized or self.run.result.baseline

    @property
    def unit(self):
        return self.inputs.frame.plan_unit

    def table(self, name):
        with (self.folder / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, heading):
        return np.array([float(row[heading]) for row in self.table(name)])

    def json(self, name):
        return json.loads((self.folder / name).read_text(encoding="utf-8"))


def _session(inputs):
    return Session(inputs.problem, InProcess(inputs.problem))


def write_shape(path, shape, **properties):
    """`shape` is in metres from the grid's south-west corner."""
    feature = {"geometry": shapely.affinity.translate(shape, WEST, SOUTH).__geo_interface__}
    crs = {"type": "name", "properties": {"name": "EPSG:32632"}}
    path.write_text(
        json.dumps({"type": "Feature", "crs": crs, "properties": properties} | feature), encoding="utf-8"
    )


def _searched(root):
    inputs = read_inputs(write_study(root / "searched", STUDY.replace("starts = 6", "starts = 1")))
    return inputs, search(_session(inputs))


def _everything(root):
    inputs = replace(read_inputs(write_study(root / "everything", EVERYTHING, SPIRALS)), name=NAME)
    plan = inputs.problem.baseline
    result = price_baseline(_session(inputs), np.array([[0, 101.0], [plan.length, 104.5]]))
    moved = finish(inputs.problem, plan.moved(plan.variables - np.array([0, 12, 0])), Simplex(), 0)
    return inputs, result.model_copy(update={"optimized": moved, "alternatives": (result.baseline,)})


def _site(root):
    """A stream, a wood and a pond by a road with clothoids and widening, and one curve or two."""
    shapes = {
        "no_go": shapely.Point(275, 165).buffer(6),
        "land": shapely.box(130, 120, 200, 150),
        "crossings": shapely.LineString([(380, 60), (400, 150), (385, 260)]),
    }
    study = write_study(root / "site", SITE)
    for name, shape in shapes.items():
        write_shape(study.with_name(f"{name}.json"), shape, name=BLOCK if name == "no_go" else None)
    inputs = read_inputs(study)
    return inputs, search(_session(inputs))


def _feet(root):
    """On a grid in survey feet, from station 10+00, with 15+00 back = 20+00 ahead; only evaluated."""
    inputs, result = _solved(root, "everything")
    frame = Frame(
        crs=CRS.from_epsg(2264).to_wkt(),
        **dict.fromkeys(("crs_unit", "plan_unit", "height_unit", "foot"), SURVEY_FOOT),
        report_units="us",
        start_station=1000 * SURVEY_FOOT,
        station_equations=((500 * SURVEY_FOOT, 2000 * SURVEY_FOOT),),
    )
    evaluated = result.model_copy(update={"optimized": None, "alternatives": ()})
    return replace(inputs, name="feet", frame=frame), evaluated


def _no_baseline(root):
    """Its baseline was also given in degrees."""
    inputs, result = _solved(root, "searched")
    frame = inputs.frame.model_copy(update={"source_crs": CRS.from_epsg(4326).to_wkt()})
    unpriced = result.model_copy(update={"baseline": None, "baseline_reason": "it is too steep."})
    return replace(inputs, frame=frame), unpriced


def _straight(root):
    """Due east, level with the ground, on a plane that rises 1 in 5 to the left; with no CRS."""
    text = STUDY + "[ends]\nstart_grade = 0\nend_grade = 0\n"
    text = text.replace("max_grade = 8", "max_grade = 8\nmax_cut_depth = 0\nmax_fill_height = 0")
    inputs = read_inputs(write_study(root / "straight", text, STRAIGHT, lambda x, y: 100 + 0.2 * (y - 150)))
    return replace(inputs, frame=Frame()), price_baseline(_session(inputs))


def _to_standard(root):
    """Reverse curves with superelevation, in a cutting that hides one end of each from the other."""
    line = "x,y,radius\n" + "".join(
        f"{WEST + x},{SOUTH + y},{radius}\n"
        for x, y, radius in ((90, 100, 0), (190, 200, 80), (370, 110, 90), (470, 190, 0))
    )

    def ground(x, y):
        return 100 + 9 * np.exp(-(((x - 200) / 45) ** 2)) - 0.15 * (y - 150) + 0.4 * np.sin(x / 9)

    inputs = read_inputs(write_study(root / "to standard", TO_STANDARD, line, ground))
    return inputs, price_baseline(_session(inputs))


def gorge_and_ridge(x, y):
    """With a gully beyond them. All three run north, and fall that way."""
    rises = (-30, 170, 22), (45, 290, 35), (-3, 400, 12)
    return (
        100 - 0.02 * (y - 150) + sum(rise * np.exp(-(((x - at) / width) ** 2)) for rise, at, width in rises)
    )


def write_structures_study(folder):
    study = write_study(folder, STRUCTURES, ground=gorge_and_ridge)
    write_shape(
        folder / "streams.json", shapely.MultiLineString([[(170, 9), (170, 330)], [(400, 9), (400, 330)]])
    )
    write_shape(folder / "marsh.json", shapely.box(160, 20, 180, 300))
    return study


def _structures(root):
    inputs = read_inputs(write_structures_study(root / "structures"))
    return inputs, search(_session(inputs))


def _routes(root):
    inputs = read_inputs(write_study(root / "routes", as_route(STUDY.replace("starts = 6", "starts = 1"))))
    return inputs, search_routes(_session(inputs))


MAKERS = {
    "routes": _routes,
    "structures": _structures,
    "to standard": _to_standard,
    "searched": _searched,
    "everything": _everything,
    "site": _site,
    "feet": _feet,
    "no baseline": _no_baseline,
    "straight": _straight,
}


@cache
def _solved(root, name):
    return MAKERS[name](root)


@cache
def case_in(root, name):
    inputs, result = _solved(root, name)
    workspace = Workspace.open(root / "workspace")
    run = Run(source=ingest(workspace, inputs), method="multistart", result=result)
    store_run(workspace, run)
    folder = root / f"out å!#% {name}"
    write_outputs(workspace, run.id, folder)
    return Case(inputs, run, workspace, folder)
