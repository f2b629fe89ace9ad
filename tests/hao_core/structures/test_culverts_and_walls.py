import numpy as np
import pytest
import shapely

from hao_core import Feature, Site, evaluate
from hao_core.sections.works import Works
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution
from tests.roads import LEVEL, check, item, level, problem_on, rolling, steps, straight, winding

CULVERTS = {"price": 300, "headwall": 1000, "diameter": 1.0, "min_cover": 0.5}


def stream(skew=0.0, at=100):
    along = 99 * np.tan(np.radians(skew))
    return Site(streams=(Feature("brook", shapely.LineString([(at - along, -99), (at + along, 99)])),))


def test_a_culvert_runs_from_toe_to_toe():
    road = {"road": {"width": 8, "fill_slope": 1.5}}
    design = evaluate(problem_on(steps((60, 140, -4)), LEVEL, road, site=stream(30), culverts=CULVERTS))
    (culvert,) = design.structures
    assert (culvert.kind, culvert.name, culvert.from_station) == ("culvert", "brook", pytest.approx(100))
    assert culvert.length == pytest.approx(23.1, abs=0.01)
    assert culvert.cost == pytest.approx(300 * culvert.length + 2000)
    without = evaluate(problem_on(steps((60, 140, -4)), LEVEL, road))
    assert design.cost - without.cost == pytest.approx(culvert.cost)


def test_the_road_rises_to_cover_a_culvert():
    design = evaluate(problem_on(level, site=stream(), culverts=CULVERTS))
    assert design.elevation([100])[0] == pytest.approx(101.5, abs=1e-3)
    assert check(design, "culverts.min_cover").worst == pytest.approx(0.5, abs=1e-3)


def test_a_bridge_takes_the_place_of_a_dear_culvert():
    tables = {"culverts": CULVERTS | {"price": 9000}, "bridges": {"price": 500, "min_length": 6}}
    design = evaluate(problem_on(steps((60, 140, -4)), LEVEL, tables, site=stream()))
    assert [(one.kind, one.length) for one in design.structures] == [("bridge", 6)]


def test_the_search_prices_a_culvert_as_the_bill_does_and_has_its_gradient():
    problem = problem_on(
        rolling, plan=winding(), site=stream(20, at=230), culverts=CULVERTS | {"diameter": 3.0}
    )
    evaluator, plan = Evaluator(problem, Resolution.for_length(problem, 390, True)), winding()
    found = evaluator(plan)
    (culvert,) = problem.costs[-1].structures(Works.on(found.sections, found.profile.at))
    assert found.solution.found.charges == pytest.approx(culvert.cost, rel=1e-3)
    shift = np.zeros((3, 3))
    shift[1:, 1] = 0.2
    difference = (
        evaluator(plan.moved(plan.variables + shift)).cost
        - evaluator(plan.moved(plan.variables - shift)).cost
    )
    assert 2 * (found.gradient() * shift).sum() == pytest.approx(difference, rel=0.05)


def test_a_sag_in_a_cut_is_flagged_and_one_on_a_hillside_is_not():
    low = {"control_points": [{"station": 100, "elevation": 98}], "culverts": CULVERTS}
    assert ["2.0 m deep in a cut" in text for text in evaluate(problem_on(level, low)).warnings] == [True]
    assert evaluate(problem_on(lambda x, y: 100 + 0.4 * y, low)).warnings == ()


def hillside(x, y):
    return 100 + 0.8 * y


@pytest.mark.parametrize(("price", "is_built"), [(35, False), (15, True)])
def test_a_wall_stands_where_it_is_cheaper_than_the_slope(price, is_built):
    """Each edge is 4 m off the ground, and the slope beyond it holds 40 m³: 80 of fill, or 160 of cut."""
    design = evaluate(problem_on(hillside, LEVEL, costs={"wall": price}, walls={}))
    assert item(design, "cut").quantity == pytest.approx(200 * 10, rel=1e-3)
    assert item(design, "fill").quantity == pytest.approx(200 * (10 if is_built else 50), rel=1e-3)
    assert item(design, "wall").quantity == pytest.approx(200 * (8 if is_built else 4), rel=1e-3)


def test_no_wall_is_higher_than_its_limit():
    design = evaluate(problem_on(hillside, LEVEL, costs={"wall": 5}, walls={"max_height": 3}))
    assert design.walls[0].max_height == pytest.approx(6, abs=0.1)


def test_a_wall_keeps_a_fill_out_of_a_no_go_area():
    site = Site(no_go=(Feature("pond", shapely.box(80, -30, 120, -7)),))
    tables = {"plan": straight(), "site": site, "costs": {"wall": 500}}
    assert not evaluate(problem_on(steps((60, 140, -4)), LEVEL, **tables)).meets_standards
    design = evaluate(problem_on(steps((60, 140, -4)), LEVEL, walls={}, **tables))
    assert design.meets_standards
    assert item(design, "wall").quantity == pytest.approx(42 * 2.2, rel=0.1)
