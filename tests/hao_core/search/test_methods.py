import numpy as np
import pytest

from hao_core import InputError, Plan, optimize
from hao_core.optimization import search
from hao_core.search.methods.joining import joined
from hao_core.search.methods.long_roads import joints
from hao_core.search.runner import InProcess
from hao_core.search.segments import Segment, problem_of
from hao_core.search.session import Session
from hao_core.search.sketch.line import sketch
from hao_core.search.sketch.tracing import traced
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution
from tests.roads import UNTIDIED, problem_on, steps, winding

PAVED = {"costs": {"pavement": 10}}
BEND = Plan([(0, 0), (100, 18), (200, 0)], [60])


@pytest.mark.parametrize("method", ["mads", "pattern"])
def test_a_direct_search_straightens_a_bend_on_level_ground(method):
    problem = problem_on(steps(), PAVED, plan=BEND)
    result = search(Session(problem, InProcess(problem)), method)
    assert abs(result.optimized.horizontal[1].y) < 0.2
    assert result.optimized.cost == pytest.approx(2000, rel=1e-5)


def test_an_unknown_method_lists_the_known_ones():
    problem = problem_on(steps(), plan=BEND)
    with pytest.raises(InputError, match="multistart, mads, pattern"):
        search(Session(problem, InProcess(problem)), "nomad")


def test_fixed_sections_overstate_a_side_hill_that_the_road_crosses_askew():
    """On a plane that rises 0.2 to the north, a road heading 30° north of east sees a cross slope of 0.173.

    Sections fixed to an eastward baseline see all 0.2.
    """
    askew, changes = Plan([(0, -30), (100 * np.cos(np.pi / 6), 20)], []), {"corridor": {"half_width": 50}}
    ends = {"ends": {"start_elevation": 94, "end_elevation": 104}, "standards": {"max_grade": 10}}
    costs = []
    for fixed in (None, {}):
        problem = problem_on(lambda x, y: 100 + 0.2 * y, changes, ends, {"fixed_sections": fixed})
        costs.append(Evaluator(problem, Resolution(5, fine=True))(askew).cost)
    expected = [100 * (4 + 2) * 25 * slope / (1 - slope) / 2 for slope in (0.2 * np.cos(np.pi / 6), 0.2)]
    assert costs == pytest.approx(expected, rel=1e-3)


def test_the_sketch_follows_the_floor_of_a_valley():
    def floor(x):
        return 12 * np.sin(np.pi * x / 200)

    plan = Plan([(0, 0), (130, 0), (270, 0), (400, 0)], [50, 50])
    points, _ = sketch(
        problem_on(lambda x, y: 100 + 0.01 * (y - floor(x)) ** 2, plan=plan), 2, 0.01, 1.0, 30.0
    )
    assert np.abs(points[:, 1] - floor(points[:, 0])).max() < 3


def test_tracing_a_plan_gives_it_back():
    plan = winding()
    points = plan.centreline.at(np.linspace(0, plan.length, 120))[:, :2]
    np.testing.assert_allclose(traced(points, np.ones(120), 3, 30), plan.variables, atol=0.5, rtol=0.03)


def zigzag(curves):
    return Plan(
        [(80 * k, 0 if k in (0, curves + 1) else 6 * (-1) ** k) for k in range(curves + 2)], [40] * curves
    )


def test_a_segment_keeps_things_where_they_lie_on_the_ground():
    pit = {"name": "quarry", "station": 50, "dead_haul": 10, "price": 1}
    points = [{"station": station, "elevation": 101} for station in (100, 900)]
    problem = problem_on(steps(), plan=zigzag(20), borrow_pits=[pit], control_points=points)
    part = problem_of(problem, Segment(first=8, last=15, elevations=(100, 100)))

    (kept,) = part.reference_points.targets[part.reference_points.groups["control_points"]]
    assert kept == pytest.approx(problem.reference_points.targets[1])
    to_the_point = part.settings.borrow_pits[0].dead_haul + part.settings.control_points[0].station
    assert to_the_point == pytest.approx(10 + 900 - 50)


def test_a_long_road_is_searched_by_segments_and_joined():
    problem = problem_on(
        steps(), PAVED, plan=zigzag(36), search={"starts": 1}, standards={"min_vertical_curve": 200}
    )
    result = optimize(problem)
    assert len(joints(problem)) == 2
    assert result.optimized.meets_standards
    assert result.optimized.cost == pytest.approx(10 * 80 * 37, rel=2e-4)


def test_a_long_road_has_alternatives():
    """A ridge lies along the baseline, so each segment can pass it on either side."""

    def ridge(x, y):
        return 100 + 4 * np.exp(-(y**2) / 60) * np.sin(np.pi * x / 987) ** 2

    changes = {"corridor": {"half_width": 40}, "standards": {"min_vertical_curve": 100}}
    result = optimize(problem_on(ridge, PAVED, changes, plan=zigzag(36), search={"starts": 12}))
    roads = [result.optimized, *result.alternatives]
    assert len(roads) > 1 and all(road.meets_standards for road in roads)
    assert [road.cost for road in roads] == sorted(road.cost for road in roads)


def test_a_joint_that_takes_no_curve_gets_a_segments_next_choice():
    """The first choice comes to the joint from beyond it, so the road would have to double back."""
    plan = Plan([(0, 0), (100, 1), (200, 0), (300, 1), (400, 0)], [60] * 3)
    problem = problem_on(steps(), plan=plan, standards={"max_curves": 5})
    after, sound = np.array([[300, 1, 60.0]]), np.array([[100, 1, 60.0]])
    doubling = np.array([[100, 1, 60.0], [215, 15, 30], [215, -15, 30]])
    assert joined(problem, [2], [[doubling], [after]]) is None
    assert joined(problem, [2], [[doubling, sound], [after]])[:, :2] == pytest.approx(plan.points[1:-1])


def test_alternatives_really_differ_and_are_ranked():
    def hill(x, y):
        return 100 + 10 * np.exp(-((x - 200) ** 2 + (y - 2) ** 2) / 400)

    plan = Plan([(0, 0), (130, 0), (270, 0), (400, 0)], [50, 50])
    result = optimize(problem_on(hill, PAVED, plan=plan, corridor={"half_width": 60}, search={"starts": 12}))
    roads = [result.optimized, *result.alternatives]
    assert [road.cost for road in roads] == sorted(road.cost for road in roads)
    assert {np.sign(road.plan.centreline.at(road.length / 2)[0, 1]) for road in roads} == {-1, 1}


def test_easing_the_corridor_saves_what_its_multiplier_says():
    def run(half_width):
        plan = Plan([(0, 0), (150, 90), (300, 0)], [60])
        return optimize(
            problem_on(
                steps(), PAVED, UNTIDIED, plan=plan, corridor={"half_width": half_width}, search={"starts": 2}
            )
        )

    tight, eased = run(10).optimized, run(11).optimized
    (check,) = (check for check in tight.compliance if check.key == "corridor")
    assert check.binding
    assert check.saving == pytest.approx(tight.cost - eased.cost, rel=0.05)
