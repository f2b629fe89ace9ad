"""The exported surfaces, read back by other libraries and measured without hao's sections."""

import re

import ezdxf
import numpy as np
import pytest
import rasterio
from lxml import etree
from matplotlib.tri import LinearTriInterpolator, Triangulation

from tests.roads import check, item
from tests.warehouse.outside_data import outside
from tests.warehouse.report.test_page import data_of, page_of


def triangles(case, name):
    """(n, 3) x, y and z in metres, and the faces."""
    (surface,) = (
        s
        for s in etree.parse(case.folder / "finished-surface.xml").iter("{*}Surface")
        if s.get("name") == name
    )
    points = np.array([point.text.split() for point in surface.iter("{*}P")], float)[:, [1, 0, 2]]
    return points * case.unit, np.array([face.text.split() for face in surface.iter("{*}F")], int) - 1


def surface_of(case, name):
    """Matplotlib refuses triangles that overlap."""
    points, faces = triangles(case, name)
    origin = points[0, :2]
    heights = LinearTriInterpolator(Triangulation(*(points[:, :2] - origin).T, faces), points[:, 2])
    return lambda x, y: heights(x - origin[0], y - origin[1]).filled(np.nan)


def depths(case, name):
    """Of the surface under the ground, in cells of 0.04 m²."""
    points = triangles(case, name)[0]
    x, y = np.meshgrid(*(np.arange(axis.min(), axis.max(), 0.2) for axis in points.T[:2]))
    return np.nan_to_num(case.inputs.problem.terrain.elevation(x, y) - surface_of(case, name)(x, y))


def test_the_file_is_valid(case):
    schema = etree.XMLSchema(etree.parse(outside("formats/landxml-schema/LandXML-1.2.xsd")))
    schema.assertValid(etree.parse(case.folder / "finished-surface.xml"))


@pytest.mark.parametrize(
    ("name", "surface"), [("to standard", "subgrade"), ("site", "finished"), ("structures", "finished")]
)
def test_the_volumes_between_the_surface_and_the_ground_are_the_bills(cases, name, surface):
    case = cases(name)
    depth = depths(case, surface)
    for kind, sign in (("cut", 1), ("fill", -1)):
        assert 0.04 * np.maximum(sign * depth, 0).sum() == pytest.approx(
            item(case.design, kind).quantity, rel=0.02
        )


def test_the_pavement_lies_between_the_two_surfaces(cases):
    case = cases("to standard")
    between = 0.04 * (depths(case, "subgrade") - depths(case, "finished")).sum()
    assert between == pytest.approx(6 * 0.3 * case.design.length, rel=0.01)


def seen_from(case, surface, station, way, aside):
    """Moves an object along the lane until the ray to it passes under the surface or the ground."""
    along = np.arange(station, case.design.length if way > 0 else 0, way * 0.5)[:330]
    x, y, heading, _ = case.design.plan.centreline.at(along).T
    x, y = x - aside * np.sin(heading), y + aside * np.cos(heading)
    road = surface(x, y)
    driven = np.append(0, np.hypot(np.diff(x), np.diff(y)).cumsum())
    shares = np.linspace(0, 1, 150)[:, None]
    ray_x, ray_y = x[0] + shares * (x - x[0]), y[0] + shares * (y - y[0])
    under = surface(ray_x, ray_y)
    under = np.where(np.isnan(under), case.inputs.problem.terrain.elevation(ray_x, ray_y), under)
    is_hidden = (road[0] + 1.08 + shares * (road + 0.6 - road[0] - 1.08) < under).any(axis=0)
    return driven[is_hidden.argmax()] if is_hidden.any() else np.inf


