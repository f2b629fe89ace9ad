"""Pavement, benches, superelevation and berms for sight, against closed forms."""

import math

import numpy as np
import pytest

from hao_core import Plan, evaluate
from hao_core.sections.cross_sections import CrossSections
from hao_core.sections.shaping.template import CROSS_SLOPE, SIGHT_OFFSET
from tests.roads import LEVEL, check, hairpin, item, level, problem_on, straight

LONG_ARC = Plan([(0, 0), (500, 0), (500, 500)], [250])  # the arc starts at station 250
GRAVEL = [{"name": "top", "thickness": 0.1, "price": 30}, {"name": "base", "thickness": 0.3, "price": 10}]


def sections_at(problem, stations):
    road = problem.baseline.centreline
    return CrossSections(
        problem.sampler(0.25), road, lambda at: np.full(len(at), 100.0), np.array(stations, float)
    )


@pytest.mark.parametrize(("edge", "area", "fill"), [("boxed", 3.2, 10 - 3.2), ("sloped", 3.52, 10 - 3.52)])
def test_earthwork_is_measured_to_the_subgrade_and_the_layers_are_priced_apart(edge, area, fill):
    """A bank 1 m high, 8 m wide at the top and 12 m at the foot, with 0.4 m of pavement in it."""
    road = {"width": 8, "fill_slope": 2, "pavement": GRAVEL, "pavement_edge": edge}
    design = evaluate(problem_on(lambda x, y: 99, LEVEL, road=road))
    top, base = (item(design, f"pavement: {name}") for name in ("top", "base"))
    assert (top.quantity + base.quantity) / 200 == pytest.approx(area)
    assert top.cost == pytest.approx(30 * 200 * (0.8 if edge == "boxed" else 0.82))
    assert item(design, "fill").quantity / 200 == pytest.approx(fill)
    assert design.elevation([100]) == pytest.approx(100)


def test_pavement_deepens_a_cut():
    design = evaluate(problem_on(level, LEVEL, road={"pavement": GRAVEL}))
    assert item(design, "cut").quantity == pytest.approx(200 * 10 * 0.4)


@pytest.mark.parametrize(("kind", "ground"), [("cut", 112), ("fill", 88)])
def test_benches_add_their_width_times_the_height_beyond_them(kind, ground):
    road = {f"{kind}_benches": {"height": 5, "width": 3}}
    design = evaluate(problem_on(lambda x, y: ground, LEVEL, road=road, plan=straight(50)))
    assert item(design, kind).quantity / 50 == pytest.approx(12 * 22 + 2 * 3 * (7 + 2), rel=1e-3)


def test_the_road_turns_about_its_centreline_over_runout_and_runoff():
    """Lanes of 3.6 m at 80 km/h and 6 % take 43.2 m of runoff, and 14.4 m of runout from a 2 % crown."""
    tables = {
        "road": {"width": 7.2, "crossfall": 2},
        "standards": {"design_speed": 80},
        "superelevation": {"on_tangent": 50},
    }
    at = 250 - 21.6 + np.array([-30, -14.4, 0, 14.4, 28.8, 43.2, 200])
    left, right = 100 * sections_at(problem_on(level, tables, plan=LONG_ARC), at).shape[..., CROSS_SLOPE].T
    assert right == pytest.approx([-2, -2, 0, 2, 4, 6, 6], abs=0.01)
    assert left == pytest.approx([-2, -2, -2, -2, -4, -6, -6], abs=0.01)


def test_superelevation_is_in_the_volumes():
    """On level ground, the low half is a wedge of cut, which the slope of 1 then carries on."""
    tables = {"road": {"width": 7.2}, "standards": {"design_speed": 80}, "superelevation": {}}
    sections = sections_at(problem_on(level, tables, plan=LONG_ARC), [450])
    drop = 0.06 * 3.6
    assert sections.areas[0, [0, -1]] == pytest.approx(drop * (3.6 + drop) / 2, rel=0.02)


def test_a_berm_reaches_to_the_sight_line_offset():
    problem = problem_on(
        lambda x, y: 105, plan=LONG_ARC, road={"lanes": 1}, standards={"sight_distance": 130}
    )
    inside, outside = sections_at(problem, [450]).shape[0, :, SIGHT_OFFSET]
    assert (inside - 0.3, outside) == pytest.approx((8.40, 0), abs=0.01)  # it keeps 0.3 m to spare


def test_a_cut_slope_is_set_back_just_far_enough_and_level_ground_is_left_alone():
    def design(ground, **standards):
        tables = {"road": {"lanes": 1}, "standards": standards}
        return evaluate(problem_on(lambda x, y: ground, LEVEL, tables, plan=LONG_ARC))

    plain, open_road = design(105), design(105, sight_distance=130)
    assert 130 <= check(open_road, "standards.sight_distance").worst < 135
    added = (item(open_road, "cut").quantity - item(plain, "cut").quantity) / (250 * math.pi / 2)
    assert added == pytest.approx((8.4 - 5 - 0.84) * (5 - 0.84), rel=0.2)
    assert item(design(100.3, sight_distance=130), "cut").cost == pytest.approx(
        item(design(100.3), "cut").cost
    )


def test_a_crest_is_flattened_to_the_k_of_the_sight_distance():
    def hill(x, y):
        return 130 - 0.06 * np.abs(x - 400)

    design = evaluate(
        problem_on(hill, plan=straight(800), road={"lanes": 1}, standards={"sight_distance": 130})
    )
    assert check(design, "standards.min_k_crest").worst == pytest.approx(130**2 / 658, rel=1e-3)
    assert check(design, "standards.sight_distance").worst == pytest.approx(130, abs=0.6)


def test_a_crest_in_a_steep_hairpin_is_made_flatter_than_k_alone_would_ask():
    def ground(x, y):
        return 100 + 0.02 * x + 0.2 * y

    tables = {"road": {"width": 4}, "standards": {"sight_distance": 90, "max_grade": 12}}
    design = evaluate(problem_on(ground, tables, plan=hairpin(70, 30)))
    assert check(design, "standards.sight_distance").met
    assert check(design, "standards.min_k_crest").worst > 1.02 * 90**2 / 658
