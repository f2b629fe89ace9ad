import numpy as np
import pytest
import shapely

from hao_core import Feature, Plan, Site
from hao_core.search.candidate import as_array, as_variables
from hao_core.search.jobs import Evaluate
from hao_core.search.methods.moves import bypass, crossover, perturb, redraw, relocate
from hao_core.search.methods.proposals import posterior, proposed_starts
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution
from tests.roads import ACROSS_A_PLAIN, level, one_bend, problem_on

ZIGZAG = Plan([(100 * k, 3 * (-1) ** k * (0 < k < 9)) for k in range(10)], [40] * 8)


def priced(problem, variables):
    coarse = Resolution.for_length(problem, problem.baseline.length, fine=False)
    return Evaluate(variables=as_variables(variables), resolution=coarse).run(problem).candidate


def hills_at(*spots):
    return lambda x, y: 100 + sum(6 * np.exp(-((x - a) ** 2 / 900 + (y - b) ** 2 / 60)) for a, b in spots)


def test_a_crossover_takes_each_parents_cheaper_half():
    problem = problem_on(hills_at((200, 3), (700, -3)), plan=ZIGZAG)
    first, second = ZIGZAG.variables, ZIGZAG.variables
    first[1, 1], second[6, 1] = -18, 18  # each goes round one of the two hills
    best, other = priced(problem, first), priced(problem, second)
    child, free = crossover(problem, best, other)
    assert child[:, 1] == pytest.approx([-3, -18, -3, 3, -3, 3, 18, 3])
    assert 6 in free and 1 not in free
    assert priced(problem, child).cost < 0.5 * min(best.cost, other.cost)
    assert crossover(problem, best, best) is None


@pytest.mark.parametrize("seed", range(10))
def test_a_perturbation_moves_a_few_neighbours_and_frees_those_beside_them(seed):
    moved, free = perturb(problem_on(level, plan=ZIGZAG), ZIGZAG, 4, np.random.default_rng(seed))
    changed = np.flatnonzero((moved != ZIGZAG.variables).any(axis=1))
    assert 4 in changed and 2 <= len(changed) <= 4 and (np.diff(changed) == 1).all()
    assert free.tolist() == list(range(max(changed[0] - 1, 0), min(changed[-1] + 2, 8)))
    assert moved[:, 2].min() >= 30


def test_a_relocation_mostly_takes_the_curve_that_does_least_and_puts_it_where_asked():
    points = np.array([(0, 0), (100, 15), (200, 30), (300, 45), (400, -45), (500, 45), (600, -45), (700, 0)])
    plan = Plan(np.delete(points, 2, axis=0), [30] * 5)
    problem, idle_taken = problem_on(level, plan=plan), 0
    for seed in range(30):
        moved, free = relocate(problem, plan, 3, np.random.default_rng(seed))
        (new,) = np.flatnonzero(~np.isin(moved[:, 0], plan.points[:, 0]))
        assert len(moved) == 5 and new in free and 300 < moved[new, 0] < 700
        idle_taken += 100 not in moved[:, 0]
    assert idle_taken >= 24


def test_the_gaussian_process_proposes_the_side_that_misses_a_ridge():
    plan = Plan([(0, 0), (130, 1), (270, -1), (400, 0)], [60, 60])
    problem = problem_on(hills_at((130, 4), (130, 14), (270, -4), (270, -14)), plan=plan)
    best = as_array(proposed_starts(Session(problem, InProcess(problem)), 2)[0])
    assert best[0, 1] < -8 and best[1, 1] > 8


def test_the_posterior_is_that_of_a_gaussian_process():
    """With one point, the mean is k / (1 + noise) of its value, and the variance is 1 - k² / (1 + noise)."""
    apart = np.sqrt(5) * 0.6 / 1.5
    k = (1 + apart + apart**2 / 3) * np.exp(-apart)
    mean, spread = posterior(np.zeros((1, 2)), np.array([2.0]), np.array([[0.36, 0.48], [90, 0]]))
    assert mean == pytest.approx([2 * k / 1.05, 0]) and spread**2 == pytest.approx([1 - k * k / 1.05, 1])


def test_a_redrawn_line_stays_near_the_corridor_and_leaves_the_far_curves_alone():
    problem, random = problem_on(level, plan=ZIGZAG), np.random.default_rng(0)
    swings = []
    for _ in range(30):
        moved, free = redraw(problem, ZIGZAG, 1, random)
        assert 1 in free and np.array_equal(moved[7], ZIGZAG.variables[7])
        swings.append(np.abs(problem.plan(moved).centreline.polyline()[:, 1]).max())
    assert 10 < np.median(swings) < 25


def test_a_bypass_takes_the_road_past_the_tip_of_a_meander():
    brook = Feature("brook", shapely.LineString([(190, -200), (190, 20), (210, 20), (210, -200)]), 50)
    problem = problem_on(level, ACROSS_A_PLAIN, plan=one_bend(), site=Site(crossings=(brook,)))
    random = np.random.default_rng(0)
    for _ in range(10):
        road = problem.plan(bypass(problem, problem.baseline, random)[0]).centreline
        assert not shapely.LineString(road.polyline()).intersects(brook.shape)
