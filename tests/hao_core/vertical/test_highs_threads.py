import highspy
import pytest

from hao_core import evaluate
from tests.roads import level, problem_on


def solve_on_two_threads():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    x = highs.addIntegral(0, 10)
    highs.addConstr(2 * x <= 7)
    highs.maximize(x)
    return highs.getObjectiveValue()


def test_a_caller_may_use_highs_on_more_threads_before_and_after():
    assert solve_on_two_threads() == 3
    assert evaluate(problem_on(level, costs={"pavement": 2})).cost == pytest.approx(400, abs=1e-3)
    assert solve_on_two_threads() == 3
