import numpy as np
import pytest

from hao_core.geometry.centreline import Centreline
from hao_core.geometry.fitting import Fitter, largest_deviation
from hao_core.geometry.plan import Plan
from hao_core.geometry.soundness import check_sound
from hao_core.geometry.tracing import trace

ROAD = Plan([[0, 0], [150, 0], [250, 120], [400, 100], [480, 220]], [80, 60, 100])


def sampled(step, noise=0.0):
    points = ROAD.centreline.at(np.linspace(0, ROAD.length, int(ROAD.length / step)))[:, :2]
    points[1:-1] += np.random.default_rng(0).normal(0, noise, points[1:-1].shape)
    return Centreline.through(points)


def test_a_sampled_road_gives_back_its_curves():
    plan = Fitter(30, 10, 1.0).fit(sampled(2))
    assert plan.points == pytest.approx(ROAD.points, abs=0.05)
    assert plan.radii == pytest.approx(ROAD.radii, rel=0.01)


def test_gps_noise_adds_few_curves():
    plan = Fitter(30, 10, 2.0).fit(sampled(3, noise=2))
    assert len(plan.radii) <= 5
    assert largest_deviation(plan.centreline, ROAD.centreline)[0] < 3


@pytest.mark.parametrize("seed", range(4))
def test_any_line_gives_a_plan_that_meets_the_standards(seed):
    chance = np.random.default_rng(seed)
    headings = np.cumsum(chance.uniform(-1.6, 1.6, 6))
    points = np.cumsum(chance.uniform(10, 70, (6, 1)) * np.c_[np.cos(headings), np.sin(headings)], axis=0)
    plan = Fitter(25, 8, 1.0).fit(Centreline.through(points))
    check_sound(plan)
    assert plan.points[[0, -1]] == pytest.approx(points[[0, -1]])
    assert (plan.radii >= 25).all()
    assert (plan.tangents[1:-1] >= 8).all()


def test_tracing_undoes_laying_out():
    drawn = Plan(ROAD.points, ROAD.radii, [[20, 30], [0, 0], [25, 0]])
    plan, corners = trace(drawn.centreline, 10)
    assert not corners.any()
    assert plan.points == pytest.approx(drawn.points, abs=1e-6)
    assert plan.spirals == pytest.approx(drawn.spirals)
