"""Where structures begin and end, and what they cost, on ground that has a closed form."""

from itertools import product

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from hao_core import Feature, InfeasibleError, InputError, Plan, Site, evaluate, optimize
from hao_core.sections.structures import GROUND
from hao_core.vertical.structures.ends import cheapest_kinds
from tests.roads import (
    LEVEL,
    UNTIDIED,
    check,
    grades_of,
    item,
    level,
    one_bend,
    problem_on,
    rolling,
    settings,
    straight,
)

BRIDGES = {"price": 600, "pier_price": 5, "abutment": 20_000}
TUNNELS = {"price": 5000, "portal": 30_000, "area": 60, "min_cover": 8}
SLOPE = 0.3


def valley(x, y):
    return 100 - np.maximum(45 - SLOPE * abs(x - 200), 0)


def ridge(x, y):
    return 200 - valley(x, y)


def level_road(ground, *changes, **more):
    return evaluate(problem_on(ground, LEVEL, *changes, plan=straight(400), **more))


def ends_at(height):
    return pytest.approx([200 - (45 - height) / SLOPE, 200 + (45 - height) / SLOPE], abs=1.0)


def ends_of(design):
    return [end for one in design.structures for end in (one.from_station, one.to_station)]


def test_a_bridge_starts_where_borrowed_fill_costs_as_much():
    design = level_road(valley, bridges=BRIDGES)
    height = brentq(lambda h: (2 + 5) * h * (10 + h) - 10 * (600 + 5 * h), 0, 45)
    assert ends_of(design) == ends_at(height)
    (bridge,) = design.structures
    low = 45 - SLOPE * bridge.length / 2
    assert bridge.cost == pytest.approx(10 * bridge.length * (600 + 5 * (45 + low) / 2) + 40_000, rel=1e-3)
    fill = 2 * (5 * low**2 + low**3 / 3) / SLOPE
    assert design.cost == pytest.approx(bridge.cost + 7 * fill, rel=1e-3)


def test_a_deck_at_2000_equals_fill_at_20_at_a_height_of_20_metres():
    prices = {"road": {"fill_slope": 2.0}, "costs": {"fill": 15.0}}
    assert ends_of(level_road(valley, prices, bridges={"price": 2000})) == ends_at(20)


def test_a_tunnel_starts_where_wasted_cut_costs_as_much_and_its_spoil_is_wasted_too():
    design = level_road(ridge, tunnels=TUNNELS)
    assert ends_of(design) == ends_at(brentq(lambda h: (4 + 3) * h * (10 + h) - (5000 + 3 * 60), 0, 45))
    (tunnel,) = design.structures
    low = 45 - SLOPE * tunnel.length / 2
    cut = 2 * (5 * low**2 + low**3 / 3) / SLOPE
    assert item(design, "cut").quantity == pytest.approx(cut, rel=1e-3)
    assert item(design, "waste").quantity == pytest.approx(cut + 60 * tunnel.length, rel=1e-3)
    assert design.cost == pytest.approx(7 * cut + (5000 + 180) * tunnel.length + 60_000, rel=1e-3)


def test_a_cheap_tunnel_starts_where_it_has_its_cover():
    design = level_road(ridge, tunnels=TUNNELS | {"price": 100})
    assert ends_of(design) == ends_at(8)
    assert design.meets_standards


def test_spoil_is_hauled_into_a_fill():
    design = level_road(lambda x, y: np.where(x < 360, ridge(x, y), 80.0), tunnels=TUNNELS | {"price": 100})
    tunnel = design.structures[0]
    assert (
        item(design, "fill").quantity > item(design, "cut").quantity + item(design, "tunnel: spoil").quantity
    )
    assert item(design, "waste").quantity == pytest.approx(0, abs=1e-6)
    hauled = sum(move.volume for move in design.haul if move.origin.kind == "road")
    assert hauled == pytest.approx(item(design, "cut").quantity + 60 * tunnel.length, rel=1e-3)


def test_a_structure_is_no_shorter_than_its_least_length():
    assert level_road(valley, bridges=BRIDGES | {"min_length": 170}).structures[0].length == pytest.approx(
        170
    )


def test_priced_out_of_reach_they_change_nothing():
    dear = {"bridges": {"price": 1e7}, "tunnels": {"price": 1e8}}
    without, allowed = (
        optimize(problem_on(rolling, more, plan=one_bend(), search={"starts": 4})) for more in ({}, dear)
    )
    assert allowed.optimized.structures == ()
    assert (allowed.optimized.cost, allowed.optimized.horizontal) == (
        without.optimized.cost,
        without.optimized.horizontal,
    )


def test_a_tunnel_keeps_its_own_grade():
    climbing = {"ends": {"start_elevation": 100, "end_elevation": 120}}
    design = evaluate(
        problem_on(ridge, climbing, plan=straight(400), tunnels=TUNNELS | {"max_grade": 3, "price": 1000})
    )
    (tunnel,) = design.structures
    inside = np.linspace(tunnel.from_station, tunnel.to_station, 500)
    assert (100 * np.diff(design.elevation(inside)) / np.diff(inside)).max() <= 3 + 1e-4
    assert grades_of(design).max() > 5


