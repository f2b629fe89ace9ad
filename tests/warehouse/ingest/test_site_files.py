"""No-go areas, land and crossings. The road runs east along y = 100, from x = 100 to 250."""

import json

import ezdxf
import numpy as np
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import Transformer

from tests.warehouse.sites import FOOT, ORIGIN, SOUTH, UTM, WEST, said, table

POND = shapely.box(WEST + 150, SOUTH + 106, WEST + 150.5, SOUTH + 108)
TO_DEGREES = Transformer.from_crs(UTM, 4326, always_xy=True)


def geojson(site, *features, name="site.geojson"):
    """Each feature is a shape in UTM and its attributes; the file is in degrees."""
    shapes = shapely.transform([shape for shape, _ in features], TO_DEGREES.transform, interleaved=False)
    rows = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": attributes}
        for shape, (_, attributes) in zip(shapes, features, strict=True)
    ]
    return str(site.write(name, json.dumps({"type": "FeatureCollection", "features": rows})))


def at(*points):
    return shapely.LineString(ORIGIN + points)


def parcel(west, east):
    return shapely.box(WEST + west, SOUTH + 90, WEST + east, SOUTH + 110)


def as_geojson(site):
    return geojson(site, (POND, {}))


def as_shapefile(site):
    path = site.folder / "site.shp"
    pyogrio.raw.write(path, shapely.to_wkb([POND]), [], [], geometry_type="Polygon", crs=UTM)
    return path


def as_loose_lines_in_dxf(site):
    drawing, corners = ezdxf.new(units=6), POND.exterior.coords
    for index in (0, 2, 1, 3):
        drawing.modelspace().add_line(corners[index], corners[index + 1], {"layer": "site"})
    drawing.saveas(site.folder / "site.dxf")
    return site.folder / "site.dxf"


def as_table_north_first(site):
    return site.write(
        "site.csv", table(np.array(POND.exterior.coords)[:4, ::-1], "northing,easting", "{},{}")
    )


@pytest.mark.parametrize("write", [as_geojson, as_shapefile, as_loose_lines_in_dxf, as_table_north_first])
def test_a_small_area_beside_the_road_is_read_from_any_kind_of_file(site, write):
    inputs = site.read(no_go=[{"path": str(write(site))}])
    (area,) = inputs.problem.site.no_go
    assert area.name == "site" and shapely.hausdorff_distance(area.shape, POND) < 1e-3
    assert inputs.files["no_go[1]"].stem == "site"


def test_areas_are_picked_named_grown_and_cut_to_the_reach(site):
    far = shapely.affinity.translate(POND, 0, -900)
    path = geojson(
        site,
        (POND, {"class": "wet", "Name": "Mill pond"}),
        (far, {"class": "wet"}),
        (at((200, 115), (220, 115)), {"class": "wet"}),
        (parcel(120, 130), {"class": "dry"}),
    )
    keys = {"path": path, "where": {"class": "wet"}}
    plain, grown = site.read(no_go=[keys]), site.read(no_go=[keys | {"buffer": 2}])
    assert [area.name for area in plain.problem.site.no_go] == ["Mill pond"]
    assert said(plain, "leaves out 1 of its shapes, which are no polygon")
    areas = [area.shape.area for area in grown.problem.site.no_go]
    assert areas == pytest.approx([1 + 10 + 4 * np.pi, 80 + 4 * np.pi], rel=1e-3)


def test_areas_out_of_reach_are_said_to_be_and_those_on_another_map_are_refused(site):
    near, far = (
        geojson(site, (shapely.affinity.translate(POND, 0, -y), {}), name=f"{y}.json") for y in (500, 9e4)
    )
    assert said(site.read(no_go=[{"path": near}]), "nothing in no_go[1] is within reach")
    assert "km from the no_go[1] file" in site.refusal(no_go=[{"path": far}])


