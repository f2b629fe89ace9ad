"""The least grade, pitches and switchbacks, measured on the finished profile."""

import numpy as np
import pytest

from hao_core import InfeasibleError, Plan, evaluate, optimize
from hao_core.arrays import runs
from tests.roads import check, grades_of, hairpin, level, problem_on, rolling, slopes_along, straight, winding

PITCHES = {
    "standards": {"max_grade": 12},
    "pitches": {"sustained_grade": 6, "max_length": 80, "min_gap": 100},
}


def test_a_level_plain_gets_a_road_that_rises_and_falls_by_the_least_grade():
    design = evaluate(problem_on(level, plan=straight(400), standards={"min_grade": 1}))
    assert np.abs(grades_of(design)).min() >= 1 - 1e-5
    assert np.abs(design.elevation(np.arange(400)) - 100).max() < 0.2
    assert check(design, "standards.min_grade").worst == pytest.approx(1, abs=1e-4)


def test_the_least_grade_holds_where_k_needs_long_curves_to_reverse_it_and_after_tidying():
    tables = {"standards": {"min_grade": 2, "min_k_sag": 12}, "search": {"starts": 3}}
    road = optimize(problem_on(rolling, tables, plan=winding())).optimized
    assert road.untidied and np.abs(grades_of(road)).min() >= 2 - 1e-5


def test_a_least_grade_that_a_range_forbids_is_explained():
    ranges = [{"from_station": 0, "to_station": 60, "max_grade": 1}]
    with pytest.raises(InfeasibleError, match=r"needs? 1 %; standards.min_grade is 2 %"):
        evaluate(problem_on(level, standards={"min_grade": 2, "ranges": ranges}))


def test_pitches_are_short_and_far_enough_apart_and_gain_height_that_the_sustained_grade_cannot():
    design = evaluate(problem_on(lambda x, y: 100 + 0.075 * x, PITCHES, plan=straight(600)))
    stations, grades = slopes_along(design)
    steep = stations[np.array(runs(grades > 6.001))]
    assert len(steep) >= 3 and grades.max() < 12.001
    assert np.diff(steep).max() <= 80 and (steep[1:, 0] - steep[:-1, 1]).min() >= 99.9
    assert check(design, "pitches.max_length").worst == pytest.approx(np.diff(steep).max(), abs=1)


def test_pitches_go_where_the_climb_needs_them_though_the_ground_is_steep_elsewhere():
    def terraces(x, y):
        return 100 + np.interp(x, [0, 100, 170, 290, 360, 470, 540, 600], [0, 0, 16, 16, 32, 32, 48, 48])

    design = evaluate(problem_on(terraces, PITCHES, plan=straight(600)))

    assert design.meets_standards
    assert np.diff(design.elevation([0, 600])) == pytest.approx(48)


def test_a_climb_that_pitches_cannot_make_is_explained():
    with pytest.raises(InfeasibleError, match=r"pitches.sustained_grade is 6 %"):
        evaluate(problem_on(lambda x, y: 100 + 0.11 * x, PITCHES, plan=straight(600)))


def hillside(x, y):
    return 100 + 0.5 * y


def test_a_switchback_has_its_own_radius_and_grade():
    design = evaluate(problem_on(hillside, plan=hairpin(), switchbacks={"radius": 15, "max_grade": 3}))
    stations, grades = slopes_along(design)
    inside = (stations > 133) & (stations < design.length - 133)
    assert design.meets_standards and check(design, "switchbacks.radius").worst == 17
    assert grades[inside].max() == pytest.approx(3, abs=0.01) and grades.max() > 7


def test_tight_curves_that_are_too_far_apart_are_no_switchback():
    design = evaluate(problem_on(level, plan=hairpin(apart=50), switchbacks={"radius": 15}))
    assert not check(design, "standards.min_radius").met


def test_the_search_keeps_its_tight_curves_in_a_switchback():
    """The corridor has no room for a turn of 30 m radius."""
    tables = {"corridor": {"half_width": 5}, "search": {"starts": 3}, "costs": {"pavement": 10}}
    road = optimize(problem_on(hillside, tables, plan=hairpin(), switchbacks={"radius": 15})).optimized
    plan = road.plan
    assert plan.radii.min() >= 15 and plan.radii.max() < 30
    assert np.degrees(plan.turns.sum()) >= 120 and plan.tangents[1:-1].max(initial=0) <= 15.001


def least_room(design):
    """By brute force, for a road 10 m wide with cut slopes of 1."""
    stations = np.arange(0, design.length, 1.0)
    points, heights = design.plan.centreline.at(stations)[:, :2], design.elevation(stations)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    room = apart - 10 - np.abs(heights[:, None] - heights)
    return room[np.abs(stations[:, None] - stations) > 2 * apart].min()


def test_the_legs_of_a_hairpin_are_kept_apart():
    """Each leg is shortest, and its ground cheapest, where the two would touch."""

    def terraces(x, y):
        return 100 + 0.4 * y + 0.02 * np.clip(np.minimum(x, 130 - x), 0, 30) * np.abs(y - 20) / 3

    plan = Plan([(0, 0), (70, 13), (170, 0), (170, 40), (70, 27), (0, 40)], [40, 17, 17, 40])
    tables = {"standards": {"min_radius": 15}, "search": {"starts": 4}, "costs": {"pavement": 10}}
    result = optimize(problem_on(terraces, tables, plan=plan))
    assert check(result.baseline, "legs").worst == pytest.approx(least_room(result.baseline), abs=0.2)
    assert not check(result.baseline, "legs").met
    assert least_room(result.optimized) >= 0