def test_the_search_finds_a_tunnel_where_the_baseline_goes_round():
    def hill(x, y):
        return 100 + 120 * np.exp(-(((x - 500) / 110) ** 2)) / (1 + np.exp((y - 330) / 25))

    around = Plan(
        [(0, 0), (150, 40), (230, 300), (330, 520), (670, 520), (770, 300), (850, 40), (1000, 0)], [60] * 6
    )
    tables = {"corridor": {"half_width": 450}, "costs": {"pavement": 3000}, "search": {"starts": 4}}
    result = optimize(problem_on(hill, tables, UNTIDIED, plan=around, tunnels=TUNNELS | {"price": 1500}))
    direct = evaluate(problem_on(hill, tables, plan=straight(1000), tunnels=TUNNELS | {"price": 1500}))
    assert result.baseline.structures == ()
    assert [one.kind for one in result.optimized.structures] == ["tunnel"]
    assert result.optimized.cost < 1.005 * direct.cost < 0.9 * result.baseline.cost


def test_ranges_require_and_forbid_structures():
    required = {"from_station": 20, "to_station": 40}
    design = level_road(
        valley,
        bridges=BRIDGES
        | {
            "required": [required],
            "forbidden": [{"from_station": 0, "to_station": 20}, {"from_station": 40, "to_station": 150.5}],
        },
    )
    assert ends_of(design)[:3] == pytest.approx([20, 40, 150.5])
    assert check(design, "structure_zones").met


def test_areas_require_and_forbid_structures():
    site = Site(
        tunnel_areas=(Feature("old town", shapely.box(100, -50, 120, 50)),),
        no_tunnel_areas=(Feature("fault", shapely.box(230, -50, 400, 50)),),
    )
    assert ends_of(level_road(ridge, tunnels=TUNNELS, site=site)) == pytest.approx([100, 230])


def test_a_bridge_passes_a_no_go_area_that_says_so():
    def marsh(passed_by):
        site = Site(no_go=(Feature("marsh", shapely.box(180, -500, 220, 500), passed_by=passed_by),))
        return problem_on(level, plan=one_bend(), site=site, bridges=BRIDGES, search={"starts": 3})

    road = optimize(marsh(("bridge",))).optimized
    (bridge,) = road.structures
    assert bridge.from_station < 180 < 220 < bridge.to_station < 240
    assert road.meets_standards
    with pytest.raises(InfeasibleError, match=r'closed .* by no-go area "marsh"'):
        optimize(marsh(()))


@pytest.mark.parametrize(("side", "height", "kinds"), [("above", 5, ["bridge"]), ("below", -9, ["tunnel"])])
def test_a_line_to_cross_gets_its_clearance_and_its_span(side, height, kinds):
    railway = Feature("railway", shapely.LineString([(200, -99), (200, 99)]), span=12, **{side: abs(height)})
    design = evaluate(
        problem_on(
            level, plan=straight(400), site=Site(crossings=(railway,)), bridges=BRIDGES, tunnels=TUNNELS
        )
    )
    assert design.elevation([200])[0] == pytest.approx(100 + height, abs=0.01)
    assert [one.kind for one in design.structures] == kinds
    assert ends_of(design) == pytest.approx([194, 206])
    assert check(design, f'the clearance {side} "railway"').binding


def test_a_structure_gets_past_a_limit_on_depth_and_the_explanation_says_so():
    shallow = {"standards": {"max_cut_depth": 12}}
    with pytest.raises(InfeasibleError, match=r"meets the grade limit without a tunnel. Add \[tunnels\]"):
        evaluate(problem_on(ridge, shallow, plan=straight(400)))
    design = evaluate(problem_on(ridge, shallow, plan=straight(400), tunnels=TUNNELS | {"price": 1e5}))
    assert design.meets_standards
    assert [one.kind for one in design.structures] == ["tunnel"]


def test_bad_input_is_named():
    part = {"from_station": 0, "to_station": 50}
    with pytest.raises(ValueError, match=r"bridges.required\[1\] and tunnels.required\[1\] overlap"):
        settings(bridges=BRIDGES | {"required": [part]}, tunnels=TUNNELS | {"required": [part]})
    with pytest.raises(InputError, match=r'"marsh" is to be crossed by a tunnel.*Add \[tunnels\]'):
        problem_on(
            level, site=Site(no_go=(Feature("marsh", shapely.box(50, 0, 60, 9), passed_by=("tunnel",)),))
        )
    with pytest.raises(InfeasibleError, match=r"tunnels\.min_cover"):
        level_road(level, tunnels=TUNNELS | {"required": [part]})


@pytest.mark.parametrize("seed", range(20))
def test_the_row_of_structures_is_the_cheapest_of_all(seed):
    random = np.random.default_rng(seed)
    edges, costs = np.cumsum(random.uniform(0.5, 1.5, 8)), random.uniform(0, 10, (7, 3))
    costs[:, :GROUND][random.random((7, 2)) < 0.15] = np.inf
    ends, shortest = random.uniform(0, 2, 2), random.uniform(0, 3, 2)

    def total(kinds):
        firsts = np.flatnonzero(np.diff(kinds, prepend=-1))
        runs = zip(np.take(kinds, firsts), np.diff(edges[[*firsts, 7]]), strict=True)
        built = [2 * ends[kind] if run >= shortest[kind] else np.inf for kind, run in runs if kind != GROUND]
        return costs[range(7), kinds].sum() + sum(built)

    assert total(cheapest_kinds(edges, costs, ends, shortest)) == pytest.approx(
        min(map(total, product(range(3), repeat=7)))
    )