def test_prices_come_from_an_attribute_in_the_studys_units(site):
    path = geojson(site, (parcel(120, 140), {"Value": "2.5"}), (parcel(130, 160), {"Value": None}))
    us = {"units": "us", "road__reach": 60, "corridor__half_width": 30}
    land = site.read(land=[{"path": path, "price_field": "value", "price": 1}], **us).problem.site.land
    assert [plot.price * FOOT**2 for plot in land] == pytest.approx([2.5, 1])
    assert [plot.shape.area for plot in land] == pytest.approx([200, 600], rel=1e-4)


@pytest.mark.parametrize(
    ("value", "keys", "words"),
    [
        (None, {"price_field": "value"}, 'has no "value". Fill it in, or set land[1].price'),
        ("dear", {"price_field": "value"}, "value = 'dear' is no price"),
        (-9999, {"price_field": "value"}, "value = -9999 is no price"),
        (1, {}, "Set land[1].price"),
    ],
)
def test_land_with_no_usable_price_is_refused(site, value, keys, words):
    message = site.refusal(land=[{"path": geojson(site, (parcel(120, 140), {"value": value}))} | keys])
    assert "site.geojson" in message and words in message


def test_a_raster_prices_its_cells_and_leaves_no_data_to_the_default(site):
    def prices(x, y):
        return np.select([x < WEST + 150, x < WEST + 200], [3.0, -1.0], 20_000.0)

    path = str(site.raster("prices.tif", prices, nodata=-1))
    land = site.read(land=[{"path": path}]).problem.site.land
    strip = parcel(120, 230)
    assert {plot.price: plot.shape.intersection(strip).area for plot in land} == {3: 600, 20_000: 600}
    assert "a price of -1" in site.refusal(land=[{"path": str(site.raster("prices.tif", prices))}])


def test_a_fine_raster_is_averaged_and_keeps_its_total(site):
    cells = np.random.default_rng(0).uniform(0, 9, (400, 600))
    place = {"transform": rasterio.Affine(0.1, 0, WEST + 150, 0, -0.1, SOUTH + 120), "crs": UTM}
    inputs = site.read(land=[{"path": str(site.grid("fine.tif", cells, **place))}])
    assert said(inputs, "averaged over 8 by 8 cells")
    assert sum(p.price * p.shape.area for p in inputs.problem.site.land) == pytest.approx(cells.sum() / 100)


def test_a_stream_in_two_pieces_that_join_under_the_road_is_one_crossing(site):
    path = geojson(site, (at((180, 50), (181, 100)), {}), (at((181, 100), (183, 150)), {}))
    problem = site.read(crossings=[{"path": path, "price": 900, "label": "brook"}]).problem
    (station,), (line,), *_ = problem.crossings.on(problem.baseline.centreline)
    assert (station, line.name, line.price) == (pytest.approx(81, abs=1e-3), "brook", 900)
    assert "price of one crossing" in site.refusal(crossings=[{"path": path}])


NESTS = ORIGIN + np.array([[150, 112], [200, 88]])


def nests_in_geojson(site):
    return geojson(site, (shapely.MultiPoint(NESTS), {}))


def nests_in_geopackage(site):
    path = site.folder / "site.gpkg"
    pyogrio.raw.write(path, shapely.to_wkb(shapely.points(NESTS)), [], [], geometry_type="Point", crs=UTM)
    return path


def nests_in_gpx(site):
    marks = table(np.c_[TO_DEGREES.transform(*NESTS.T)], pattern='<wpt lon="{}" lat="{}"/>')
    return site.write("site.gpx", f"<gpx>{marks}</gpx>")


def nests_in_kml(site):
    mark = "<Placemark><Point><coordinates>{},{},0</coordinates></Point></Placemark>"
    return site.write("site.kml", f"<kml>{table(np.c_[TO_DEGREES.transform(*NESTS.T)], pattern=mark)}</kml>")


def nests_in_dxf(site):
    drawing = ezdxf.new(units=6)
    drawing.blocks.new("NEST").add_text("N")
    drawing.modelspace().add_point(NESTS[0])
    drawing.modelspace().add_blockref("NEST", NESTS[1])
    drawing.saveas(site.folder / "site.dxf")
    return site.folder / "site.dxf"


