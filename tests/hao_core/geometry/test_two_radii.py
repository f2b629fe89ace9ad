"""A clothoid between two radii, from the baseline to the design."""

import numpy as np
import pytest

from hao_core import Design, evaluate, optimize
from hao_core.geometry.pieces import chained, end_of
from hao_core.geometry.tracing import trace
from tests.roads import problem_on, rolling

CURVATURES, LENGTHS = (0, 0, 1 / 300, 1 / 300, 1 / 100, 1 / 100, 0, 0), (60, 20, 40, 30, 30, 20, 60)


@pytest.fixture
def plan():
    pose, pieces = np.zeros(3), []
    for first, last, length in zip(CURVATURES, CURVATURES[1:], LENGTHS, strict=False):
        pieces.append(np.array([*pose[:3], first, (last - first) / length, length]))
        pose = end_of(pieces[-1])
    return trace(chained(pieces), 30)[0]


def test_it_survives_the_design_and_its_json(plan):
    design = Design.model_validate_json(evaluate(problem_on(rolling, plan=plan)).model_dump_json())
    stations = np.arange(0.5, 260)
    drawn = np.interp(stations, np.cumsum([0, *LENGTHS]), CURVATURES)
    assert design.plan.centreline.at(stations)[:, 3] == pytest.approx(drawn, abs=1e-9)
    assert design.plan.reversed().centreline.at(stations)[:, 3] == pytest.approx(-drawn[::-1], abs=1e-9)


def test_curves_that_move_each_get_a_whole_clothoid_and_kept_ones_stay(plan):
    moved = problem_on(rolling, plan=plan).plan(plan.variables)
    assert moved.spirals == pytest.approx(np.array([(20, 10), (10, 20)])) and not moved.outer_curvatures.any()
    kept = problem_on(
        rolling, plan=plan, keep=[{"from_station": 30, "to_station": 230}], search={"starts": 2}
    )
    assert optimize(kept).optimized.horizontal[2].spiral_in_radius == pytest.approx(300)
