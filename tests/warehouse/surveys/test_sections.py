import numpy as np
import pytest

from tests.warehouse.sites import LENGTH, SOUTH, WEST, alignment, landxml, said

OFFSETS = (-20, -5, 0, 20)


def height(station, offset):
    return 200 + 0.02 * station + 0.1 * offset + 0.05 * abs(offset)


def assert_ground(inputs):
    """On the first tangent right is south. On the arc about (250, 150) it is outward."""
    angle, radius = 0.6, 62
    x = WEST + np.array([133, 133, 250 + radius * np.sin(angle)])
    y = SOUTH + np.array([92, 111, 150 - radius * np.cos(angle)])
    expected = [height(33, 8), height(33, -11), height(150 + 50 * angle, 12)]
    assert inputs.problem.terrain.elevation(x, y) == pytest.approx(expected, abs=2e-3)
    assert np.isnan(inputs.problem.terrain.elevation(np.array([WEST + 133]), np.array([SOUTH + 79]))).all()


def rows(write, stations=(*range(0, 330, 20), LENGTH)):
    return "".join(f"{write(s, o)},{height(s, o):.4f}\n" for s in stations for o in OFFSETS)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("station,offset,elevation\n" + rows(lambda s, o: f"{s:.6E},{o}"), {}),
        ("Chainage,Off,RL\n" + rows(lambda s, o: f"1+{s:06.2f},{o}"), {"baseline__start_station": 1000}),
        ("sta,offset,z\n" + rows(lambda s, o: f"{s if o == -20 else ''},{abs(o)} {'LR'[o > 0]}"), {}),
        ("sta,side,offset,z\n" + rows(lambda s, o: f"{s},{'LR'[o > 0]},{abs(o)}"), {}),
        (rows(lambda s, o: f"{s},{-o}"), {"terrain__columns": "SOZ", "terrain__positive_offset": "left"}),
    ],
    ids=["plain", "written stations", "station once", "side column", "left positive"],
)
def test_a_table_of_sections_follows_the_curve(site, text, keys):
    assert_ground(site.read(site.write("sections.csv", text), **keys))


def test_the_road_is_cut_to_the_sections(site):
    text = "station,offset,elevation\n" + rows(lambda s, o: f"{s},{o}", range(20, 220, 20))
    inputs = site.read(site.write("sections.csv", text))
    assert_ground(inputs)
    assert inputs.problem.baseline.length == pytest.approx(180, abs=1e-4)
    assert inputs.frame.start_station == pytest.approx(20)
    assert said(inputs, "0+020.00 to 0+200.00")


def test_sections_off_the_stations_are_refused(site):
    text = "station,offset,elevation\n" + rows(lambda s, o: f"{s + 9000},{o}")
    assert "baseline.start_station" in site.refusal(site.write("sections.csv", text))


def test_landxml_sections_are_ground_unless_they_follow_the_design(site):
    sections = "".join(
        f'<CrossSect sta="{s + 500}"><CrossSectSurf name="EG"><PntList2D>'
        + " ".join(f"{o} {height(s, o)}" for o in OFFSETS)
        + "</PntList2D></CrossSectSurf></CrossSect>"
        for s in (*range(0, 330, 20), LENGTH)
    )
    extra, attributes = f"<CrossSects>{sections}</CrossSects>", 'name="Road" staStart="500"'
    path = site.write("road.xml", landxml(alignment(None, attributes, extra)))
    assert_ground(site.read(path, path))
    extra += "<Profile><ProfAlign><PVI>500 200</PVI><PVI>900 208</PVI></ProfAlign></Profile>"
    site.write("road.xml", landxml(alignment(None, attributes, extra)))
    assert "follow the design profile" in site.refusal(path, path)
    assert_ground(site.read(path, path, terrain__name="EG"))
