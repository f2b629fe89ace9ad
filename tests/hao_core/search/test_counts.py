import math
from collections import Counter

import numpy as np
import pytest

from hao_core import optimize
from hao_core.search.methods.counts import over_counts
from hao_core.search.params import PARAMS
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from tests.roads import ACROSS_A_PLAIN, level, problem_on, rolling, straight, winding

SLALOM = [{"x": 130, "y": 25}, {"x": 270, "y": -25}]


def test_curves_are_added_where_the_baseline_has_too_few():
    tables = {"standards": {"max_curves": 3}, "pass_through": SLALOM, "search": {"starts": 4}}
    result = optimize(problem_on(level, ACROSS_A_PLAIN, tables, plan=straight(400)))
    assert [road.curves for road in result.by_curves] == [2, 3]  # no road with one curve passes both places
    assert result.optimized.length == pytest.approx(2 * math.hypot(130, 25) + math.hypot(140, 50), abs=0.5)
    assert result.optimized.cost == min(road.cost for road in result.by_curves)


def test_cost_falls_as_curves_let_the_road_follow_a_valley():
    def valley(x, y):
        return 100 + 0.004 * (y - 22 * np.sin(np.pi * x / 185)) ** 2

    tables = {"standards": {"max_curves": 2}, "corridor": {"half_width": 50}, "search": {"starts": 4}}
    result = optimize(problem_on(valley, tables, plan=winding()))
    one, two = result.by_curves
    assert (one.curves, two.curves) == (1, 2) and two.cost < 0.5 * one.cost
    assert not result.baseline.meets_standards and result.optimized == two


def test_the_best_three_numbers_of_curves_each_get_a_full_search():
    problem, stages = problem_on(rolling, plan=winding(), standards={"max_curves": 5}), Counter()
    session = Session(problem, InProcess(problem), on_progress=lambda state: stages.update([state.stage]))
    over_counts(session, ())
    assert sum(descents > PARAMS.patience for descents in stages.values()) == 3 < len(stages)
