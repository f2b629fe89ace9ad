import re
from pathlib import Path

import numpy as np
import pytest

from hao_core import InfeasibleError, Plan, optimize
from tests.roads import problem_on, rolling, steps, straight, winding

QUICK = {"search": {"starts": 4}, "costs": {"pavement": 10}}


def test_on_level_ground_the_road_becomes_straight():
    result = optimize(problem_on(steps(), QUICK, plan=winding(), corridor={"half_width": 30}))
    assert result.optimized.cost == pytest.approx(10 * 370, rel=1e-3)
    assert result.saving == pytest.approx(1 - 370 / winding().length, abs=1e-3)


def test_the_road_finds_a_valley_that_no_descent_from_the_baseline_sees():
    # A flat-topped ridge crosses the corridor, with one gap in it 12 m to 38 m to the left.
    def ridge(x, y):
        return 100 + 12 * np.exp(-(((x - 200) / 25) ** 2)) * np.clip((abs(y - 25) - 13) / 4, 0, 1)

    plan = Plan([(0, 0), (130, 0), (270, 0), (400, 0)], [50, 50])
    result = optimize(problem_on(ridge, QUICK, plan=plan, corridor={"half_width": 35}, search={"starts": 8}))
    assert result.optimized.cost < 1.02 * 10 * 400 < 0.5 * result.baseline.cost


def test_a_baseline_that_cannot_be_beaten_is_returned():
    plan = Plan([(0, 0), (100.004, 0), (200, 0)], [50])
    for baseline in (plan, straight()):
        result = optimize(problem_on(steps(), QUICK, plan=baseline))
        assert result.optimized.cost <= result.baseline.cost == pytest.approx(2000)


def test_a_baseline_that_is_too_steep_is_lengthened():
    ends = {"start_elevation": 100, "end_elevation": 100 + 0.08 * (winding().length + 6)}
    result = optimize(problem_on(lambda x, y: 100 + 0.086 * x, QUICK, plan=winding(), ends=ends))
    assert result.baseline is None
    assert "standards.max_grade is 8 %" in result.baseline_reason
    assert result.optimized.length >= winding().length + 6 - 1e-6
    assert result.optimized.meets_standards


def test_a_baseline_that_breaks_the_standards_is_never_the_answer():
    result = optimize(problem_on(rolling, QUICK, plan=winding(), standards={"min_radius": 90}))
    assert result.optimized.plan.radii.min() >= 90
    assert "baseline breaks standards.min_radius" in result.notes[-1]


def test_a_corridor_too_tight_for_the_radius_is_named():
    corner = Plan([(0, 0), (100, 0), (100, 100)], [20])
    with pytest.raises(InfeasibleError, match=r"min_radius is 90 m, and the baseline has 20\.00"):
        optimize(
            problem_on(steps(), QUICK, plan=corner, corridor={"half_width": 2}, standards={"min_radius": 90})
        )


def test_things_stay_put_while_the_road_moves():
    point = {"x": 180, "y": -10, "elevation": 104}
    result = optimize(problem_on(rolling, QUICK, plan=winding(), control_points=[point]))
    stations = np.arange(0, result.optimized.length, 0.01)
    nearest = np.hypot(*(result.optimized.plan.centreline.at(stations)[:, :2] - (180, -10)).T).argmin()
    assert result.optimized.elevation(stations[nearest]) == pytest.approx(104, abs=0.002)
    assert result.saving > 0.05


def test_a_seed_gives_one_result():
    problem = problem_on(rolling, QUICK, plan=winding())
    assert optimize(problem, seed=3).optimized == optimize(problem, seed=3).optimized


def test_the_example_in_the_docs_runs(capsys):
    page = (Path(__file__).parents[3] / "docs/library.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    names = {}
    exec(example, names)
    assert names["result"].saving > 0.1
    assert "saving" in capsys.readouterr().out
    assert len([line for line in example.splitlines() if line]) <= 10


def test_a_road_that_costs_nothing_ends_the_search():
    result = optimize(problem_on(steps(), plan=winding(), search={"starts": 4}))
    assert result.optimized.cost == pytest.approx(0, abs=1e-6)
