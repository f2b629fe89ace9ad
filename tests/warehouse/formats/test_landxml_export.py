import numpy as np
import pytest
from lxml import etree

from hao_core.finishing.finish import bill_as_drawn
from tests.studies import STUDY, write_study
from tests.warehouse.cases import EVERYTHING, NAME, SURVEY_FOOT
from tests.warehouse.outside_data import outside
from warehouse.common.journal import Journal
from warehouse.formats.landxml.alignments import read_alignments
from warehouse.ingest.inputs import read_inputs

NAMESPACE = "http://www.landxml.org/schema/LandXML-1.2"
# The attributes and children that LandXML 1.2 requires of the elements that hao writes.
REQUIRED = {
    "LandXML": ({"date", "time", "version"}, []),
    "Project": ({"name"}, []),
    "Alignment": ({"name", "length", "staStart"}, []),
    "StaEquation": ({"staAhead", "staInternal"}, []),
    "Line": (set(), ["Start", "End"]),
    "Curve": ({"rot"}, ["Start", "Center", "End"]),
    "Spiral": ({"length", "radiusStart", "radiusEnd", "rot", "spiType"}, ["Start", "PI", "End"]),
    "ProfAlign": ({"name"}, ["PVI"]),
    "ParaCurve": ({"length"}, []),
}


def test_it_is_valid(case):
    schema = etree.parse(outside("formats/landxml-schema/LandXML-1.2.xsd"))
    etree.XMLSchema(schema).assertValid(etree.parse(case.folder / "alignment.xml"))


def test_it_has_what_the_standard_requires_even_where_the_schema_is_not_at_hand(case):
    root = etree.parse(case.folder / "alignment.xml").getroot()
    names = {element: etree.QName(element) for element in root.iter(etree.Element)}
    assert {name.namespace for name in names.values()} == {NAMESPACE}
    assert {"Units", "Alignment", "CoordGeom", "ProfAlign"} <= {name.localname for name in names.values()}
    for element, name in names.items():
        attributes, children = REQUIRED.get(name.localname, (set(), []))
        assert attributes <= set(element.attrib), name
        assert set(children) <= {names[child].localname for child in element}, name


def test_it_reads_back_to_a_tenth_of_a_millimetre(case):
    (drawn,) = read_alignments(case.folder / "alignment.xml", None, "baseline", Journal(None)).lines
    assert drawn.reference.unit == pytest.approx(case.unit, rel=1e-12)
    assert drawn.shape.length * case.unit == pytest.approx(case.design.length, abs=1e-4)
    along = np.linspace(0, case.design.length, 500)
    expected = case.design.plan.centreline.at(along)[:, :2]
    assert drawn.shape.at(along / case.unit)[:, :2] * case.unit == pytest.approx(expected, abs=1e-4)
    (profile,) = drawn.profiles.values()
    heights = profile.elevations(along / case.unit) * drawn.reference.height_unit
    assert heights == pytest.approx(case.design.elevation(along), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "text"), [("searched", STUDY), ("everything", EVERYTHING)], ids=["arcs", "spirals"]
)
def test_as_a_baseline_it_has_the_same_curves_and_cost(cases, tmp_path, name, text):
    case = cases(name)
    study = write_study(tmp_path, text.replace("baseline.csv", "road.xml"))
    (tmp_path / "road.xml").write_bytes((case.folder / "alignment.xml").read_bytes())
    inputs = read_inputs(study)
    plan = inputs.problem.baseline
    assert plan.points == pytest.approx(case.design.plan.points, abs=1e-3)
    assert plan.radii == pytest.approx(case.design.plan.radii, abs=1e-3)
    assert plan.spirals == pytest.approx(case.design.plan.spirals, abs=1e-3)
    bill = bill_as_drawn(inputs.problem, inputs.drawn_profile)
    # Pits and blocks are placed by baseline station, so they move with the baseline.
    kinds = ("cut", "fill", "topsoil", "wall", "pavement") if name == "everything" else None
    again, first = (sum(i.cost for i in b.items if not kinds or i.kind in kinds) for b in (bill, case.design))
    assert again == pytest.approx(first, rel=1e-4)


def test_stations_and_the_crs_are_kept(cases):
    root = etree.parse(cases("feet").folder / "alignment.xml")
    assert root.find(".//{*}Imperial").get("linearUnit") == "USSurveyFoot"
    assert root.find(".//{*}CoordinateSystem").get("epsgCode") == "2264"
    assert float(root.find(".//{*}Alignment").get("staStart")) == pytest.approx(1000)
    equation = {key: float(value) for key, value in root.find(".//{*}StaEquation").items()}
    assert equation == pytest.approx({"staInternal": 1500, "staBack": 1500, "staAhead": 2000})
    north, east = map(float, root.find(".//{*}Start").text.split())
    assert (east, north) == pytest.approx((500_100 / SURVEY_FOOT, 5_000_130 / SURVEY_FOOT), abs=1e-6)


def test_a_spirals_pi_is_where_its_tangents_meet(cases):
    spiral = etree.parse(cases("everything").folder / "alignment.xml").find(".//{*}Spiral")
    start, corner, end = (np.array(point.text.split(), float) for point in spiral)
    angle = 20 / (2 * 90)
    x, y = 20 * (1 - angle**2 / 10 + angle**4 / 216), 20 * (angle / 3 - angle**3 / 42)
    assert np.hypot(*(corner - start)) == pytest.approx(x - y / np.tan(angle), abs=1e-4)
    assert np.hypot(*(end - corner)) == pytest.approx(y / np.sin(angle), abs=1e-4)


def test_the_roadway_refers_to_its_alignment(cases):
    root = etree.parse(cases("site").folder / "alignment.xml")
    names = root.find(".//{*}Roadway").get("alignmentRefs").split()
    assert names == [alignment.get("name") for alignment in root.iterfind(".//{*}Alignment")]


def test_a_name_stays_text(cases):
    project = etree.parse(cases("everything").folder / "alignment.xml").find("{*}Project")
    assert project.get("name") == NAME.replace("\x07", " ")
