import math
from itertools import pairwise

import numpy as np
import pytest
from lxml import etree
from scipy.integrate import quad

from tests.warehouse.sites import (
    FOOT,
    LENGTH,
    ORIGIN,
    SOUTH,
    SURVEY_FOOT,
    WEST,
    alignment,
    assert_plane,
    assert_road,
    curve,
    landxml,
    line,
    road_pieces,
    said,
    spot,
    surface,
)
from warehouse.delivery.curves import real_pieces
from warehouse.formats.landxml.writing import _add_piece

BEND = curve((250, 100), (250, 150), (300, 150))
FIRST, LAST = line((100, 100), (250, 100)), line((300, 150), (300, 250))
MIDDLE = (250 + 50 * math.sin(0.5), 150 - 50 * math.cos(0.5))
BARE = f'<Curve rot="ccw" radius="50" length="{25 * math.pi}" staStart="1150" dirStart="90" dirEnd="0">'
STATIONED = f'name="Road" staStart="1000" length="{LENGTH}"'

SAME_ROAD = {
    "plain": landxml(alignment()),
    "feet": landxml(alignment(road_pieces(FOOT)), "foot"),
    "survey feet": landxml(alignment(road_pieces(SURVEY_FOOT)), "USSurveyFoot"),
    "no units": landxml(alignment(), None),
    "UTF-16": landxml(alignment()).encode("utf-16"),
    "wrongly declared": landxml(alignment(attributes='name="Straße"')).encode("cp1252"),
    "pieces of no length": landxml(
        alignment(
            FIRST + line((250, 100), (250, 100)) + curve((250, 100), (250, 0), (250, 100)) + BEND + LAST
        )
    ),
    "split pieces": landxml(
        alignment(
            line((100, 100), (170, 100))
            + line((170, 100), (250, 100))
            + curve((250, 100), (250, 150), MIDDLE)
            + curve(MIDDLE, (250, 150), (300, 150))
            + LAST
        )
    ),
    "a gap for a tangent": landxml(alignment(line((100, 100), (120, 100)) + BEND + LAST)),
    "a curve alone": landxml(alignment(BEND.replace("rot", 'staStart="1150" rot'), STATIONED)),
    "a PI alone": landxml(alignment(f"{BARE}{spot('PI', 300, 100)}</Curve>", STATIONED)),
    "points by reference": landxml(
        alignment(road_pieces().replace(spot("Center", 250, 150), '<Center pntRef="c"/>')),
        extra=spot("CgPoint", 250, 150).replace("<CgPoint>", '<CgPoint name="c">'),
    ),
}


def read(site, body, **keys):
    return site.read(baseline=site.write("road.xml", landxml(body)), **keys)


@pytest.mark.parametrize("form", SAME_ROAD)
def test_each_form_is_the_same_road(site, form):
    inputs = site.read(baseline=site.write("road.xml", SAME_ROAD[form]))
    assert_road(inputs)
    assert inputs.problem.given is inputs.problem.baseline.centreline


def test_the_frame_keeps_the_files_unit(site):
    frame = site.read(baseline=site.write("road.xml", SAME_ROAD["survey feet"])).frame
    assert (frame.plan_unit, frame.height_unit, frame.crs_unit) == (SURVEY_FOOT, SURVEY_FOOT, 1)


def test_compound_and_reverse_curves_and_a_loop(site):
    pieces = (
        curve((100, 100), (100, 160), (160, 160))
        + curve((160, 160), (130, 160), (130, 190))
        + curve((130, 190), (130, 230), (170, 230), 'rot="cw"')
    )
    plan = read(site, alignment(pieces)).problem.baseline
    assert plan.length == pytest.approx(math.pi / 2 * (60 + 30 + 3 * 40))
    assert plan.radii == pytest.approx([60, 30, 40, 40])
    assert np.degrees(plan.turns) == pytest.approx([90, 90, -135, -135])


