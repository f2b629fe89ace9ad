import json
import math
import zipfile

import ezdxf
import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import CRS, Transformer

from tests.warehouse.sites import ORIGIN, UTM, assert_road, road_points, said, table

POINTS = road_points(2.0)
DEGREES = np.column_stack(Transformer.from_crs(UTM, 4326, always_xy=True).transform(*POINTS.T))
STREAM = ORIGIN + np.array([[0, 0], [400, 300]])
KML = "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>".format(
    table(DEGREES, pattern="{},{},0")
)


def geojson(points, crs=None, kind="LineString"):
    stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps(
        {"type": "Feature", "geometry": {"type": kind, "coordinates": points.tolist()}} | stated
    )


def write_layer(path, layer, lines, kinds):
    shapes = shapely.to_wkb([shapely.LineString(line) for line in lines])
    options = {"layer": layer, "geometry_type": "LineString", "crs": UTM}
    pyogrio.raw.write(path, shapes, [np.array(kinds, object)], ["kind"], **options)
    return path


LINES = {
    "degrees.geojson": geojson(DEGREES),
    "projected.geojson": geojson(POINTS, "urn:ogc:def:crs:EPSG::32632"),
    "unstated.geojson": geojson(POINTS),
    "mercator.geojson": geojson(np.c_[Transformer.from_crs(UTM, 3857).transform(*POINTS.T)], "EPSG:3857"),
    "road.kml": KML,
    "road.gpx": "<gpx><trk><trkseg>{}</trkseg></trk></gpx>".format(
        table(DEGREES, pattern='<trkpt lon="{}" lat="{}"/>')
    ),
    "degrees.csv": table(DEGREES[:, ::-1], "Latitude,Longitude", "{},{}"),
    "plain.csv": table(POINTS, "x,y", "{},{}"),
}


@pytest.mark.parametrize("name", LINES)
def test_a_plain_line_is_fitted_with_its_one_curve(site, name):
    inputs = site.read(baseline=site.write(name, LINES[name]))
    assert_road(inputs, 0.02)
    assert CRS(inputs.frame.crs) == CRS(UTM)
    assert (inputs.frame.source_crs is None) == name.startswith(("projected", "unstated", "plain"))


def test_kmz(site):
    with zipfile.ZipFile(site.folder / "road.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert_road(site.read(baseline="road.kmz"), 0.02)


def test_the_fit_meets_the_standards_and_reports_its_deviation(site):
    inputs = site.read(baseline=site.write("road.csv", LINES["plain.csv"]), standards__min_radius=65)
    plan = inputs.problem.baseline
    gap = shapely.hausdorff_distance(*map(shapely.LineString, (plan.centreline.polyline(), POINTS)), 0.01)
    reported = float(inputs.notes[-1].split("deviation is ")[1].split()[0])
    assert plan.radii.min() >= 65
    assert reported == pytest.approx(gap, abs=0.02)
    assert "outside the corridor" in site.refusal(standards__min_radius=400)


def test_a_line_is_picked_by_layer_and_attribute_and_joined(site):
    path = write_layer(site.folder / "map.gpkg", "streams", [STREAM], ["brook"])
    spur = [POINTS[9], POINTS[9] + [0, -50]]
    write_layer(path, "roads", [POINTS[:10], spur, POINTS[9:][::-1]], ["gravel", "path", "gravel"])
    assert 'layers "streams", "roads"' in site.refusal(baseline=path)
    assert 'kind is one of "gravel", "path"' in site.refusal(baseline=path, baseline__name="roads")
    assert "Its values are" in site.refusal(baseline=path, baseline__where={"kind": "paved"})
    assert_road(site.read(baseline=path, baseline__name="roads", baseline__where={"KIND": "Gravel"}), 0.02)


def test_a_shapefile_lists_its_companions_and_may_be_reversed(site):
    inputs = site.read(
        baseline=write_layer(site.folder / "a.shp", "a", [POINTS[::-1]], ["x"]), baseline__reverse=True
    )
    assert_road(inputs, 0.02)
    assert {".shp", ".shx", ".dbf", ".prj"} <= {path.suffix for path in inputs.files.values()}


@pytest.mark.parametrize("style", ["bulges", "mirrored", "lines and arcs"])
def test_the_arcs_of_a_drawing_are_kept_exactly(site, style):
    drawing, on_layer = ezdxf.new(), {"layer": "CL"}
    space, corners = drawing.modelspace(), ORIGIN + np.array([[100, 100], [250, 100], [300, 150], [300, 250]])
    bulged = np.c_[corners, [0, math.tan(math.pi / 8), 0, 0]]
    if style == "bulges":
        space.add_lwpolyline(bulged, "xyb", dxfattribs=on_layer)
    elif style == "mirrored":
        space.add_lwpolyline(bulged * [-1, 1, -1], "xyb", dxfattribs=on_layer | {"extrusion": (0, 0, -1)})
    else:
        space.add_line(corners[0], corners[1], on_layer)
        space.add_line(corners[3], corners[2], on_layer)
        space.add_arc(ORIGIN + np.array([250, 150]), 50, 270, 0, dxfattribs=on_layer)
    space.add_line(*STREAM)
    drawing.saveas(site.folder / "plan.dxf")
    inputs = site.read(baseline="plan.dxf", baseline__name="CL")
    assert_road(inputs, 1e-6)
    assert not said(inputs, "deviation")


def inside(inputs, *spots):
    return shapely.contains_xy(inputs.problem.corridor, *(ORIGIN + np.array(spots)).T).tolist()


def test_a_corridor_may_be_a_polygon_with_a_hole(site):
    rings = [shapely.box(90, 60, 340, 260).exterior.coords, shapely.box(170, 110, 190, 130).exterior.coords]
    site.write("land.geojson", geojson(ORIGIN + np.array(rings), kind="Polygon"))
    inputs = site.read(corridor={"polygon": {"path": "land.geojson"}})
    assert inside(inputs, (110, 240), (180, 120), (180, 55)) == [True, False, False]
    assert inputs.files["corridor.polygon"].name == "land.geojson"
    site.write("land.csv", table(ORIGIN + np.array(rings[1]) - [0, 20], "x,y", "{},{}"))
    assert "start of the baseline is 70.0 m outside" in site.refusal(corridor__polygon={"path": "land.csv"})


def test_a_corridor_may_have_widths_by_station(site):
    widths = [{"station": 0, "left": 10, "right": 2}, {"station": "0+100", "left": 30, "right": 2}]
    inputs = site.read(corridor={"widths": widths})
    assert inputs.problem.settings.corridor.half_width == 30
    assert inside(inputs, (150, 119.8), (150, 98.2), (271, 220), (301.8, 220)) == [True] * 4
    assert inside(inputs, (150, 120.2), (150, 97.8), (269, 220), (302.2, 220)) == [False] * 4
