"""A tilted plane and a road over it, written in any format. Every interpolation gives a plane exactly."""

import math

import numpy as np
import pytest
import rasterio

from hao_core.errors import InputError
from warehouse.ingest.inputs import read_inputs

WEST, SOUTH = 500_000.0, 5_000_000.0
ORIGIN = np.array([WEST, SOUTH])
UTM = "EPSG:32632"
FOOT, SURVEY_FOOT = 0.3048, 1200 / 3937

# 150 m east, a left turn of 90 degrees at radius 50, and 100 m north.
CORNERS = ORIGIN + np.array([[100, 100], [300, 100], [300, 250]])
LENGTH = 250 + 25 * math.pi

SETTINGS = """\
[corridor]
half_width = 10
[road]
width = 6
cut_slope = 1.0
fill_slope = 1.5
reach = 20
[standards]
min_radius = 30
max_grade = 8
min_k_crest = 4
min_k_sag = 5
[costs]
cut = 4.0
fill = 2.0
haul = 0.004
"""


def plane(x, y):
    return 200 + 0.03 * (x - WEST) - 0.02 * (y - SOUTH)


def road_points(step=5.0):
    angles = np.linspace(0, math.pi / 2, math.ceil(25 * math.pi / step) + 1)
    arc = np.column_stack([250 + 50 * np.sin(angles), 150 - 50 * np.cos(angles)])
    return np.vstack([CORNERS[0], ORIGIN + arc, CORNERS[2]])


def scattered(count=1500, seed=0):
    """(n, 3) points over the whole site."""
    x, y = (ORIGIN + np.random.default_rng(seed).uniform(0, [400, 350], (count, 2))).round(3).T
    return np.column_stack([x, y, plane(x, y).round(4)])


def table(rows, header="", pattern="{:.3f},{:.3f},{:.4f}"):
    return "\n".join([header] * bool(header) + [pattern.format(*row) for row in rows]) + "\n"


def landxml(body, unit="meter", extra=""):
    units = f'<Units><Metric linearUnit="{unit}"/></Units>' if unit else ""
    return f'<?xml version="1.0"?>\n<LandXML xmlns="urn:any">{units}{extra}\n{body}\n</LandXML>'


def spot(tag, x, y, unit=1.0):
    return f"<{tag}>{(SOUTH + y) / unit:.6f} {(WEST + x) / unit:.6f}</{tag}>"


def line(start, end, unit=1.0):
    return f"<Line>{spot('Start', *start, unit)}{spot('End', *end, unit)}</Line>"


def curve(start, centre, end, attributes='rot="ccw"', unit=1.0):
    points = spot("Start", *start, unit) + spot("Center", *centre, unit) + spot("End", *end, unit)
    return f"<Curve {attributes}>{points}</Curve>"


def road_pieces(unit=1.0):
    bend = curve((250, 100), (250, 150), (300, 150), unit=unit)
    return line((100, 100), (250, 100), unit) + bend + line((300, 150), (300, 250), unit)


def alignment(pieces=None, attributes='name="Road"', extra=""):
    geometry = f"<CoordGeom>{pieces or road_pieces()}</CoordGeom>"
    return f"<Alignments><Alignment {attributes}>{geometry}{extra}</Alignment></Alignments>"


def surface(name="Ground", east=0, lift=0.0, faces="<F>1 2 3</F><F>1 3 4</F>"):
    corners = ORIGIN + np.array([[0, 0], [400, 0], [400, 350], [0, 350]]) + [east, 0]
    points = "".join(f'<P id="{n}">{y} {x} {plane(x, y) + lift}</P>' for n, (x, y) in enumerate(corners, 1))
    definition = f"<Definition><Pnts>{points}</Pnts><Faces>{faces}</Faces></Definition>"
    return f'<Surfaces><Surface name="{name}">{definition}</Surface></Surfaces>'


def assert_plane(inputs, within=1e-3, lift=0.0):
    """The ground is right across the corridor, from end to end."""
    for shift in ([0, 0], [8, -8], [-8, 8]):
        x, y = (road_points() + shift).T
        assert inputs.problem.terrain.elevation(x, y) == pytest.approx(plane(x, y) + lift, abs=within)


def assert_road(inputs, within=1e-3):
    plan = inputs.problem.baseline
    assert plan.points == pytest.approx(CORNERS, abs=within)
    assert plan.radii == pytest.approx([50], abs=10 * within)
    assert plan.length == pytest.approx(LENGTH, abs=5 * within)


def said(inputs, words):
    return any(words in note for note in inputs.notes)


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.raster("ground.tif")
        self.write("road.csv", table(np.c_[CORNERS, [0, 50, 0]], "x,y,radius"))
        self.study = self.write(
            "study.toml", f'[terrain]\npath = "ground.tif"\n[baseline]\npath = "road.csv"\n{SETTINGS}'
        )

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def raster(self, name, ground=plane, box=(0, 0, 400, 350), unit=1.0, **options):
        west, south, east, north = box
        x, y = np.meshgrid(WEST + np.arange(west + 2.5, east, 5), SOUTH + np.arange(north - 2.5, south, -5))
        cells = rasterio.Affine(5 / unit, 0, (WEST + west) / unit, 0, -5 / unit, (SOUTH + north) / unit)
        return self.grid(name, ground(x, y), **{"transform": cells, "crs": UTM} | options)

    def grid(self, name, heights, **options):
        shape = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": heights.dtype}
        with rasterio.open(self.folder / name, "w", **{"driver": "GTiff"} | shape | options) as file:
            file.write(heights, 1)
        return self.folder / name

    def read(self, terrain=None, baseline=None, **keys):
        """`terrain__name="x"` stands for the key terrain.name."""
        paths = {"terrain.path": terrain, "baseline.path": baseline}
        overrides = {
            key: path if isinstance(path, list) else str(path) for key, path in paths.items() if path
        }
        return read_inputs(
            self.study, overrides=overrides | {k.replace("__", "."): v for k, v in keys.items()}
        )

    def refusal(self, terrain=None, baseline=None, **keys):
        with pytest.raises(InputError) as caught:
            self.read(terrain, baseline, **keys)
        return str(caught.value)
