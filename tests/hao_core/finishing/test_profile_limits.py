"""Limits on the profile, where the best road is known by construction.

Cut and fill cost the same here, and moving earth is free, so the road keeps as near the ground as it may.
"""

import numpy as np
import pytest

from hao_core import InfeasibleError, InputError, evaluate
from tests.roads import problem_on, rolling, steps, straight

SIMPLE = {
    "costs": {"cut": 1, "fill": 1, "haul": 0, "borrow": 0, "waste": 0},
    "standards": {"min_k_crest": 0, "min_k_sag": 0, "min_vertical_curve": 0, "max_grade": 5},
}
STATIONS = np.arange(0.5, 200)


def design(formula=None, **changes):
    return evaluate(problem_on(formula or steps(), SIMPLE, **changes))


def wedge(height, grade):
    """The volume of a bank that runs out from `height` at `grade` percent."""
    return (10 * height**2 / 2 + height**3 / 3) / (grade / 100)


def grades(found):
    return np.diff(found.elevation(STATIONS)) * 100


def test_with_no_limit_binding_the_road_lies_on_the_ground():
    assert design(lambda x, y: 100 + 0.04 * x).cost == pytest.approx(0, abs=0.01)


def test_a_given_end_elevation_runs_out_at_the_steepest_grade():
    assert design(ends={"start_elevation": 103}).cost == pytest.approx(wedge(3, 5), rel=0.01)


def test_grades_up_and_down_have_their_own_limits():
    found = design(ends={"start_elevation": 103, "end_elevation": 103}, standards={"max_grade_up": 3})
    assert found.cost == pytest.approx(wedge(3, 5) + wedge(3, 3), rel=0.01)
    assert (grades(found).min(), grades(found).max()) == pytest.approx((-5, 3))


@pytest.mark.parametrize("grade", [2.5, 10])
def test_a_range_replaces_the_general_limit(grade):
    ranges = [{"from_station": 0, "to_station": 150, "max_grade": grade}]
    found = design(ends={"start_elevation": 3 + 100, "end_elevation": 102}, standards={"ranges": ranges})
    assert found.cost == pytest.approx(wedge(3, grade) + wedge(2, 5), rel=0.02)


@pytest.mark.parametrize(
    ("point", "height"),
    [
        ({"elevation": 103}, 3),
        ({"min_elevation": 103}, 3),
        ({"max_elevation": 97}, -3),
        ({"max_elevation": 103}, 0),
    ],
)
def test_control_points(point, height):
    found = design(control_points=[{"station": 105} | point], standards={"min_k_crest": 1, "min_k_sag": 1})
    assert found.elevation(105) == pytest.approx(100 + height, abs=1e-6)
    # The grades on either side meet 0.125 m beyond a 10 m curve, which cuts off a sliver about 16 m wide.
    expected = 2 * wedge(3.125, 5) - 16 * 10 * 0.125 / 3 if height else 0
    assert found.cost == pytest.approx(expected, rel=0.01, abs=0.01)


def test_a_given_end_grade_is_turned_out_at_the_sharpest_curve():
    found = design(ends={"start_grade": 4}, standards={"min_k_crest": 10})
    assert (found.elevation(1e-3) - 100) / 1e-3 == pytest.approx(0.04, rel=1e-3)
    # It takes 40 m to lose 4 %, over which the road climbs 0.8 m.
    assert found.elevation(40) == pytest.approx(100.8, abs=1e-3)


@pytest.mark.parametrize(("height", "key"), [(3, "max_cut_depth"), (-3, "max_fill_height")])
def test_depth_limits_hold_between_the_models_stations_too(height, key):
    spike = steps((103, 106, height))
    assert abs(design(spike).elevation(104.5) - 100) < 0.2
    limited = design(spike, standards={key: 1})
    assert abs(limited.elevation(STATIONS) - spike(STATIONS, 0))[103:106].max() == pytest.approx(1, abs=1e-6)


def test_the_pvi_table_meets_every_standard():
    standards = {"max_grade": 4, "min_k_crest": 6, "min_k_sag": 9, "min_vertical_curve": 27}
    found = design(rolling, plan=straight(500), standards=standards)
    station, elevation, length = np.array(
        [(v.station, v.elevation, v.curve_length) for v in found.vertical]
    ).T
    slopes = np.diff(elevation) / np.diff(station) * 100
    assert abs(slopes).max() == pytest.approx(4)
    assert length[1:-1].min() >= 27 - 1e-9
    assert (length[1:-1] >= np.maximum(9 * np.diff(slopes), -6 * np.diff(slopes)) - 1e-5).all()
    assert (np.diff(station) >= (length[:-1] + length[1:]) / 2 - 1e-9).all()
    assert elevation[[0, -1]] == pytest.approx(rolling(np.array([0, 500]), 0))


def test_the_saving_from_easing_a_limit_is_the_slope_of_the_cost():
    found = design(ends={"start_elevation": 106}, standards={"max_grade": 4})
    check = next(check for check in found.compliance if check.key == "standards.max_grade")
    assert (check.binding, check.worst) == (True, pytest.approx(4))
    assert check.saving == pytest.approx(wedge(6, 4) / 4, rel=0.03)


def test_a_conflict_names_its_limits_its_stations_and_each_least_change():
    points = [{"station": 40, "elevation": 100}, {"station": 140, "min_elevation": 109.4}]
    with pytest.raises(InfeasibleError) as raised:
        design(control_points=points, ends={"end_elevation": 109}, standards={"max_grade": 8})
    message = str(raised.value)
    assert "stations 40 to 140 need 9.4 %; standards.max_grade is 8 %" in message
    assert "need 108 m; control_points[2].min_elevation is 109.4 m" in message
    assert "need 101.4 m; control_points[1].elevation is 100 m" in message
    assert design(
        control_points=points, ends={"end_elevation": 109}, standards={"max_grade": 9.4}
    ).meets_standards


def test_a_conflict_of_curvature_asks_for_a_smaller_k():
    # Turning from 4 % up to 4 % down in 200 m takes K = 25.
    with pytest.raises(
        InfeasibleError, match=r"stations 0 to 200 need K 25 m/%; standards\.min_k_crest is 40"
    ):
        design(ends={"start_grade": 4, "end_grade": -4}, standards={"min_k_crest": 40})


def test_separate_conflicts_are_listed_together():
    points = [{"station": 100, "min_elevation": 102}, {"station": 100, "max_elevation": 101}]
    with pytest.raises(InfeasibleError, match=r"(?s)together.*start_grade.*control_points"):
        design(control_points=points, ends={"start_grade": 9}, standards={"max_grade": 8, "ranges": []})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"control_points": [{"station": 900, "elevation": 1}]}, r"control_points\[1\].station = 900 is off"),
        ({"blocks": [{"name": "a", "x": 5e6, "y": 0}]}, r"blocks\[1\] lies 4,999,800 m from"),
        ({"blocks": [{"name": "a", "station": 50}, {"name": "b", "station": 60}]}, '"a" and "b" overlap'),
        ({"materials": [{"name": "clay"}, {"name": "rock"}]}, '"rock" has no top'),
    ],
)
def test_misplaced_things_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        design(**changes)
