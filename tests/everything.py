"""One study with the features of a route, of the standards, of the earthwork and of the site all at once."""

import numpy as np
import shapely

from tests.studies import SOUTH, WEST, knoll, write_study

POND = shapely.box(WEST + 190, SOUTH + 120, WEST + 215, SOUTH + 147)
FIELD = shapely.box(WEST + 230, SOUTH + 60, WEST + 320, SOUTH + 145)
STREAM = shapely.LineString([(WEST + 150, SOUTH + 5), (WEST + 155, SOUTH + 335)])
GULLY = shapely.LineString([(WEST + 385, SOUTH + 5), (WEST + 385, SOUTH + 335)])
_SHARED = f"""\
terrain.path = "ground.tif"
route.start = {{ x = {WEST + 100}, y = {SOUTH + 150} }}
route.end = {{ x = {WEST + 450}, y = {SOUTH + 150} }}
route.options = 2
superelevation = {{}}
no_go = [{{ path = "pond.csv" }}]
land = [{{ path = "field.csv", price = 0.1 }}]
zones = [{{ path = "field.csv", cut = 5 }}]
culverts = {{ price = 20, streams = [{{ path = "stream.csv" }}] }}
borrow_pits = [{{ name = "quarry", x = {WEST + 340}, y = {SOUTH + 120}, price = 0.5, capacity = 100 }}]
traffic.fuel_price = 1.5
traffic.vehicles = [{{ name = "truck", trips_ahead = 200, mass = 44, power = 250 }}]
carbon.price = 10
search.starts = 2
"""
_BY_UNITS = {
    "metric": """\
road = { width = 6, cut_slope = 1.0, fill_slope = 1.5, crossfall = 3 }
standards = { design_speed = 30, max_grade = 9, min_tangent = 5, sight_distance = "design_speed" }
costs = { cut = 4, fill = 2, haul = 0.004, borrow = 25, waste = 25, pavement = 10 }
transitions.length = 12
materials = [{ name = "rock", depth = 0.6, price = 12, cut_slope = 0.5, fill_factor = 1.2 }]
bridges = { price = 40, min_length = 10 }
tunnels = { price = 500, min_cover = 4 }
""",
    "us": """\
road = { width = 20, cut_slope = 1.0, fill_slope = 1.5, crossfall = 3 }
standards = { design_speed = 20, max_grade = 9, min_tangent = 15, sight_distance = "design_speed" }
costs = { cut = 3, fill = 1.5, haul = 0.001, borrow = 20, waste = 20, pavement = 3 }
transitions.length = 40
materials = [{ name = "rock", depth = 2, price = 9, cut_slope = 0.5, fill_factor = 1.2 }]
bridges = { price = 4, min_length = 30 }
tunnels = { price = 150, min_cover = 12 }
""",
}


def _knoll_and_gully(x, y):
    return knoll(x, y) - 9 * np.exp(-(((x - 385) / 12) ** 2))


def write_shape(path, shape):
    rows = "".join(f"{x},{y}\n" for x, y in shapely.get_coordinates(shape))
    path.write_text(f"x,y\n{rows}", encoding="utf-8")


def write_everything(folder, units):
    study = write_study(folder, f'units = "{units}"\n{_SHARED}{_BY_UNITS[units]}', ground=_knoll_and_gully)
    for name, shape in (("pond", POND), ("field", FIELD), ("stream", STREAM)):
        write_shape(folder / f"{name}.csv", shape)
    return study
