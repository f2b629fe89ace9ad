"""A road in pieces, in blocks, in a zip, or in an awkward folder."""

import math
import zipfile
from pathlib import PureWindowsPath

import ezdxf
import numpy as np
import pytest
import shapely

from tests.warehouse.lines.test_lines import POINTS, STREAM, write_layer
from tests.warehouse.sites import ORIGIN, assert_road, road_points, said
from warehouse.formats.gis.layers import sqlite_address

ENDS = ORIGIN + np.array([[100, 100], [250, 100], [300, 150], [300, 250]])
BULGES = [0, math.tan(math.pi / 8), 0, 0]


def draw_road(space, layer="CL"):
    space.add_line(ENDS[0], ENDS[1], {"layer": layer})
    space.add_arc(ORIGIN + np.array([250, 150]), 50, 270, 0, dxfattribs={"layer": layer})
    space.add_line(ENDS[2], ENDS[3], {"layer": layer})


def read(site, drawing, **keys):
    drawing.saveas(site.folder / "plan.dxf")
    return site.read(baseline="plan.dxf", **keys)


DOUBLES = {
    "tangent": lambda space: space.add_line(ENDS[0], ENDS[1]),
    "tangent backwards": lambda space: space.add_line(ENDS[3], ENDS[2]),
    "part of a tangent": lambda space: space.add_line(ENDS[1] - [40, 0], ENDS[1]),
    "arc": lambda space: space.add_arc(ORIGIN + np.array([250, 150]), 50, 270, 0),
    "polyline over all": lambda space: space.add_lwpolyline(np.c_[ENDS, BULGES], "xyb"),
    "all": lambda space: draw_road(space, "0"),
}


@pytest.mark.parametrize("double", DOUBLES)
def test_what_is_drawn_twice_is_used_once(site, double):
    drawing = ezdxf.new()
    draw_road(drawing.modelspace(), "0")
    DOUBLES[double](drawing.modelspace())
    inputs = read(site, drawing)
    assert_road(inputs, 1e-6)
    assert said(inputs, "drawn twice")


def pieces(site, *parts):
    return site.write("road.geojson", shapely.to_geojson(shapely.MultiLineString(parts)))


@pytest.mark.parametrize("miss", [(0.1, 0), (0.5, 0), (3, 0), (-0.3, 0), (-20, 0), (0, 0.04)], ids=str)
def test_pieces_whose_ends_miss_are_joined_in_any_order(site, miss):
    joint = ORIGIN + np.array([180, 100])
    first, second = [POINTS[0], joint], np.vstack([joint + miss, POINTS[1:]])
    for parts in ([first, second], [first, second[::-1]]):
        inputs = site.read(baseline=pieces(site, *parts))
        assert_road(inputs, 0.05)
        assert said(inputs, f"of {math.hypot(*miss):.2f} m")


def test_a_wide_gap_or_a_branch_is_refused_with_its_place(site):
    joint = ORIGIN + np.array([180, 100])
    wide = pieces(site, [POINTS[0], joint], np.vstack([joint + np.array([30, 0]), POINTS[1:]]))
    assert "the least is 30.00 m, at (500180.00, 5000100.00)" in site.refusal(baseline=wide)
    fork = pieces(site, POINTS[:2], POINTS[1:], [POINTS[1], POINTS[1] + [60, -40]])
    assert "They branch at (500250.00, 5000100.00)" in site.refusal(baseline=fork)


