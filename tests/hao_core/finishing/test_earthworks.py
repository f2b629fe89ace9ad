"""Each feature on a level road whose bill is worked out by hand, with the feature on and off.

A metre of cut or fill has an area of 11 m², so each 40 m stretch below holds 440 m³. Cut costs 4, fill 2,
haul 0.01 a metre, borrow 5 and waste 3.
"""

import math

import numpy as np
import pytest

from hao_core import InfeasibleError, Plan, evaluate
from hao_core.finishing.finish import bill_as_drawn
from tests.roads import LEVEL, item, problem_on, steps, straight

HILL, HOLLOW = (20, 60, 1), (140, 180, -1)
V = 440


def design(*stretches, **changes):
    return evaluate(problem_on(steps(*stretches), LEVEL, **changes))


def dense(value):
    return pytest.approx(value, rel=1e-4)


def test_earth_is_hauled_until_borrow_and_waste_are_cheaper():
    hauled = design(HILL, HOLLOW, costs={"pavement": 10})
    assert hauled.cost == dense(V * (4 + 2 + 0.01 * 120) + 2000)
    (move,) = hauled.haul
    assert (move.origin.from_station, move.destination.to_station, move.volume, move.distance) == dense(
        (20, 180, V, 120)
    )
    assert design(HILL, HOLLOW, costs={"haul": 0.2}).cost == dense(V * (4 + 2 + 5 + 3))


def test_volumes_on_a_curve_are_those_of_the_solids_of_revolution():
    # A cone-shaped hill, with the road half way round a quarter of it on a radius of 50 m.
    quarter = Plan([(50, 0), (50, 50), (0, 50)], [50])
    found = evaluate(problem_on(lambda x, y: 100 - 0.3 * ((x * x + y * y) ** 0.5 - 50), LEVEL, plan=quarter))
    area, centroid = 5 * 0.3 * (5 / 0.7) / 2, (5 + 5 / 0.7) / 3
    assert item(found, "cut").quantity == dense(area * (50 - centroid) * math.pi / 2)
    assert item(found, "fill").quantity == dense(area * (50 + centroid) * math.pi / 2)


QUARRY = {"name": "quarry", "station": 100, "dead_haul": 40, "price": 1}


@pytest.mark.parametrize(
    ("pit", "expected"),
    [
        ({}, V * (1 + 0.01 * (40 + 60))),
        # The nearest half of the hollow is served, 50 m from the pit on average.
        ({"capacity": V / 2}, V / 2 * (1 + 0.01 * (40 + 50)) + V / 2 * 5),
        ({"opening_cost": 1000}, V * 2 + 1000),
        ({"opening_cost": 1400}, V * 5),
        ({"station": None, "x": 100, "y": -70, "dead_haul": None}, V * (1 + 0.01 * (70 + 60))),
    ],
    ids=["open", "capacity", "worth opening", "not worth opening", "by coordinates"],
)
def test_borrow_pits(pit, expected):
    assert design(HOLLOW, borrow_pits=[QUARRY | pit]).cost == dense(V * 2 + expected)
    assert design(HOLLOW).cost == dense(V * (2 + 5))


def test_a_waste_pit_is_filled_by_earth_as_it_swells():
    tip = {"name": "tip", "station": 0, "dead_haul": 0, "price": 1, "capacity": 275}
    found = design(HILL, waste_pits=[tip], materials=[{"name": "rock", "fill_factor": 1.25}])
    assert item(found, "waste: tip").quantity == dense(220)
    assert found.cost == dense(V * 4 + 220 * (1 + 0.01 * 30) + 220 * 3)


def test_where_only_pits_serve_a_shortfall_is_named():
    with pytest.raises(InfeasibleError, match=r'14[01] m³ more fill .* capacity of "quarry"'):
        design(HOLLOW, costs={"borrow": None}, borrow_pits=[QUARRY | {"capacity": 300}])


def test_with_no_borrow_or_waste_the_profile_balances_the_earth():
    found = evaluate(problem_on(steps((60, 140, 3)), costs={"borrow": None, "waste": None}))
    assert item(found, "cut").quantity == pytest.approx(item(found, "fill").quantity, rel=1e-3)
    assert item(found, "cut").quantity > 100


