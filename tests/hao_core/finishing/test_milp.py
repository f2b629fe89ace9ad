"""Tiny roads with two free PVIs for brute force to search, and earth so dear that the LP invents it."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

from hao_core import evaluate
from hao_core.finishing.milp.exact import solve_exactly
from hao_core.geometry.spline import Knots
from hao_core.haul.prices import Prices
from hao_core.lp.highs import Simplex
from hao_core.sections.areas import CUT, FILL
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.series import SectionSeries
from hao_core.vertical.linear.repair import solve_once
from hao_core.vertical.profile_problem import ProfileProblem
from tests.roads import problem_on, steps

HEIGHTS = np.array([-30, -8, -4, -2, -1, 0, 1, 2, 4, 8, 30.0])
DEAR = {"costs": {"haul": 0.0, "borrow": 40.0, "waste": 30.0}, "solver": {"gap": 0.01}}


def tiny(seed):
    heights = np.random.default_rng(seed).normal(0, 1.5, 8) + 3 * (-1) ** seed
    ground = steps(*((25 * k, 25 * k + 25, height) for k, height in enumerate(heights)))
    problem = problem_on(
        ground, DEAR, standards={"max_grade": 6}, ends={"start_elevation": 100, "end_elevation": 100}
    )
    sections = SectionSeries.along(
        problem.given, SectionSampler(problem.terrain, problem.strata, problem.settings, 1.0), 8
    )
    point_stations = problem.reference_points.on(problem.given)
    return ProfileProblem(
        problem, Prices.of(problem), point_stations, Knots.even(2), sections.checkpoints, 1
    ), sections


def brute_force(sections):
    # The PVIs are 50 m from the ends and 100 m from each other.
    first, second = (grid.ravel() for grid in np.meshgrid(*[np.linspace(97, 103, 601)] * 2))
    pvis = np.array([np.full(first.shape, 100), first, second, np.full(first.shape, 100)])
    depth = BSpline([0, 0, 0, 100, 200, 200, 200], pvis, 2)(sections.stations) - sections.ground[:, None]
    area = 10 * abs(HEIGHTS) + HEIGHTS**2
    cut, fill = (
        25 * np.interp(depth, HEIGHTS, area * side).sum(axis=0) for side in (HEIGHTS < 0, HEIGHTS > 0)
    )
    return (4 * cut + 2 * fill + np.maximum(40 * (fill - cut), 30 * (cut - fill))).min()


@pytest.mark.parametrize("seed", range(6))
def test_the_milp_finds_the_optimum_that_the_lp_undercuts(seed):
    inner, sections = tiny(seed)
    table, expected = sections.table(HEIGHTS), brute_force(sections)

    exact = solve_exactly(inner, table, Simplex(), seconds=600)

    assert solve_once(inner, table, Simplex()).solution.cost < 0.97 * expected
    assert exact.solved.upper_bound == pytest.approx(expected, rel=3e-3)
    assert exact.bound <= expected * (1 + 1e-6)
    assert exact.gap <= 1e-4
    cut, fill = table.at(exact.solved.heights)[:, [CUT, FILL]].sum(axis=0) * 25
    by_hand = 4 * cut + 2 * fill + max(40 * (fill - cut), 30 * (cut - fill))
    assert exact.solved.upper_bound == pytest.approx(by_hand, rel=1e-4)


def test_with_no_time_left_the_design_is_feasible_and_claims_no_optimality():
    problem = problem_on(steps((40, 160, -4)), DEAR, standards={"max_grade": 3}, solver={"time_limit": 1e-9})
    hurried = evaluate(problem)
    proven = evaluate(problem_on(steps((40, 160, -4)), DEAR, standards={"max_grade": 3}, solver={"gap": 1}))

    assert hurried.meets_standards
    assert not hurried.optimal
    assert proven.optimal
    assert hurried.gap > 0.1 > proven.gap
    assert hurried.cost * (1 - hurried.gap) <= proven.cost
