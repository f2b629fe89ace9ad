import struct

import ezdxf
import laspy
import numpy as np
import pyproj
import pytest

from hao_core.terrain.grid import Grid
from tests.warehouse.sites import (
    ORIGIN,
    SOUTH,
    UTM,
    WEST,
    assert_plane,
    plane,
    said,
    scattered,
    table,
)
from warehouse.ingest.terrain import clouds


def write_lidar(path, points, classes):
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.offsets, header.scales = [WEST, SOUTH, 0], [1e-3, 1e-3, 1e-4]
    header.add_crs(pyproj.CRS(UTM))
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = points.T
    cloud.classification = np.broadcast_to(classes, len(points))
    cloud.write(path)
    return path


@pytest.mark.parametrize("name", ["cloud.las", "cloud.laz"])
def test_only_ground_returns_are_used_and_a_cut_file_is_refused(site, name):
    trees = scattered(seed=1) + np.array([0, 0, 15])
    path = write_lidar(site.folder / name, np.vstack([scattered(), trees]), np.repeat([2, 5], 1500))
    assert_plane(site.read(path))
    assert_plane(site.read(path, terrain__classes=5), lift=15)
    path.write_bytes(path.read_bytes()[:-300])
    assert "cut short" in site.refusal(path)


def test_an_unclassified_cloud_is_not_taken_for_ground(site):
    assert "terrain.classes = [1]" in site.refusal(write_lidar(site.folder / "raw.las", scattered(), 1))


@pytest.mark.parametrize("name", ["cloud.las", "cloud.laz"])
@pytest.mark.parametrize(
    "extent",
    [(0, 0, 0, 0), (np.nan,) * 4, (WEST + 9, WEST, SOUTH + 9, SOUTH), (WEST + 400, 0, SOUTH + 350, 0)],
    ids=["zero", "not a number", "stale", "from the origin"],
)
def test_a_wrong_extent_in_the_header_gives_way_to_the_points(site, name, extent):
    path = write_lidar(site.folder / name, scattered(), 2)
    assert not said(site.read(path), "header")
    data = bytearray(path.read_bytes())
    struct.pack_into("<4d", data, 179, *extent)
    inputs = site.read(site.write(name, bytes(data)))
    assert_plane(inputs)
    assert said(inputs, "extent in its header is wrong")


def test_a_return_at_zero_is_not_a_pit(site):
    inputs = site.read(
        write_lidar(site.folder / "a.las", np.vstack([scattered(), [WEST + 100, SOUTH + 100, 0]]), 2)
    )
    assert_plane(inputs)
    assert said(inputs, "1 returns at a height of 0")


def test_tiles_of_points_leave_no_gap(site):
    points = scattered()
    west = points[:, 0] < WEST + 200
    paths = [
        write_lidar(site.folder / f"{n}.las", points[side], 2).name for n, side in enumerate((west, ~west))
    ]
    inputs = site.read(paths)
    assert_plane(inputs)
    assert inputs.problem.narrowed_ranges == []


def test_a_lake_is_a_hole(site):
    points = scattered(20_000)
    dry = points[np.hypot(*(points[:, :2] - ORIGIN - [180, 122]).T) > 14]
    terrain = site.read(site.write("dry.csv", table(dry))).problem.terrain
    assert np.isnan(terrain.elevation(np.array([WEST + 180]), np.array([SOUTH + 120]))).all()
    bridged = site.read("dry.csv", terrain__max_edge=50).problem.terrain
    assert bridged.elevation(np.array([WEST + 180]), np.array([SOUTH + 120])) == pytest.approx(203, abs=1e-3)


def test_points_beyond_reach_and_their_order_change_no_array(site):
    points = scattered(8000)
    before = site.read(site.write("points.csv", table(points))).problem.terrain
    kept = points[np.hypot(*(points[:, :2] - ORIGIN - [180, 155]).T) > 20]
    after = site.read(site.write("points.csv", table(kept[::-1]))).problem.terrain
    assert np.array_equal(before.vertices, after.vertices)
    assert np.array_equal(before.faces, after.faces)


def test_a_grid_of_points_is_bilinear(site):
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(60, 340, 2.0), np.arange(60, 290, 2.0)))
    text = table(np.c_[WEST + x, SOUTH + y, x * y / 100])
    terrain = site.read(site.write("grid.xyz", text)).problem.terrain
    x = np.linspace(100, 300, 777)
    assert isinstance(terrain, Grid)
    assert terrain.elevation(WEST + x, SOUTH + 100.7 + x / 10) == pytest.approx(x * (100.7 + x / 10) / 100)


def test_too_dense_a_cloud_is_thinned_and_said_to_be(site, monkeypatch):
    monkeypatch.setattr(clouds, "MOST_TRIANGULATED", 500)
    inputs = site.read(write_lidar(site.folder / "dense.las", scattered(20_000), 2))
    assert_plane(inputs)
    assert 200 < len(inputs.problem.terrain.vertices) <= 500
    assert said(inputs, "thinned")


def add_contours(space, layer, skew=1.0):
    for level in np.arange(193, 213, 0.5):
        ends = [(WEST + (level - 200 + 0.02 * y * skew) / 0.03, SOUTH + y) for y in (0, 175, 350)]
        space.add_lwpolyline(ends, dxfattribs={"layer": layer, "elevation": level})


def test_contours_are_found_among_other_layers(site):
    drawing = ezdxf.new()
    add_contours(drawing.modelspace(), "CONTOURS")
    drawing.modelspace().add_line((WEST + 150, SOUTH + 100), (WEST + 200, SOUTH + 105))
    drawing.modelspace().add_point((WEST + 200, SOUTH + 100, 230), dxfattribs={"layer": "TREETOPS"})
    drawing.saveas(site.folder / "map.dxf")
    assert_plane(site.read("map.dxf"))
    add_contours(drawing.modelspace(), "PROPOSED", skew=0.5)
    drawing.saveas(site.folder / "map.dxf")
    assert '"PROPOSED" (40 contours)' in site.refusal("map.dxf")
    assert_plane(site.read("map.dxf", terrain__name="contours"))


@pytest.mark.parametrize("as_mesh", [False, True])
def test_faces_are_used_as_drawn(site, as_mesh):
    drawing = ezdxf.new()
    corners = [(x, y, plane(x, y)) for x, y in ORIGIN + np.array([[0, 0], [400, 0], [400, 350], [0, 350]])]
    if as_mesh:
        drawing.modelspace().add_polyface().append_face(corners)
    else:
        drawing.modelspace().add_3dface(corners)
    drawing.saveas(path := site.folder / "faces.dxf")
    assert_plane(site.read(path), 1e-9)
    path.write_bytes(path.read_bytes()[:-200])
    assert "cut short" in site.refusal(path)
