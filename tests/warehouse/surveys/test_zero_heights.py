"""A height of 0 may be a blank or a shore."""

import ezdxf
import numpy as np
import pytest
from scipy.spatial import Delaunay

from tests.warehouse.sites import SOUTH, WEST, assert_plane, landxml, plane, said, scattered, table

PEG = np.array([WEST + 200, SOUTH + 103])


def height(inputs, x, y):
    return inputs.problem.terrain.elevation(np.array([WEST + x]), np.array([SOUTH + y]))[0]


def as_table(site, points):
    return site.write("points.csv", table(points, "x,y,z"))


def as_cg_points(site, points):
    body = "".join(f"<CgPoint>{y} {x} {z}</CgPoint>" for x, y, z in points)
    return site.write("points.xml", landxml(f"<CgPoints>{body}</CgPoints>"))


def as_tin(site, points):
    corners = "".join(f'<P id="{n}">{y} {x} {z}</P>' for n, (x, y, z) in enumerate(points))
    faces = "".join(f"<F>{a} {b} {c}</F>" for a, b, c in Delaunay(points[:, :2] - PEG).simplices)
    definition = f"<Definition><Pnts>{corners}</Pnts><Faces>{faces}</Faces></Definition>"
    return site.write("tin.xml", landxml(f'<Surfaces><Surface name="EG">{definition}</Surface></Surfaces>'))


def as_drawing(site, points):
    drawing = ezdxf.new()
    for point in points:
        drawing.modelspace().add_point(point)
    drawing.saveas(site.folder / "points.dxf")
    return "points.dxf"


every_format = pytest.mark.parametrize("write", [as_table, as_cg_points, as_tin, as_drawing])


@every_format
@pytest.mark.parametrize("lift", [0, -196, -230], ids=["inland", "lowland", "below the sea"])
def test_a_peg_that_was_never_levelled_is_no_pit(site, write, lift):
    path = write(site, np.vstack([scattered(600) + np.array([0, 0, lift]), [*PEG, 0]]))
    inputs = site.read(path)
    assert height(inputs, 200, 103) == pytest.approx(plane(*PEG) + lift, abs=1e-3)
    assert said(inputs, 'terrain.zeros = "ground"')
    assert height(site.read(path, terrain__zeros="ground"), 200, 103) == pytest.approx(0, abs=1e-6)


@every_format
@pytest.mark.parametrize("rise", [0.05, 1.0, 100], ids=["beach", "steep", "cliff"])
def test_a_shore_at_zero_is_kept(site, write, rise):
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(0, 401, 20.0), np.arange(0, 351, 10.0)))
    x += y % 20 / 3
    inputs = site.read(write(site, np.c_[WEST + x, SOUTH + y, np.clip(rise * (y - 90), 0, 25)]))
    assert height(inputs, 200, 89) == 0
    assert not said(inputs, "left out")


@pytest.mark.parametrize("lift", [0, -190])
@pytest.mark.parametrize("collar", [10, 60])
def test_the_collars_of_tiles_that_overlap_are_not_ground(site, lift, collar):
    site.raster("a.tif", lambda x, y: (plane(x, y) + lift) * (x < WEST + 210), (0, 0, 210 + collar, 350))
    site.raster("b.tif", lambda x, y: (plane(x, y) + lift) * (x > WEST + 190), (190 - collar, 0, 400, 350))
    inputs = site.read(["a.tif", "b.tif"])
    assert_plane(inputs, lift=lift)
    assert said(inputs, "cells at a height of 0")


def test_the_collar_of_a_later_survey_on_another_lattice_shows_the_earlier(site):
    site.raster("b.tif", lambda x, y: plane(x, y) * (x < WEST + 200), (1, 1, 391, 341))
    assert_plane(site.read(["ground.tif", "b.tif"]))


def test_a_tile_that_is_all_collar_near_the_road_hides_nothing(site):
    site.raster("b.tif", lambda x, y: plane(x, y) * (y < SOUTH + 20))
    assert_plane(site.read(["ground.tif", "b.tif"]))


@pytest.mark.parametrize("rise", [0.05, 0.8, 100], ids=["beach", "steep", "cliff"])
def test_the_sea_in_a_raster_is_kept(site, rise):
    inputs = site.read(site.raster("coast.tif", lambda x, y: np.clip(rise * (y - SOUTH - 95), 0, 25)))
    assert height(inputs, 200, 90) == 0
    assert said(inputs, "drops sheer") == (rise == 100)
    assert np.isnan(height(site.read("coast.tif", terrain__zeros="no-data"), 200, 90))


@pytest.mark.parametrize("layer", ["CONTOURS", "SHORELINE"])
@pytest.mark.parametrize("lowest", [-2, 0])
def test_the_contour_at_zero_is_kept_and_plan_lines_are_not(site, layer, lowest):
    drawing = ezdxf.new()
    space, rows = drawing.modelspace(), {-2: 60, -1: 70, 0: 100, 1: 110, 2: 150, 3: 190, 4: 230, 5: 270}
    for level in range(lowest, 6):
        points = [(WEST + x, SOUTH + rows[level]) for x in (0, 200, 400)]
        space.add_lwpolyline(points, dxfattribs={"elevation": level, "layer": "CONTOURS" if level else layer})
    for ends in (((150, 0), (160, 350)), ((0, 200), (400, 200))):
        space.add_lwpolyline([(WEST + x, SOUTH + y) for x, y in ends], dxfattribs={"layer": "CONTOURS"})
    drawing.saveas(site.folder / "coast.dxf")
    inputs = site.read("coast.dxf")
    found = [height(inputs, *spot) for spot in ((200, 100.01), (153, 105), (300, 200))]
    assert found == pytest.approx([0.001, 0.5, 3.25], abs=1e-6)
    assert said(inputs, "2 lines at a height of 0")
