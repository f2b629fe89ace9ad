import math

import numpy as np
import pytest
import shapely

from hao_core import InfeasibleError, evaluate, optimize
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.placing import admissible_near
from hao_core.site.features import Feature, Site
from tests.footprints import footprint_on
from tests.roads import ACROSS_A_PLAIN, check, level, one_bend, problem_on, rolling, winding


def barred(**areas):
    return Site(no_go=tuple(Feature(name, shape) for name, shape in areas.items()))


def test_a_baseline_through_a_wetland_is_a_start_and_the_road_takes_the_shorter_way_round():
    wetland = shapely.Point(200, -10).buffer(35, quad_segs=64)
    problem = problem_on(level, ACROSS_A_PLAIN, plan=one_bend(), site=barred(wetland=wetland))
    result = optimize(problem)
    assert not check(result.baseline, "no_go").met
    assert 'm² of no-go area "wetland"' in result.baseline.warnings[0]
    assert 0 < footprint_on(problem, result.optimized).distance(wetland) < 1
    apart, radius = math.hypot(200, 10), 40
    wrapped = 2 * radius * (math.asin(radius / apart) - math.atan(10 / 200))
    assert result.optimized.length == pytest.approx(2 * math.sqrt(apart**2 - radius**2) + wrapped, abs=0.3)


def test_the_side_slopes_stay_out_of_specks_that_lie_between_stations():
    tables = {"search": {"starts": 4}, "corridor": {"half_width": 25}}
    problem = problem_on(rolling, tables, plan=winding())
    works = footprint_on(problem, optimize(problem).optimized)
    on_slopes = shapely.line_interpolate_point(
        works.buffer(-0.3).exterior, np.arange(1, 12) / 12.3, normalized=True
    )
    specks = shapely.buffer(on_slopes[np.abs(shapely.get_x(on_slopes) - 185) < 150], 0.05)
    site = barred(**{f"nest {number}": speck for number, speck in enumerate(specks)})
    problem = problem_on(rolling, tables, plan=winding(), site=site)
    road = optimize(problem).optimized
    room = shapely.distance(footprint_on(problem, road), specks)
    assert len(room) > 5 and room.min() > 0
    assert check(road, "no_go").worst == pytest.approx(room.min(), abs=0.05)


def test_the_profile_comes_down_so_that_a_fill_misses_an_area():
    """The ends hold the road 4 m up, and a cut is dear. The area leaves 2 m of slope."""
    tables = {"ends": {"start_elevation": 104, "end_elevation": 104}, "costs": {"fill": 0, "borrow": 0}}
    tables["control_points"] = [{"station": station, "elevation": 104} for station in (40, 160)]
    site = barred(pond=shapely.box(95, 7, 105, 20))
    design = evaluate(problem_on(level, tables, site=site))
    assert design.meets_standards and design.elevation(np.linspace(95, 105, 11)).max() < 102
    tables["control_points"] += [{"station": 100, "min_elevation": 102.5}]
    assert not check(evaluate(problem_on(level, tables, site=site)), "no_go").met


def test_the_areas_that_close_the_corridor_are_named_and_no_others():
    areas = {"lake": shapely.box(150, -90, 170, 0), "bog": shapely.box(150, 8, 170, 90)}
    areas |= {"barrow": shapely.box(50, 10, 60, 20), "well": shapely.box(300, -30, 301, -29)}
    with pytest.raises(
        InfeasibleError, match=r'by no-go area "lake" and no-go area "bog"\. .* gap of 11\.2 m'
    ):
        optimize(problem_on(level, ACROSS_A_PLAIN, plan=one_bend(), site=barred(**areas)))


def test_an_end_in_an_area_is_named():
    with pytest.raises(InfeasibleError, match='end of the road lies in no-go area "yard"'):
        optimize(
            problem_on(level, ACROSS_A_PLAIN, plan=one_bend(), site=barred(yard=shapely.box(390, -5, 410, 5)))
        )


def test_a_start_is_threaded_between_areas_that_push_one_leg_opposite_ways():
    spots = [(60, 5), (120, -3), (170, 8), (250, 0), (300, 6), (340, -2)]
    areas = {str(spot): shapely.Point(spot).buffer(4) for spot in spots}
    problem = problem_on(level, ACROSS_A_PLAIN, plan=one_bend(), site=barred(**areas))
    start = admissible_near(PlanLimits(problem), problem.baseline, scale=12)
    assert shapely.distance(shapely.LineString(start.centreline.polyline()), [*areas.values()]).min() > 5