def chain_of_spirals(curvatures, lengths):
    """From (100, 100) heading east, integrated numerically."""
    at, heading, text = np.array([100.0, 100.0]), 0.0, ""
    for first, last, length in zip(curvatures[:-1], curvatures[1:], lengths, strict=True):
        angle = np.polynomial.Polynomial([heading, first, (last - first) / length / 2])
        end = at + [quad(lambda s, f=f, angle=angle: f(angle(s)), 0, length)[0] for f in (math.cos, math.sin)]
        radii, rot = [abs(1 / k) if k else "INF" for k in (first, last)], "cw" if first + last < 0 else "ccw"
        text += f'<Spiral rot="{rot}" length="{length}" radiusStart="{radii[0]}" radiusEnd="{radii[1]}">'
        text += f"{spot('Start', *at)}{spot('End', *end)}</Spiral>"
        at, heading = end, angle(length)
    return text, ORIGIN + at


def test_clothoids_are_kept(site):
    pieces, end = chain_of_spirals([0, 0, 1 / 80, 1 / 80, 0, 0], [20, 40, 50, 25, 20])
    plan = read(site, alignment(pieces)).problem.baseline
    assert plan.spirals == pytest.approx(np.array([[40, 25]]))
    assert plan.length == pytest.approx(155, abs=1e-4)
    assert plan.centreline.at(155)[0, :2] == pytest.approx(end, abs=1e-4)


@pytest.mark.parametrize(
    "curvatures",
    [
        (0, 1 / 200, 1 / 200, 1 / 60, 1 / 60, 0),
        (0, -1 / 60, -1 / 60, -1 / 200, -1 / 200, 0),
        (0, 1 / 90, 0, -1 / 150, -1 / 70, 0),
        (0, 1 / 70, 1 / 300, 1 / 300, 1 / 70, 0),
        (0, 1 / 400, 1 / 150, 1 / 80, 1 / 200, 0),
    ],
)
def test_a_clothoid_between_two_radii_is_kept_as_drawn(site, curvatures):
    pieces, end = chain_of_spirals(curvatures, [20, 25, 40, 20, 20])
    problem = read(site, alignment(pieces)).problem
    road = problem.baseline.centreline
    assert road.length == pytest.approx(125, abs=1e-3)
    assert road.at(125)[0, :2] == pytest.approx(end, abs=1e-3)
    stations = np.arange(0.5, 125)
    drawn = np.interp(stations, [0, 20, 45, 85, 105, 125], curvatures)
    assert road.at(stations)[:, 3] == pytest.approx(drawn, abs=1e-6)
    written = etree.Element("CoordGeom")
    for piece in real_pieces(road):
        _add_piece(written, piece, 1.0)
    ends = [1 / float(spiral.get("radiusEnd")) for spiral in written.iter("{*}Spiral")]
    assert ends == pytest.approx([abs(b) for a, b in pairwise(curvatures) if a != b], abs=1e-6)


def test_a_corner_gets_a_curve_and_the_rest_stays(site):
    inputs = read(site, alignment(road_pieces() + line((300, 250), (330, 300))))
    assert inputs.problem.baseline.radii == pytest.approx([50, 30])
    cut_off = 30 / math.cos(math.atan2(30, 50) / 2) - 30
    assert said(inputs, f"largest deviation is {cut_off:.2f} m")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (alignment(FIRST + line((250, 110), (300, 110))), "starts 10.00 m from"),
        (alignment(curve((250, 100), (250, 150), (250, 100), 'rot="cw" length="314"')), "full circle"),
        (alignment(BEND + curve((300, 150), (250, 150), (250, 100))), "ends where it starts"),
        (alignment() + alignment(attributes='name="Ramp"'), 'baseline.name to one of: "Road", "Ramp"'),
        (alignment(FIRST.replace("5000100.0", "5000100,0")), "not numbers"),
        (surface(), "no alignment"),
    ],
)
def test_what_is_no_road_is_refused(site, body, words):
    assert words in site.refusal(baseline=site.write("road.xml", landxml(body)))