def test_each_move_takes_its_cheapest_haul_class():
    classes = [{"name": "dozer", "haul": 0.03}, {"name": "truck", "loading": 1.5, "haul": 0.005}]
    # One hill lies 20 m from its hollow, and the other 300 m.
    ground = (0, 20, 1), (20, 40, -1), (200, 220, 1), (500, 520, -1)
    found = design(*ground, plan=straight(600), costs={"haul": None}, haul_classes=classes)
    assert item(found, "haul: dozer").cost == dense(220 * 0.03 * 20)
    assert item(found, "haul: truck").cost == dense(220 * (1.5 + 0.005 * 300))


def test_a_block_cannot_use_earth_from_a_side_that_has_no_access():
    river = [{"name": "river", "station": 160, "length": 40}]
    assert design(HILL, HOLLOW, blocks=river, access_roads=[{"station": 0}]).cost == dense(V * (6 + 1.2))
    assert design(HILL, HOLLOW, blocks=river, access_roads=[{"station": 200}]).cost == dense(V * (6 + 5 + 3))


def test_blocks_are_cleared_in_the_order_that_lets_earth_through():
    blocks = [{"name": "river", "station": 160, "length": 40}, {"name": "crag", "station": 100}]
    found = design(HILL, HOLLOW, blocks=blocks)
    assert found.clearing_order == ("crag", "river")
    assert [(move.destination.name, move.time_step) for move in found.haul] == [("river", 2)]
    assert found.cost == dense(V * (6 + 1.2))


@pytest.mark.parametrize(
    ("material", "expected"),
    [
        ({"price": 7}, V * (7 + 2 + 1.2)),
        ({"fill_factor": 0.75}, V * (4 + 2) + V * 0.01 * 115 + V / 4 * 5),
        ({"fit_for_fill": False}, V * (4 + 3 + 5 + 2)),
        # The cut is 10.5 m², so 420 m³ fill the nearest 420 / 11 m of the hollow.
        ({"cut_slope": 0.5}, 420 * (4 + 0.01 * (100 + 420 / 22)) + V * 2 + 20 * 5),
    ],
    ids=["price", "shrink", "unfit", "slope"],
)
def test_materials(material, expected):
    assert design(HILL, HOLLOW, materials=[{"name": "clay"} | material]).cost == dense(expected)


def test_a_rock_surface_stays_put_and_is_priced_where_the_cut_reaches_it():
    rock = {"rock": steps((0, 40, 0.5), (40, 999, -9))}
    found = design(HILL, materials=[{"name": "rock", "price": 20}], surfaces=rock)
    assert item(found, "cut: rock").cost == dense(20 * 20 * (5 + 0.5**2))
    assert item(found, "cut: earth").quantity == dense(V - 20 * 5.25)


def test_topsoil_is_stripped_and_replaced_with_fill():
    found = design(topsoil={"depth": 0.2, "price": 3})
    assert found.cost == dense(200 * (0.2 * 10.4 * 3 + (2 + 0.2**2) * (2 + 5)))
    assert design().cost == pytest.approx(0, abs=0.01)


def test_ditches_and_crossfall_are_dug():
    assert design(road={"ditch_depth": 0.5}).cost == dense(200 * 2 * 0.5**2 * (4 + 3))
    assert design(road={"crossfall": 2}).cost == dense(200 * (0.5 + 0.1**2) * (4 + 3))


def test_walls_are_priced_and_listed_or_else_warned_of():
    deep = (140, 180, -3)
    priced = design(deep, road={"reach": 6}, costs={"wall": 50})
    assert priced.cost == dense(40 * (35 * (2 + 5) + 2 * 2 * 50))
    assert [(wall.from_station, wall.to_station, wall.area) for wall in priced.walls] == [
        dense((140, 180, 160))
    ]
    assert priced.warnings == ()
    assert "set costs.wall" in design(deep, road={"reach": 6}).warnings[0]
    assert design(deep).walls == ()


def test_a_drawn_profile_is_billed_as_it_is():
    bill = bill_as_drawn(problem_on(steps()), np.array([[0, 101.0], [200, 101]]))
    assert bill.cost == dense(200 * 11 * (2 + 5))
