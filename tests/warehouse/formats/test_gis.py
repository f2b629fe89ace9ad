import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import CRS, Transformer

from tests.studies import SOUTH
from tests.warehouse.cases import SURVEY_FOOT


def layer(case, name, tmp_path):
    copy = tmp_path / "copy.gpkg"
    copy.write_bytes((case.folder / "alignment.gpkg").read_bytes())
    meta, _, geometries, columns = pyogrio.raw.read(copy, layer=name)
    return meta["crs"], shapely.from_wkb(geometries), dict(zip(meta["fields"], columns, strict=True))


@pytest.mark.parametrize(("name", "code", "unit"), [("everything", 32632, 1), ("feet", 2264, SURVEY_FOOT)])
def test_the_geopackage_is_on_the_baselines_grid(cases, tmp_path, name, code, unit):
    case = cases(name)
    crs, (line,), fields = layer(case, "centreline", tmp_path)
    assert CRS(crs).to_epsg() == code
    assert fields["cost"] == [case.design.cost]
    road = case.design.plan.centreline.at(np.linspace(0, case.design.length, 300))[:, :2]
    assert line.distance(shapely.points(road / unit)).max() * unit < 5e-3
    assert line.coords[0][2] * unit == pytest.approx(case.design.vertical[0].elevation)
    assert layer(case, "corridor", tmp_path)[1][0].contains(line)


def test_a_baseline_in_degrees_comes_back_in_degrees(cases, tmp_path):
    crs, (line,), _ = layer(cases("no baseline"), "centreline", tmp_path)
    assert CRS(crs).to_epsg() == 4326
    start = Transformer.from_crs(32632, 4326, always_xy=True).transform(500_100, 5_000_150)
    assert line.coords[0][:2] == pytest.approx(start, abs=1e-9)


def test_limits_are_where_the_slopes_meet_a_side_hill(cases, tmp_path):
    crs, lines, fields = layer(cases("straight"), "limits", tmp_path)
    assert crs is None
    assert list(zip(fields["kind"], fields["side"], strict=True)) == [("cut", "left"), ("fill", "right")]
    for line, offset in zip(lines, (3 / (1 - 0.2 * 1.0), -3 / (1 - 0.2 * 1.5)), strict=True):
        _, y, z = shapely.get_coordinates(line, include_z=True).T
        assert y == pytest.approx(SOUTH + 150 + offset, abs=1e-3)
        assert z == pytest.approx(100 + 0.2 * offset, abs=1e-3)


@pytest.mark.parametrize(("name", "code", "unit"), [("everything", 32632, 1), ("feet", 2264, SURVEY_FOOT)])
def test_geojson_is_in_longitude_and_latitude(cases, name, code, unit):
    features = {
        f["properties"]["layer"]: f["geometry"] for f in cases(name).json("alignment.geojson")["features"]
    }
    assert features.keys() >= {"centreline", "points", "corridor", "limits"}
    start = Transformer.from_crs(code, 4326, always_xy=True).transform(500_100 / unit, 5_000_130 / unit)
    assert features["centreline"]["coordinates"][0] == pytest.approx(start, abs=1e-8)
    assert shapely.LinearRing(features["corridor"]["coordinates"][0]).is_ccw