def nests_in_a_table(site):
    return site.write("site.csv", table([("Owl", *NESTS[0]), ("Kite", *NESTS[1])], "name,x,y", "{},{},{}"))


NEST_FILES = [nests_in_geojson, nests_in_geopackage, nests_in_gpx, nests_in_kml, nests_in_dxf]


@pytest.mark.parametrize("write", [*NEST_FILES, nests_in_a_table])
def test_points_with_a_buffer_are_circles(site, write):
    areas = site.read(no_go=[{"path": str(write(site)), "buffer": 4}]).problem.site.no_go
    assert [area.shape.area for area in areas] == pytest.approx([16 * np.pi] * 2, rel=1e-3)
    assert np.array([area.shape.centroid.coords[0] for area in areas]) == pytest.approx(NESTS, abs=1e-3)


@pytest.mark.parametrize("write", [*NEST_FILES, nests_in_a_table])
def test_points_with_no_buffer_are_refused(site, write):
    assert "Set no_go[1].buffer" in site.refusal(no_go=[{"path": str(write(site))}])


def test_one_point_is_enough_and_its_buffer_is_in_the_studys_unit(site):
    us = {"units": "us", "road__reach": 60, "corridor__half_width": 30}
    for path in (
        geojson(site, (shapely.Point(NESTS[0]), {})),
        site.write("a.csv", table(NESTS[:1], "x,y", "{},{}")),
    ):
        (area,) = site.read(no_go=[{"path": str(path), "buffer": 10}], **us).problem.site.no_go
        assert area.shape.area == pytest.approx(np.pi * (10 * FOOT) ** 2, rel=1e-3)


def test_rows_with_no_names_are_one_line(site):
    inputs = site.read(no_go=[{"path": str(site.write("a.csv", table(NESTS, "x,y", "{},{}"))), "buffer": 2}])
    (area,) = inputs.problem.site.no_go
    assert area.shape.area == pytest.approx(4 * np.hypot(50, 24) + 4 * np.pi, rel=1e-3)
    assert said(inputs, "For separate points")


@pytest.mark.parametrize(
    ("names", "last", "note"),
    [
        ("1 2 3 4 5", (120, 112), None),
        ("P1 P2 P3 P4 P5", (120, 112), None),
        ("Fence Fence Fence Fence Fence", (120, 112), None),
        ("Start Gate Bend Ford End", (120, 112), None),
        (
            "Ditch1 Ditch2 Ditch3 Ditch4 Ditch5",
            (120, 112),
            "Earlier versions of hao read such rows as one line",
        ),
        ("1 2 3 4 5", (120, 108.2), "an outline is closed across a gap"),
    ],
)
def test_a_buffered_table_is_one_line_unless_a_note_says_otherwise(site, names, last, note):
    points = ORIGIN + np.array([(120, 108), (160, 108), (160, 120), (120, 120), last])
    rows = [(name, *point) for name, point in zip(names.split(), points, strict=True)]
    path = site.write("a.csv", table(rows, "name,x,y", "{},{},{}"))
    inputs = site.read(no_go=[{"path": str(path), "buffer": 1}])
    barred = shapely.union_all([area.shape for area in inputs.problem.site.no_go])
    is_the_line = barred.symmetric_difference(shapely.LineString(points).buffer(1, quad_segs=32)).area < 0.01
    assert is_the_line == (note is None)
    assert said(inputs, note or "is one line through its 5 rows")


def test_an_outline_with_a_doubled_edge_and_a_small_gap_is_closed(site):
    corners = np.array(parcel(120, 140).exterior.coords)
    edges = [corners[:2], corners[1::-1], corners[1:4], [corners[3], corners[4] - [0.2, 0]]]
    inputs = site.read(no_go=[{"path": geojson(site, (shapely.MultiLineString(edges), {}))}])
    assert [area.shape.area for area in inputs.problem.site.no_go] == pytest.approx([400], rel=1e-3)
    assert said(inputs, "gap of 0.20 m")
