import numpy as np
import pytest

from tests.studies import SOUTH, WEST
from tests.warehouse.cases import PIT, SURVEY_FOOT
from warehouse.common.safe_text import cell_text


def test_totals_agree_with_design_json(case):
    document = case.json("design.json")
    road = document["optimized"] or document["baseline"]
    length, volume, cube = ("m", "m³", 1) if case.unit == 1 else ("ft", "yd³", 27 * SURVEY_FOOT**3)
    assert case.column("bill.csv", "cost").sum() == pytest.approx(road["cost"], abs=0.01)
    for item in road["items"]:
        if item["kind"] in ("cut", "fill", "topsoil", "wall"):
            label = ": ".join(filter(None, (item["kind"], item["name"])))
            unit, size = (f"{length}²", case.unit**2) if item["kind"] == "wall" else (volume, cube)
            total = case.column("quantities.csv", cell_text(f"{label} ({unit})")).sum()
            assert total * size == pytest.approx(item["quantity"], abs=0.01)
    moved = case.column("haul.csv", f"volume as dug ({volume})") * cube
    moment = moved @ case.column("haul.csv", f"mean haul ({length})") * case.unit
    billed = sum(item["quantity"] for item in road["items"] if item["kind"] == "haul")
    assert moment == pytest.approx(billed, rel=1e-4, abs=1)


def test_the_mass_curve_ends_at_what_is_wasted_less_what_is_borrowed(cases):
    case = cases("everything")
    balance = 0.0
    for move in case.design.haul:
        as_fill = move.volume * (1.0 if move.material in ("earth", "borrow") else 1.2)
        balance += as_fill * (move.destination.kind in ("off site", "waste pit"))
        balance -= as_fill * (move.origin.kind in ("off site", "borrow pit"))
    assert case.column("quantities.csv", "mass ordinate (m³)")[-1] == pytest.approx(balance, abs=0.1)


def test_stakes_on_a_side_hill(cases):
    case = cases("straight")
    stations = np.arange(0, 201, 20)
    expected = {
        "station (m)": stations,
        "easting (m)": WEST + 100 + stations,
        "northing (m)": SOUTH + 150,
        "road elevation (m)": 100,
        "road above ground (m)": 0,
        "grid bearing (deg)": 90,
        "left offset (m)": 3 / 0.8,
        "left northing (m)": SOUTH + 150 + 3 / 0.8,
        "right offset (m)": 3 / 0.7,
        "right ground elevation (m)": 100 - 0.2 * 3 / 0.7,
    }
    for heading, values in expected.items():
        assert case.column("setting-out.csv", heading) == pytest.approx(values, abs=1e-3), heading
    assert {(row["left limit"], row["right limit"]) for row in case.table("setting-out.csv")} == {
        ("cut", "fill")
    }
    assert case.column("quantities.csv", "cut (m³)") == pytest.approx(20 * 0.6 * 3 / 0.8 / 2, abs=1e-3)
    assert case.column("quantities.csv", "fill (m³)") == pytest.approx(20 * 0.6 * 3 / 0.7 / 2, abs=1e-3)


def test_stakes_in_feet_jump_at_the_equation(cases):
    case = cases("feet")
    rows = case.table("setting-out.csv")
    stations = case.column("setting-out.csv", "station (us-ft)")
    assert set(stations) >= {*range(1000, 1500, 50), *range(2000, 2700, 50)}
    assert not ((stations > 1500) & (stations < 2000)).any()
    along = np.where(stations < 2000, stations - 1000, stations - 1500) * SURVEY_FOOT
    x = case.design.plan.centreline.at(along)[:, 0]
    assert case.column("setting-out.csv", "easting (us-ft)") == pytest.approx(x / SURVEY_FOOT, abs=2e-3)
    heights = case.column("setting-out.csv", "road elevation (us-ft)")
    assert heights == pytest.approx(case.design.elevation(along) / SURVEY_FOOT, abs=1e-3)
    names = [name for row in rows for name in row["point"].split() if "VC" not in name]
    expected = ["Start", "TS1", "SC1", "CS1", "ST1", "TS2", "SC2", "PT2", "End"]
    assert [name for name in names if name != "EQ"] == expected
    ends = case.column("quantities.csv", "to station (ft)")
    assert (ends - case.column("quantities.csv", "from station (ft)"))[:-1] == pytest.approx(50)


def test_a_stake_at_a_wall_says_so(cases):
    rows = cases("everything").table("setting-out.csv")
    at_reach = [
        (row[f"{side} offset (m)"] == "5.000", row[f"{side} limit"])
        for row in rows
        for side in ("left", "right")
    ]
    assert any("wall" in kind for _, kind in at_reach)
    assert all(is_at_reach == ("wall" in kind) for is_at_reach, kind in at_reach)


def test_names_are_not_formulas(cases):
    assert f"'{PIT}" in {row["origin name"] for row in cases("everything").table("haul.csv")}
    written = [cell_text(text) for text in ("=1", " +1", "\t-1", "@a;=2", "a-b")]
    assert written == ["'=1", "' +1", "' -1", "'@a;'=2", "a-b"]