def test_sight_distances_are_those_of_a_ray_test_on_the_exported_surface(cases):
    case = cases("to standard")
    surface, sight, found = surface_of(case, "finished"), data_of(case)["sight"], []
    for way, name in ((1, "ahead"), (-1, "back")):
        for station, reported in list(zip(sight["distance"], sight[name], strict=True))[3:-3:9]:
            seen = min(seen_from(case, surface, station, way, aside) for aside in (1.5, -1.5))
            found.append(seen)
            if reported is not None:
                assert reported == pytest.approx(min(seen, 135), abs=2)
    assert 90 <= min(found) < 100 and np.sum(np.array(found) < 135) > 8
    assert check(case.design, "standards.sight_distance").worst == pytest.approx(min(found), abs=2)


@pytest.mark.parametrize("name", ["to standard", "feet"])
def test_the_dxf_and_the_geotiff_hold_the_same_surface(cases, name):
    case = cases(name)
    points, faces = triangles(case, "finished")
    drawn = (
        ezdxf.readfile(case.folder / "finished-surface.dxf").modelspace().query('3DFACE[layer=="FINISHED"]')
    )
    corners = np.array([[face.dxf.vtx0, face.dxf.vtx1, face.dxf.vtx2] for face in drawn]) * case.unit
    np.testing.assert_allclose(corners, points[faces], atol=1e-3, rtol=0)
    with rasterio.open(case.folder / "finished-surface.tif") as raster:
        heights = raster.read(1, masked=True)
        rows, columns = (index[::50] for index in np.nonzero(~heights.mask))
        x, y = np.array(raster.xy(rows, columns)) * case.unit
        assert raster.crs.to_epsg() == (2264 if name == "feet" else 32632)
    assert np.nanmax(np.abs(heights[rows, columns] * case.unit - surface_of(case, "finished")(x, y))) < 0.005
    assert heights.count() * 0.25**2 > 6 * case.design.length


def test_stakes_and_cross_sections_have_the_superelevation_of_the_surface(cases):
    case, name = cases("to standard"), "setting-out.csv"
    x, y, bearing = (
        case.column(name, heading)[1:-1] for heading in ("easting (m)", "northing (m)", "grid bearing (deg)")
    )
    slopes, edges = (
        case.column(name, f"left {heading}")[1:-1] for heading in ("cross slope (%)", "edge elevation (m)")
    )
    left = surface_of(case, "finished")(
        x - 2.9 * np.cos(np.radians(bearing)), y + 2.9 * np.sin(np.radians(bearing))
    )
    assert left == pytest.approx(edges - 0.001 * slopes, abs=0.01)
    assert slopes.max() == pytest.approx(6, abs=0.02) and slopes.min() < -5.8
    document = etree.parse(case.folder / "finished-surface.xml")
    assert [round(float(rate.text)) for rate in document.iter("{*}FullSuperelev")] == [6, -6]
    section = next(s for s in document.iter("{*}CrossSect") if float(s.get("sta")) == 140)
    offsets, heights = np.array(section[1][0].text.split(), float).reshape(-1, 2).T
    assert np.interp([-3, 3], offsets, heights) - case.design.elevation([140]) == pytest.approx(
        [0.18, -0.18], abs=0.005
    )


def test_the_sheets_are_a3_pages_of_plan_and_sections(case):
    pages = re.findall(
        rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", (case.folder / "alignment-sheets.pdf").read_bytes()
    )
    assert len(pages) >= 2
    np.testing.assert_allclose(np.array(pages, float) * 25.4 / 72, [(420, 297)] * len(pages), atol=0.01)


def test_the_report_names_limits_in_words_and_shows_building_and_use_apart(cases):
    for name in ("to standard", "site", "everything"):
        limits = [
            row[0].text_content() for row in page_of(cases(name)).get_element_by_id("compliance").iter("tr")
        ]
        assert not [words for words in limits if "_" in words or "." in words]
    case = cases("to standard")
    costs = page_of(case).get_element_by_id("costs").text_content()
    assert f"of which use, discounted{case.design.use_cost:,.0f}" in costs
    assert "Tidying" in page_of(case).get_element_by_id("tidying").text
