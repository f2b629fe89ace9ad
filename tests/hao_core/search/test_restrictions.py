"""On a plain the cheapest road is the shortest, so whatever bends it is the hold under test."""

import math

import numpy as np
import pytest
import shapely

from hao_core import InputError, optimize
from tests.roads import ACROSS_A_PLAIN, level, one_bend, problem_on, winding


def shortest(plan, **tables):
    road = optimize(problem_on(level, ACROSS_A_PLAIN, tables, plan=plan)).optimized
    assert road.meets_standards
    return road


def distance(road, *points):
    return shapely.distance(shapely.LineString(road.plan.centreline.polyline(1e-4)), shapely.points(points))


def test_with_no_hold_the_road_is_straight():
    assert shortest(winding()).length == pytest.approx(370, abs=0.05)


@pytest.mark.parametrize("within", [0.1, 10])
def test_the_road_passes_through_a_place(within):
    road = shortest(one_bend(), pass_through=[{"x": 120, "y": -40, "within": within}])
    assert distance(road, (120, -40)) <= within
    assert road.length == pytest.approx(math.hypot(120, 40 - within) + math.hypot(280, 40 - within), abs=0.2)


def test_end_bearings_are_fixed_by_number_or_as_the_baseline_has_them():
    road = shortest(winding(), ends={"start_bearing": 120, "end_bearing": "baseline"})
    first, last = np.diff(road.plan.points, axis=0)[[0, -1]]
    assert math.degrees(math.atan2(*first)) == pytest.approx(120, abs=1e-6)
    assert math.atan2(*last) == pytest.approx(math.atan2(90, -15), abs=1e-8)
    assert road.length < 372


def test_locked_values_stay_and_the_others_move():
    locks = [{"point": 1, "hold": "radius"}, {"point": 2, "hold": "position"}, {"point": 3}]
    stayed = shortest(winding(), locks=locks).plan.variables == winding().variables
    assert stayed[0, 2] and stayed[1, :2].all() and stayed[2].all()
    assert not stayed[0, :2].all() and not stayed[1, 2]


@pytest.mark.parametrize(("first", "last"), [(120, 250), (0, 95), (130, 150)])
def test_a_kept_stretch_stays_where_it_is(first, last):
    baseline = winding()
    road = shortest(baseline, keep=[{"from_station": first, "to_station": last}])
    assert distance(road, *baseline.centreline.at(np.linspace(first, last, 40))[:, :2]).max() < 1e-3
    assert road.length < baseline.length - 3


def test_a_kept_curve_may_be_tighter_than_the_standard_but_a_locked_radius_may_not():
    standards = {"min_radius": 50}
    road = shortest(winding(), standards=standards, keep=[{"from_station": 170, "to_station": 210}])
    assert road.plan.radii[1] == 45 and road.plan.radii[[0, 2]].min() >= 50
    with pytest.raises(InputError, match=r"locks\[1\] holds a radius of 45 m"):
        problem_on(level, plan=winding(), standards=standards, locks=[{"point": 2}])


def test_an_arc_is_no_shorter_than_asked():
    gate = {"pass_through": [{"x": 200, "y": 25}]}
    free, held = (shortest(one_bend(), standards={"min_arc": arc}, **gate).plan for arc in (0, 60))
    assert abs(free.turns[0]) * free.radii[0] < 30
    assert abs(held.turns[0]) * held.radii[0] >= 60