@pytest.mark.parametrize(("turn", "scale", "mirror"), [(0, 1, 1), (35, 1, 1), (200, 0.001, 1), (35, 2, -1)])
@pytest.mark.parametrize("is_nested", [False, True])
def test_a_road_in_a_block_is_placed_as_it_is_shown(site, turn, scale, mirror, is_nested):
    drawing, angle = ezdxf.new(), math.radians(turn)
    unturned = (ENDS - ENDS[0]) @ [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    local = np.c_[unturned / scale * [mirror, 1], np.multiply(BULGES, mirror)]
    drawing.blocks.new("A1").add_lwpolyline(local, "xyb")
    drawing.blocks.new("A2").add_blockref("A1", (0, 0))
    placing = {"layer": "CL", "rotation": turn, "xscale": scale * mirror, "yscale": scale, "zscale": scale}
    drawing.modelspace().add_blockref("A2" if is_nested else "A1", ENDS[0], placing)
    drawing.modelspace().add_line(*STREAM, {"layer": "FENCE"})
    inputs = read(site, drawing)
    assert_road(inputs, 1e-5)
    assert said(inputs, 'layer "CL", inside the block "A1". Other lines are on "FENCE"')


def test_a_line_in_a_block_and_one_outside_need_a_choice_if_no_name_tells(site):
    drawing = ezdxf.new()
    draw_road(drawing.blocks.new("B"), "L1")
    drawing.modelspace().add_blockref("B", (0, 0))
    drawing.modelspace().add_line(*(ORIGIN + np.array([[50, 50], [350, 60]])), {"layer": "L2"})
    assert_road(read(site, drawing, baseline__name="L1"), 1e-6)
    assert '"L1", "L2"' in site.refusal(baseline="plan.dxf")


def test_symbols_do_not_compete_with_the_road(site):
    drawing = ezdxf.new()
    draw_road(drawing.modelspace(), "L1")
    drawing.blocks.new("TICK").add_line((0, -2), (0, 2))
    for point in road_points(20):
        drawing.modelspace().add_blockref("TICK", point, {"layer": "L1"})
    assert_road(read(site, drawing), 1e-6)


@pytest.mark.parametrize("name", ["Ось дороги", "中心線", "Oś drogi", "Straße"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_layer_is_named_as_cad_shows_it(site, name, version):
    drawing = ezdxf.new(version)
    draw_road(drawing.modelspace(), name)
    drawing.modelspace().add_line(*STREAM)
    assert_road(read(site, drawing, baseline__name=name), 1e-6)
    assert name in site.refusal(baseline="plan.dxf", baseline__name="other")


@pytest.mark.parametrize("inside", ["", "export/roads/", "Дороги/"])
def test_a_zipped_shapefile_is_read_and_chosen_by_name(site, inside):
    write_layer(site.folder / "a.shp", "a", [POINTS], ["x"])
    write_layer(site.folder / "b.shp", "b", [STREAM], ["x"])
    with zipfile.ZipFile(site.folder / "map.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for part in site.folder.glob("[ab].*"):
            archive.write(part, inside + part.name.upper())
            archive.writestr(f"__MACOSX/._{part.name}", "")
    assert_road(site.read(baseline="map.zip", baseline__name="a"), 0.02)
    assert '"A"' in site.refusal(baseline="map.zip")


@pytest.mark.parametrize("folder", ["Jobs!", "!new", "a!b.zip", "50% #1 ?", "Дороги"])
@pytest.mark.parametrize("name", ["road.gpkg", "road.shp"])
def test_a_map_file_may_be_in_any_folder(site, folder, name):
    (site.folder / "plain").mkdir()
    write_layer(site.folder / "plain" / name, "road", [POINTS], ["x"])
    moved = (site.folder / "plain").rename(site.folder / folder.replace("?", ""))
    inputs = site.read(baseline=moved / name)
    assert_road(inputs, 0.02)
    assert not said(inputs, "CRS")


@pytest.mark.parametrize("name", ["road.gpkg", "road.shp"])
def test_a_path_that_starts_like_a_share_is_a_file(site, name):
    path = write_layer(site.folder / name, "road", [POINTS], ["x"])
    assert_road(site.read(baseline=f"/{path}" if path.root == "/" else path), 0.02)


def test_sqlite_is_given_no_host_for_a_share():
    address = sqlite_address(PureWindowsPath(r"\\server\jobs\a b.gpkg"))
    assert address == "file:////server/jobs/a%20b.gpkg?mode=ro&immutable=1"
    assert sqlite_address(PureWindowsPath(r"C:\a.gpkg")).startswith("file:///C:/a.gpkg?")


@pytest.mark.parametrize("short", [0.1, 2.0, -0.3])
@pytest.mark.parametrize("order", [1, -1])
def test_a_tangent_or_an_arc_that_misses_is_mended_along_itself(site, short, order):
    drawing = ezdxf.new()
    space, centre = drawing.modelspace(), ORIGIN + np.array([250, 150])
    strokes = [
        lambda: space.add_line(ENDS[0], ENDS[1] - [short, 0]),
        lambda: space.add_arc(centre, 50, 270, 360 - math.degrees(short / 50)),
        lambda: space.add_line(ENDS[2], ENDS[3]),
    ]
    for stroke in strokes[::order]:
        stroke()
    assert_road(read(site, drawing), 1e-5)


@pytest.mark.parametrize("layer", ["ROAD-FENCE", "DITCH CL", "Road edge"])
def test_a_line_that_is_only_beside_the_road_is_not_taken_for_it(site, layer):
    drawing = ezdxf.new()
    draw_road(drawing.blocks.new("B"), "P1")
    drawing.modelspace().add_blockref("B", (0, 0))
    drawing.modelspace().add_line(*STREAM, {"layer": layer})
    drawing.saveas(site.folder / "plan.dxf")
    assert "Set baseline.name" in site.refusal(baseline="plan.dxf")
