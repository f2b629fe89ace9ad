"""At 30 km/h a straight between like curves needs 90 m, and the stopping distance is 35 m."""

import numpy as np
import pytest

from hao_core import Plan, evaluate, optimize
from tests.roads import check, level, problem_on

SLOW = {"standards": {"design_speed": 30}, "costs": {"pavement": 10}, "search": {"starts": 3}}
CORNER = Plan([(0, 0), (200, 0), (350, 150)], [40])  # its arc runs from station 183.4 to 214.8
TOUCHING = 40 * np.tan(np.pi / 8) + 120 * np.tan(np.pi / 8)
CASES = {
    "broken_back_curves": (Plan([(0, 0), (150, 0), (210, 60), (210, 220)], [50, 50]), level),
    "compound_curves": (
        Plan(
            [(0, 0), (150, 0), (150 + TOUCHING / 2**0.5, TOUCHING / 2**0.5), (150 + TOUCHING / 2**0.5, 220)],
            [40, 120],
        ),
        level,
    ),
    "short_curves": (Plan([(0, 0), (200, 5), (400, 0)], [100]), level),
    "hidden_curves": (CORNER, lambda x, y: 110 - 0.03 * np.abs(x - 165)),
    "curves_in_sags": (CORNER, lambda x, y: 100 + 0.03 * np.abs(x - 199)),
}
HOLDS = {
    "broken_back_curves": {"locks": [{"point": 1, "hold": "position"}], "corridor": {"half_width": 40}},
    "compound_curves": {"locks": [{"point": 1, "hold": "position"}, {"point": 2, "hold": "position"}]},
    "short_curves": {"locks": [{"point": 1, "hold": "position"}]},
    "hidden_curves": {"locks": [{"point": 1}]},
    "curves_in_sags": {"locks": [{"point": 1}]},
}


@pytest.mark.parametrize("rule", CASES)
def test_a_breach_is_listed_and_a_binding_rule_removes_it(rule):
    plan, ground = CASES[rule]
    listed = evaluate(problem_on(ground, SLOW, plan=plan))
    assert [breach.rule for breach in listed.rule_breaches] == [rule] and listed.meets_standards
    road = optimize(problem_on(ground, SLOW, HOLDS[rule], plan=plan, good_alignment={rule: True})).optimized
    assert rule not in [breach.rule for breach in road.rule_breaches]
    assert check(road, f"good_alignment.{rule}").met


def test_a_breach_has_its_figures():
    (breach,) = evaluate(problem_on(level, SLOW, plan=CASES["broken_back_curves"][0])).rule_breaches
    setback = 50 * np.tan(np.pi / 8)
    assert (breach.from_station, breach.value, breach.limit) == pytest.approx(
        (150 - setback, 60 * 2**0.5 - 2 * setback, 90)
    )


def test_reverse_curves_leave_room_for_both_runoffs():
    """At 50 km/h, 5 m of road turn by 6 % in 46.2 m, of which two thirds lie on the straight."""
    plan = Plan([(0, 0), (150, 0), (220, 70), (370, 70)], [80, 80])
    tables = {
        "standards": {"design_speed": 50, "min_radius": 79},
        "superelevation": {},
        "search": {"starts": 3},
    }
    result = optimize(
        problem_on(level, tables, plan=plan, corridor={"half_width": 3}, costs={"pavement": 10})
    )
    spare = check(result.baseline, "superelevation.runoff").worst
    assert spare == pytest.approx(plan.tangents[1] - 2 * 0.67 * 46.15, abs=0.2) and spare < 0
    assert check(result.optimized, "superelevation.runoff").worst >= 0
