import numpy as np
import pytest

from tests.warehouse.sites import (
    CORNERS,
    FOOT,
    ORIGIN,
    SURVEY_FOOT,
    alignment,
    assert_plane,
    assert_road,
    landxml,
    road_pieces,
    said,
    scattered,
    table,
)

NUMBERED = "{0:.0f},{2},{1},{3},GS"


def pnezd(points):
    return table(np.c_[np.arange(len(points)), points], pattern=NUMBERED)


def test_points_take_the_unit_of_a_baseline_that_they_overlap(site):
    site.write("road.xml", landxml(alignment(road_pieces(SURVEY_FOOT)), "USSurveyFoot"))
    inputs = site.read(site.write("points.txt", pnezd(scattered() / SURVEY_FOOT)), "road.xml")
    assert_plane(inputs)
    assert said(inputs, '"us-ft"')
    assert said(inputs, "north first")


def test_overlap_cannot_tell_the_two_feet_apart(site):
    site.write("road.xml", landxml(alignment()))
    site.write("points.txt", pnezd(scattered() / FOOT))
    assert 'terrain.units = "ft", or terrain.units = "us-ft"' in site.refusal("points.txt", "road.xml")
    assert_plane(site.read("points.txt", "road.xml", terrain__units="feet"))


def test_near_the_origin_axis_order_is_asked_for(site):
    site.write("road.csv", table(np.c_[CORNERS - ORIGIN, [0, 50, 0]], "x,y,radius"))
    site.write("points.txt", pnezd(scattered() - [*ORIGIN, 0]))
    assert 'terrain.axis_order = "yx" (north first), or' in site.refusal("points.txt")
    for keys in ({"terrain__axis_order": "yx"}, {"terrain__columns": "PNEZD"}):
        assert site.read("points.txt", **keys).problem.end_elevations == pytest.approx((201, 204), abs=1e-3)


def test_near_the_origin_a_misplaced_line_is_not_rescaled_to_fit(site):
    site.write("road.csv", "x,y,radius\n600,600,0\n900,600,0\n")
    site.write("points.csv", table(scattered() - [*ORIGIN, 0], "E (m),N (m),Z"))
    assert "0.3 km from the terrain" in site.refusal("points.csv")


def test_landxml_written_east_first_is_refused_until_the_study_says_so(site):
    pieces = road_pieces().replace('rot="ccw"', 'rot="ccw" length="78.54"')
    parts = pieces.replace(">", "> ").replace("<", " <").split(" ")
    for index in [
        n for n, part in enumerate(parts) if part.startswith(("50001", "50002")) and len(part) == 14
    ]:
        parts[index], parts[index + 1] = parts[index + 1], parts[index]
    site.write("road.xml", landxml(alignment(" ".join(parts))))
    assert 'baseline.axis_order = "xy"' in site.refusal(baseline="road.xml")
    assert_road(site.read(baseline="road.xml", baseline__axis_order="xy"))


def test_an_unknown_crs_is_named(site):
    assert 'terrain.crs = "EPSG:1"' in site.refusal(terrain__crs="EPSG:1")
