import numpy as np
import pytest

from hao_core import Plan, evaluate, optimize
from tests.roads import ACROSS_A_PLAIN, UNTIDIED, level, problem_on, rolling, straight, winding


def test_ground_that_is_one_crest_between_two_grades_gets_one_curve():
    def hill(x, y):
        return 100 + 0.04 * x - 0.08 * (np.clip(x - 200, 0, 200) ** 2 / 400 + np.maximum(x - 400, 0))

    design = evaluate(problem_on(hill, plan=straight(600), costs={"pavement": 10}, simple_profile={}))
    (crest,) = design.vertical[1:-1]
    assert (crest.station, crest.elevation) == pytest.approx((300, 112), abs=0.5)
    assert crest.curve_length == pytest.approx(200, abs=20)


def test_more_extra_cost_buys_fewer_curves_and_every_standard_still_holds():
    tables = {"control_points": [{"station": 410, "min_elevation": 102}], "standards": {"max_grade": 5}}
    spline, tight, loose = (
        evaluate(problem_on(rolling, tables, plan=straight(900), simple_profile=simple))
        for simple in (None, {}, {"extra_cost": 25})
    )
    assert len(loose.vertical) < len(tight.vertical) < len(spline.vertical)
    for design, allowed in ((tight, 1.01), (loose, 1.25)):
        assert design.unmerged.cost == spline.cost and design.cost <= allowed * spline.cost
        station, elevation, length = np.array([tuple(dict(point).values()) for point in design.vertical]).T
        grades = 100 * np.diff(elevation) / np.diff(station)
        assert np.abs(grades).max() < 5 + 1e-5 and design.elevation([410]) > 102 - 1e-5
        assert (length[1:-1] >= np.maximum(2 * np.abs(np.diff(grades)), 20) - 1e-4).all()
        assert (np.diff(station) >= (length[:-1] + length[1:]) / 2 - 1e-6).all()


SEARCHED = {"costs": {"pavement": 10}, "search": {"starts": 4}}


def test_a_found_road_is_tidy_by_default_for_at_most_two_percent():
    tidy, plain = (optimize(problem_on(rolling, SEARCHED, more, plan=winding())) for more in ({}, UNTIDIED))
    road = tidy.optimized
    assert plain.optimized.untidied is None and tidy.baseline == plain.baseline
    assert road.untidied.cost == plain.optimized.cost and road.cost <= 1.02 * plain.optimized.cost
    assert len(road.vertical) - 2 <= road.untidied.vertical_curves / 2
    for design in (road, *tidy.alternatives):
        assert design.meets_standards
        assert all(point.radius % 5 == 0 for point in design.horizontal)
        assert all(point.curve_length % 5 == 0 for point in design.vertical)


def test_a_curve_that_saves_nothing_goes_and_a_locked_one_keeps_its_radius():
    plan = Plan([(0, 0), (100, 3), (200, 30), (300, 3), (400, 0)], [100, 73.3, 100])
    road = optimize(problem_on(level, ACROSS_A_PLAIN, plan=plan, locks=[{"point": 2}])).optimized
    assert [(point.x, point.y, point.radius) for point in road.horizontal[1:-1]] == [(200, 30, 73.3)]
    assert len(road.untidied.horizontal) == 5 and len(road.vertical) == 2


def test_radii_are_rounded_to_the_step_that_is_asked_for():
    road = optimize(problem_on(rolling, SEARCHED, plan=winding(), tidy={"round_to": 7.62})).optimized
    feet = (
        np.array(
            [point.radius for point in road.horizontal] + [point.curve_length for point in road.vertical]
        )
        / 0.3048
    )
    assert road.curves and np.allclose(feet / 25, np.round(feet / 25), rtol=0, atol=1e-8)


def test_a_baseline_that_cannot_be_bettered_is_tidied_only_for_nothing():
    result = optimize(problem_on(rolling, plan=straight(900), costs={"pavement": 10}))
    assert result.optimized.cost <= result.baseline.cost * (1 + 1e-9)
    assert len(result.optimized.vertical) < len(result.baseline.vertical)


def test_tidying_stops_at_the_time_limit_and_says_so():
    result = optimize(problem_on(rolling, SEARCHED, plan=winding()), time_limit=1e-3)
    assert result.optimized.meets_standards
    assert any("cut the tidying short" in note for note in result.notes)


def test_a_straight_road_across_a_plain_loses_all_its_curves():
    plan = Plan([(40 * n, 2 * (n % 2)) for n in range(31)], [50] * 29)
    road = optimize(problem_on(level, ACROSS_A_PLAIN, plan=plan, search={"starts": 1})).optimized
    assert (road.curves, len(road.vertical), road.length) == (0, 2, pytest.approx(1200))