def test_overlap_picks_among_alignments_and_surfaces_only_if_decisive(site):
    far = alignment(line((9000, 0), (9500, 0)), 'name="Far"')
    path = site.write("all.xml", landxml(surface("Other", east=5000) + surface() + far + alignment()))
    inputs = site.read(path, path)
    assert_road(inputs)
    assert_plane(inputs)
    assert said(inputs, '"Road"')
    assert said(inputs, '"Ground"')
    site.write("all.xml", landxml(surface("Design", lift=2) + surface()))
    assert 'terrain.name to one of: "Design", "Ground"' in site.refusal(path)
    assert_plane(site.read(path, terrain__name="Ground"))


def test_a_surface_keeps_its_own_faces_and_hides_invisible_ones(site):
    folded = surface(faces='<F>1 2 3</F><F i="1">1 3 4</F>').replace(" 212.0<", " 252.0<")
    terrain = site.read(site.write("tin.xml", landxml(folded)), baseline__from_station=20).problem.terrain
    z = terrain.elevation(WEST + np.array([300.0, 100.0]), SOUTH + np.array([87.5, 120.0]))
    assert z[0] == pytest.approx(200 + 9 - 1.75 + 40 / 2)
    assert np.isnan(z[1])
    assert '"9" of a surface is missing' in site.refusal(
        site.write("tin.xml", landxml(surface(faces="<F>1 2 9</F>")))
    )


def test_entities_are_not_expanded(site):
    text = landxml(alignment(attributes='name="&a;"')).replace("\n", '<!DOCTYPE x [<!ENTITY a "b">]>', 1)
    assert "entities" in site.refusal(baseline=site.write("road.xml", text))


def profile(middle, name="Design", first=1000):
    points = f"<PVI>{first} 200</PVI>{middle}<PVI>1400 200</PVI>"
    return f'<Profile><ProfAlign name="{name}">{points}</ProfAlign></Profile>'


@pytest.mark.parametrize(
    ("middle", "drop"),
    [
        ("<PVI>1200 208</PVI>", 0),
        ('<ParaCurve length="100">1200 208</ParaCurve>', 0.08 * 100 / 8),
        ('<UnsymParaCurve lengthIn="20" lengthOut="60">1200 208</UnsymParaCurve>', 0.08 * 20 * 60 / 160),
        ('<CircCurve length="80" radius="-1000">1200 208</CircCurve>', 1000 * (math.hypot(1, 0.04) - 1)),
    ],
)
def test_the_design_profile_is_sampled_along_the_plan(site, middle, drop):
    distances, heights = read(site, alignment(None, STATIONED, profile(middle))).drawn_profile.T
    assert np.diff(distances).max() <= 0.5
    assert distances[[0, -1]] == pytest.approx([0, LENGTH])
    assert np.interp([100, 300], distances, heights) == pytest.approx([204, 204])
    assert np.interp(200, distances, heights) == pytest.approx(208 - drop, abs=1e-3 if drop else 0.01)


def test_a_profile_is_not_guessed(site):
    two = alignment(None, STATIONED, profile("") + profile("<PVI>1200 208</PVI>", "Raised"))
    assert read(site, two).drawn_profile is None
    assert read(site, two, baseline__profile="Raised", baseline__from_station=1100).drawn_profile[0, 1] == 204
    short = read(site, alignment(None, STATIONED, profile("", first=1050)))
    assert short.drawn_profile is None
    assert said(short, "covers only 1+050.00")


def test_a_profile_exposes_heights_in_the_wrong_unit(site):
    site.raster("ground.tif", lambda x, y: 0 * x + 200 / FOOT)
    site.write("road.xml", landxml(alignment(None, STATIONED, profile(""))))
    assert 'terrain.height_units = "ft"' in site.refusal(baseline="road.xml")


def test_stations_in_the_study_follow_the_equations(site):
    def distance(station, ahead):
        body = alignment(None, STATIONED, f'<StaEquation staInternal="1200" staAhead="{ahead}"/>')
        return read(site, body, access_roads=[{"station": station}]).problem.settings.access_roads[0].station

    assert [distance(station, 5000) for station in ("1+050.00", 5000, "50+25")] == [50, 200, 225]
    with pytest.raises(ValueError, match=r"access_roads\[1\].station = 3000 is off the baseline.*5\+000.00"):
        distance(3000, 5000)
    with pytest.raises(ValueError, match="comes twice"):
        distance(1180, 1150)
