"""The chain solver against HiGHS, on seeded random roads, prices and limits."""

import numpy as np
import pytest

from hao_core import evaluate
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution
from tests.roads import level, problem_on, winding


def waves(random):
    lengths, bearings, phases = random.uniform([60, 0, 0], [400, 6.3, 6.3], (4, 3)).T

    def ground(x, y):
        return 100 + sum(
            0.008 * length * np.sin(6.3 * (x * np.cos(bearing) + y * np.sin(bearing)) / length + phase)
            for length, bearing, phase in zip(lengths, bearings, phases, strict=True)
        )

    return ground


def random_tables(random):
    """Each feature is in about a third of the studies, and a price is sometimes nothing."""

    def price(most):
        return 0.0 if random.random() < 0.15 else random.uniform(0.1, 1) * most

    costs = {"cut": random.uniform(2, 8), "fill": random.uniform(2, 6), "haul": price(0.02)}
    costs |= {"borrow": price(3), "waste": price(3), "pavement": price(10), "land": price(1)}
    standards = {"max_grade": random.uniform(4, 10), "min_k_crest": price(15), "min_k_sag": price(15)}
    tables = {"costs": costs, "standards": standards}
    if random.random() < 0.35:
        tables["materials"] = [{"name": "rock", "depth": 1, "price": 9, "cut_slope": 0.5, "fill_factor": 1.2}]
    if random.random() < 0.35:
        costs["haul"] = None
        tables["haul_classes"] = [
            {"name": "dozer", "haul": 0.02},
            {"name": "truck", "loading": 0.6, "haul": 0.004},
        ]
    if random.random() < 0.35:
        pit = {"dead_haul": 20, "price": price(0.5), "capacity": random.uniform(50, 500)}
        tables["borrow_pits"] = [pit | {"name": "quarry", "station": random.uniform(0, 350)}]
        tables["waste_pits"] = [pit | {"name": "tip", "station": random.uniform(0, 350)}]
    if random.random() < 0.35:
        costs["wall"], tables["road"] = 30, {"reach": 8, "ditch_depth": 0.3}
    return tables


@pytest.mark.parametrize("seed", range(40))
def test_it_prices_a_plan_as_highs_does(seed, monkeypatch):
    # The LP's straight pieces lie above the true areas, so here they are made too short to matter.
    above = np.geomspace(0.5, 30, 50)[1:] - 0.5
    monkeypatch.setattr(Resolution, "heights", lambda *_: np.concatenate([-above[::-1], [0], above]))
    random = np.random.default_rng(seed)
    problem = problem_on(waves(random), random_tables(random), plan=winding())
    resolution = Resolution.for_length(problem, problem.baseline.length, fine=True)
    chain, linear = (Evaluator(problem, resolution, name)(problem.baseline) for name in ("chain", "linear"))
    assert chain.feasible and linear.feasible
    assert chain.cost == pytest.approx(linear.cost, rel=0.01)

    standards, stations = problem.settings.standards, np.linspace(0, problem.baseline.length, 500)
    assert np.abs(chain.profile.at(stations, 1)).max() < standards.max_grade + 0.01
    bends = chain.profile.at(stations, 2)
    assert -bends.min() * standards.min_k_crest < 1.001 and bends.max() * standards.min_k_sag < 1.001
    assert chain.profile.elevations[[0, -1]] == pytest.approx(problem.end_elevations, abs=1e-3)


def test_free_earth_is_priced():
    """A bank from 2 m to nothing at 8 %, with nothing to pay but the placing."""
    free = {"costs": {"haul": 0, "borrow": 0, "waste": 0}, "ends": {"start_elevation": 102}}
    problem = problem_on(level, free, standards={"min_k_sag": 0, "min_vertical_curve": 0})
    wedge = 2.0 * (10 * 2**2 / 2 + 2**3 / 3) / 0.08
    assert evaluate(problem).cost == pytest.approx(wedge, rel=0.02)


def test_a_plan_with_no_profile_is_priced_by_how_far_it_breaks_the_limits():
    """At 8 % the road climbs 16 m of the 20."""
    problem = problem_on(level, ends={"end_elevation": 120})
    priced = Evaluator(problem, Resolution.for_length(problem, 200, fine=False))(problem.baseline)
    assert not priced.feasible
    assert priced.solution.breach == pytest.approx(4, abs=0.01)
