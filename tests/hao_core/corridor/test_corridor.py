import numpy as np
import pytest
import shapely

from hao_core import InputError, Plan
from hao_core.corridor.stations import StationLines
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.placing import admissible_near
from tests.roads import Ground, problem_on, rolling, straight, winding

HAIRPIN = Plan([(0, 0), (200, 0), (200, 70), (-40, 70), (-40, 200)], [32, 32, 40])


def furthest(plan, baseline):
    points = plan.centreline.at(np.arange(0, plan.length, 0.05))[:, :2]
    return shapely.distance(
        shapely.LineString(baseline.centreline.polyline(1e-4)), shapely.points(points)
    ).max()


def test_crossings_run_from_0_on_the_left_to_1_on_the_right():
    lines = StationLines.along(straight().centreline, 20, 50)
    slanted = Plan([(0, 10), (200, -20)], [])
    np.testing.assert_allclose(lines.crossings(slanted.centreline)[0], np.linspace(0.25, 1, 5), atol=1e-6)
    ground = lines.ground(Ground(lambda x, y: y), np.array([0, 0.25, 1]))
    np.testing.assert_allclose(ground, np.tile([20, 10, -20], (5, 1)))


def test_the_other_leg_of_a_hairpin_is_no_crossing():
    crossings = StationLines.along(HAIRPIN.centreline, 100, 10).crossings(HAIRPIN.centreline)[0]
    np.testing.assert_allclose(crossings, 0.5, atol=1e-6)


@pytest.mark.parametrize("baseline", [winding(), HAIRPIN], ids=["winding", "hairpin"])
def test_plans_are_pulled_inside_along_their_whole_length(baseline):
    limits = PlanLimits(problem_on(rolling, plan=baseline, standards={"min_tangent": 4}))
    random = np.random.default_rng(2)
    reached = []
    for _ in range(12):
        wild = baseline.moved(baseline.variables + random.normal(0, [25, 25, 5], (3, 3)))
        plan = admissible_near(limits, wild, 4.0)
        if plan is not None:
            reached.append(furthest(plan, baseline))
            (left,) = (check.worst for check in limits.problem.check_plan(plan) if check.key == "corridor")
            # Where the legs of a hairpin are near each other, their corridors merge.
            road = shapely.LineString(plan.centreline.polyline())
            assert left == pytest.approx(road.distance(limits.problem.corridor.boundary), abs=0.02)
            assert left >= 20 - reached[-1] - 0.02
            assert plan.radii.min() >= 30
            assert plan.tangents.min() >= 0
            assert plan.tangents[1:-1].min() >= 4
    assert len(reached) >= 10
    assert 19.9 < max(reached) <= 20.005


def test_a_box_holds_its_point():
    box = {"point": 2, "x_min": 175, "x_max": 178.004, "y_min": -30, "y_max": -25}
    limits = PlanLimits(problem_on(rolling, plan=winding(), corridor={"boxes": [box]}))
    assert not limits.admit(winding())
    assert tuple(admissible_near(limits, winding(), 4.0).points[2]) == (178, -25)


def test_missing_ground_narrows_the_corridor_so_that_the_whole_road_has_data():
    problem = problem_on(lambda x, y: np.where((y > 12) & (x > 50) & (x < 90), np.nan, 100))
    assert problem.narrowed_ranges == [pytest.approx((50, 90), abs=1)]
    assert problem.corridor.contains(shapely.MultiPoint([(70, 6), (70, -19), (30, 19)]))
    assert not problem.corridor.contains(shapely.Point(70, 7.1))


def test_a_survey_may_stop_just_short_of_the_end_but_no_more():
    assert problem_on(lambda x, y: np.where(x > 198, np.nan, x)).end_elevations == pytest.approx(
        (0, 198), abs=0.3
    )
    with pytest.raises(InputError, match="no ground under it from station 190 to 200"):
        problem_on(lambda x, y: np.where(x > 190, np.nan, x))
