import json
import math

import numpy as np
import pytest
import shapely
from lxml import html

from tests.warehouse.cases import BLOCK, NAME, SURVEY_FOOT
from warehouse.report.figures import deflection


def page_of(case):
    return html.fromstring((case.folder / "report.html").read_text(encoding="utf-8"))


def table(case, name):
    headings, *rows = (
        [cell.text_content() for cell in row] for row in page_of(case).get_element_by_id(name).iter("tr")
    )
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


def data_of(case):
    return json.loads(page_of(case).get_element_by_id("data").text)


def value(text):
    return float(text.replace(",", "").replace("+", ""))


def test_costs_agree_with_design_json(case):
    document, rows = case.json("design.json"), table(case, "costs")
    for key, heading in (("baseline", "Baseline"), ("optimized", "Optimized"), ("as_drawn", "As drawn")):
        assert (heading in rows["Total"]) == (document[key] is not None)
        if document[key]:
            assert value(rows["Total"][heading]) == round(document[key]["cost"])
            for item in document[key]["items"]:
                label = ": ".join(filter(None, (item["kind"], item["name"])))
                assert value(rows[label][heading]) == round(item["cost"])


def test_the_headline_fits_the_run(cases):
    result = cases("searched").run.result
    saved = result.baseline.cost - result.optimized.cost
    headline = page_of(cases("searched")).get_element_by_id("headline").text.strip()
    assert headline == f"Saves {saved:,.0f}, or {saved / result.baseline.cost:.1%}"
    assert "not a proven optimum" in page_of(cases("searched")).text_content()
    assert "no cost to compare with: it is too steep." in page_of(cases("no baseline")).text_content()
    assert "The baseline road costs" in page_of(cases("straight")).text_content()


def test_a_circular_curve_has_its_textbook_figures(cases):
    case = cases("searched")
    start, corner, onward = case.design.plan.points[:3]
    turn = np.angle(complex(*(onward - corner)) / complex(*(corner - start)))
    radius, leg = case.design.horizontal[1].radius, math.dist(start, corner)
    tangent, row = radius * math.tan(abs(turn) / 2), table(case, "horizontal")["1"]
    assert row["Deflection"] == deflection(turn)
    assert value(row["Tangent, m"]) == pytest.approx(tangent, abs=5e-4)
    stations = [value(row[heading]) for heading in ("Station", "PC", "PT")]
    assert stations == pytest.approx([leg, leg - tangent, leg - tangent + radius * abs(turn)], abs=5e-3)


@pytest.mark.parametrize(
    ("degrees", "written"), [(12.5125, "12°30'45\" L"), (-29.99999, "30°00'00\" R"), (0, "0°00'00\"")]
)
def test_deflections(degrees, written):
    primed = written.replace("'", "\N{PRIME}").replace('"', "\N{DOUBLE PRIME}")
    assert deflection(math.radians(degrees)) == primed


def test_tables_in_feet(cases):
    case = cases("feet")
    curve = table(case, "horizontal")["1"]
    assert value(curve["Radius, ft"]) == pytest.approx(90 / SURVEY_FOOT, abs=5e-4)
    assert value(curve["SC"]) - value(curve["TS"]) == pytest.approx(20 / SURVEY_FOOT, abs=0.01)
    assert value(curve["Station"]) == pytest.approx(1000 + math.hypot(120, 45) / SURVEY_FOOT, abs=5e-3)
    before, at, after = case.design.vertical[:3]
    entering = 100 * (at.elevation - before.elevation) / (at.station - before.station)
    leaving = 100 * (after.elevation - at.elevation) / (after.station - at.station)
    row = table(case, "vertical")["1"]
    assert value(row["K, ft/%"]) == pytest.approx(
        at.curve_length / SURVEY_FOOT / abs(leaving - entering), abs=5e-3
    )
    assert row["Curve"] == ("sag" if leaving > entering else "crest")
    limits = table(case, "compliance")
    assert value(limits["Steepest grade"]["Limit"]) == 8
    assert value(limits["Least K of a sag"]["Limit"]) == pytest.approx(5 / SURVEY_FOOT, abs=5e-4)
    dual = next(check.saving for check in case.design.compliance if check.key.startswith("control_points"))
    assert dual > 0
    assert (
        limits["Lowest elevation at control point 1"]["Easing it saves"]
        == f"{dual * SURVEY_FOOT:,.1f} per ft"
    )
    settings = {pair[0].text: pair[1].text for pair in page_of(case).get_element_by_id("settings")}
    assert settings["costs.waste"] == f"{9 * 27 * SURVEY_FOOT**3:.10g} per yd³"
    assert settings["borrow_pits[1].station"] == "10+65.62"


def test_drawn_sections_enclose_the_areas_that_are_billed(cases):
    sections = data_of(cases("everything"))["sections"]
    for shapes, cut, fill in zip(sections["shapes"], sections["cut"], sections["fill"], strict=True):
        works, ground = (np.reshape(shape, (-1, 2)) / 100 for shape in shapes[:2])
        left, right = works[[0, -1], 0]
        built, natural = (
            shapely.clip_by_rect(
                shapely.Polygon([*line, (line[-1, 0], -99), (line[0, 0], -99)]), left, -50, right, 50
            )
            for line in (works, ground)
        )
        assert (natural - built).area == pytest.approx(cut, abs=0.15)
        assert (built - natural).area == pytest.approx(fill, abs=0.15)


def test_left_is_left_and_north_is_north(cases):
    data = data_of(cases("straight"))
    assert data["sections"]["shapes"][5][0] == [-375, 75, -300, 0, 300, 0, 429, -86]
    assert data["plan"]["north"] == pytest.approx(0, abs=0.01)
    assert data["plan"]["limits"]["cut"][0][1] == pytest.approx(3.75, abs=0.01)
    turned = data_of(cases("everything"))["plan"]
    end_on_page = math.degrees(math.atan2(*turned["lines"]["baseline"][-2:]))
    assert end_on_page - turned["north"] == pytest.approx(math.degrees(math.atan2(350, 60)), abs=0.01)


def test_names_stay_text_and_inputs_have_their_hashes(cases):
    case = cases("everything")
    page = page_of(case)
    assert page.findtext(".//h1") == NAME.replace("\x07", " ")
    assert not page.xpath("//b | //img")
    assert BLOCK in [mark["name"] for mark in data_of(case)["reference_points"]]
    hashes = {role: row["SHA-256"] for role, row in table(case, "inputs").items()}
    assert hashes == {file.role: file.sha256 for file in case.run.source.inputs}
