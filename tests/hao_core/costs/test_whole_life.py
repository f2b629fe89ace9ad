import numpy as np
import pytest

from hao_core import evaluate
from hao_core.vertical.evaluator import SOLVERS, Evaluator
from hao_core.vertical.resolution import Resolution
from tests.roads import LEVEL, TRAFFIC, TRUCK, item, problem_on, rolling, straight, winding


def test_traffic_pays_by_direction_and_load_and_is_discounted():
    """1 km at 6 %. Loaded uphill, a strong truck burns 2.58 L; empty, it coasts down."""
    truck = TRUCK | {"power": 1000, "trips_back": 500, "mass_back": 15}
    tables = {"traffic": TRAFFIC | {"vehicles": [truck]}, "carbon": {"price": 100}}
    design = evaluate(problem_on(lambda x, y: 100 + 0.06 * x, tables, plan=straight(1000)))
    assert item(design, "fuel: truck").quantity == pytest.approx(20 * 1000 * 2.58, rel=2e-3)
    assert item(design, "fuel: truck").cost == pytest.approx(13.59 * 1000 * 2.58 * 1.5, rel=2e-3)
    assert item(design, "time: truck").cost == pytest.approx(13.59 * 1500 / 40 * 30, rel=1e-3)
    assert item(design, "carbon: use").quantity == pytest.approx(20 * 2.58 * 2.66, rel=2e-3)
    assert item(design, "carbon: use").cost == pytest.approx(13.59 * 2.58 * 2.66 * 100, rel=2e-3)
    assert design.use_cost == pytest.approx(design.cost, rel=1e-4)


def hill(x, y):
    return 100 + 6 * np.sin(np.pi * x / 300) ** 2


def test_heavy_traffic_pays_for_a_flatter_road():
    light, heavy = (
        evaluate(
            problem_on(
                hill, plan=straight(300), traffic=TRAFFIC | {"vehicles": [TRUCK | {"trips_ahead": trips}]}
            )
        )
        for trips in (1, 30_000)
    )
    assert light.elevation([150]) > 105.5 and heavy.elevation([150]) < 104
    assert heavy.cost < light.cost - light.use_cost + 30_000 * light.use_cost


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_search_prices_traffic_as_the_bill_does(solver):
    tables = {"traffic": TRAFFIC, "ends": {"start_elevation": 100, "end_elevation": 100}}
    problem = problem_on(rolling, tables, plan=winding())
    searched = Evaluator(problem, Resolution.for_length(problem, problem.baseline.length, True), solver)
    assert searched(problem.baseline).cost == pytest.approx(evaluate(problem).cost, rel=0.02)


def test_carbon_from_building_follows_the_quantities():
    road = {"pavement": [{"name": "asphalt", "thickness": 0.1, "price": 0, "carbon": 120}]}
    carbon = {"price": 50, "cut": 4, "fill": 9, "pavement": 7}
    design = evaluate(problem_on(lambda x, y: 101, LEVEL, road=road, carbon=carbon))
    tonnes = 200 * (4 * 12 + 7 + 120 * 1.0) / 1000
    assert (design.carbon, item(design, "carbon: building").cost) == pytest.approx((tonnes, 50 * tonnes))
