import ezdxf
import numpy as np
import pytest
import shapely

from warehouse.common.safe_text import dxf_text


def points_of(entity):
    if entity.dxftype() == "LINE":
        return [entity.dxf.start.vec2, entity.dxf.end.vec2]
    if entity.dxftype() == "ARC":
        return [point.vec2 for point in entity.flattening(1e-4)]
    return entity.get_points("xy")


def test_it_passes_the_audit_and_follows_the_road(case):
    document = ezdxf.readfile(case.folder / "alignment.dxf")
    audit = document.audit()
    assert not audit.has_errors and not audit.has_fixes
    assert document.units == (6 if case.unit == 1 else 21)
    entities = document.modelspace().query("*[layer=='CENTRELINE']")
    drawn = shapely.MultiLineString(
        [np.array([tuple(p) for p in points_of(e)]) * case.unit for e in entities]
    )
    along = case.design.plan.centreline.at(np.linspace(0, case.design.length, 400))[:, :2]
    assert shapely.distance(drawn, shapely.points(along)).max() < 1e-3
    assert drawn.length == pytest.approx(case.design.length, abs=2e-3)
    radii = [arc.dxf.radius * case.unit for arc in entities.query("ARC")]
    assert radii == pytest.approx(list(case.design.plan.radii))


def test_the_3d_line_is_within_5_mm_of_the_road(case):
    (line,) = ezdxf.readfile(case.folder / "alignment.dxf").modelspace().query("POLYLINE")
    vertices = np.array([tuple(point) for point in line.points()]) * case.unit
    along = np.linspace(0, case.design.length, 3000)
    road = shapely.points(case.design.plan.centreline.at(along)[:, :2])
    chords = shapely.LineString(vertices)
    nearest = shapely.get_coordinates(chords.interpolate(chords.project(road)), include_z=True)
    assert np.hypot(chords.distance(road), nearest[:, 2] - case.design.elevation(along)).max() < 5e-3


@pytest.mark.parametrize(
    ("text", "written"),
    [("5% up", "5% up"), ("%%d", "%%%%%%d"), ("a^Jb\nc", "a^ Jb c"), ("\\U+0041", "\\U+005CU+0041")],
)
def test_codes_in_names_are_escaped(text, written):
    assert dxf_text(text) == written
