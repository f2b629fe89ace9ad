"""Routes on ground that is a formula, where the best one is known."""

import math
import re
from itertools import combinations

import numpy as np
import pytest
import shapely

from hao_core import Feature, InfeasibleError, InputError, Settings, Site, find_routes
from tests.roads import TABLES, Ground, grades_of, level, rolling

BOX = shapely.box(-100, -200, 500, 200)


def routes_on(formula, end=(400, 0), *, route=None, site=None, area=BOX, end_on=None, **changes):
    tables = {name: table for name, table in TABLES.items() if name != "corridor"}
    tables |= {"costs": TABLES["costs"] | {"pavement": 50}, "search": {"starts": 2}}
    tables["route"] = {"start": {"x": 0, "y": 0}, "options": 1} | (route or {})
    if end:
        tables["route"]["end"] = dict(zip("xy", end, strict=True))
    tables |= {name: tables.get(name, {}) | table for name, table in changes.items()}
    settings = Settings.model_validate(tables)
    return find_routes(Ground(formula), settings, site=site or Site(), area=area, end_on=end_on)


def line_of(design):
    return shapely.LineString(design.plan.centreline.polyline(0.01))


def ridge(x, y):
    return 100 + np.maximum(60 - np.abs(x - 200), 0)


def test_across_a_plain_the_route_is_straight():
    result = routes_on(level, (400, 130))

    assert result.baseline is None
    assert result.optimized.curves == 0
    assert result.optimized.cost == pytest.approx(50 * math.hypot(400, 130), rel=1e-3)


def test_round_a_pond_it_is_two_tangents_and_an_arc():
    pond = shapely.Point(200, 0).buffer(60, quad_segs=32)

    road = routes_on(level, site=Site(no_go=(Feature("pond", pond),))).optimized

    radius = 60 + 5  # to the centreline
    shortest = 2 * math.sqrt(200**2 - radius**2) + 2 * radius * math.asin(radius / 200)
    assert shortest - 0.1 < road.length < 1.02 * shortest
    assert line_of(road).distance(pond) > 4.95


def test_it_keeps_to_the_most_curves():
    free, held = (
        routes_on(rolling, costs={"pavement": 1}, standards=own).optimized for own in ({}, {"max_curves": 1})
    )

    assert held.curves <= 1 < free.curves
    assert [(one.worst, one.met) for one in held.compliance if one.key == "standards.max_curves"] == [
        (held.curves, True)
    ]


def test_it_winds_up_a_slope_that_is_steeper_than_the_limit():
    road = routes_on(lambda x, y: 100 + 0.2 * x, (200, 0), standards={"min_radius": 20}).optimized

    assert road.meets_standards
    assert np.abs(grades_of(road)).max() < 8.001
    assert 40 / 0.08 <= road.length < 1.25 * 40 / 0.08
    assert line_of(road).is_simple
    assert BOX.contains(line_of(road))


def test_the_options_differ_and_are_in_order_of_cost():
    result = routes_on(rolling, route={"options": 3})

    roads = [result.optimized, *result.alternatives]
    assert len(roads) == 3
    assert [road.cost for road in roads] == sorted(road.cost for road in roads)
    assert all(road.meets_standards for road in roads)
    for pair in combinations(map(line_of, roads), 2):
        for one, other in (pair, pair[::-1]):
            assert one.difference(other.buffer(0.05 * 400)).length > 0.25 * one.length


def test_it_passes_through_places_in_order_and_keeps_its_bearings():
    via = [{"x": 150, "y": 120, "within": 5}, {"x": 280, "y": -90, "within": 5}]

    road = routes_on(level, route={"via": via}, ends={"start_bearing": 0, "end_bearing": 90}).optimized

    line, places = line_of(road), [shapely.Point(one["x"], one["y"]) for one in via]
    assert max(line.distance(place) for place in places) < 5.02
    assert line.project(places[0]) < line.project(places[1])
    headings = road.plan.centreline.at(np.array([0, road.length]))[:, 2]
    assert np.exp(1j * headings) == pytest.approx([1j, 1], abs=1e-3)


def test_it_joins_a_road_where_that_is_nearest():
    existing = shapely.LineString([(400, -190), (200, 190)])

    road = routes_on(level, None, end_on=existing).optimized

    assert existing.distance(shapely.Point(line_of(road).coords[-1])) < 0.02
    assert road.length == pytest.approx(existing.distance(shapely.Point(0, 0)), rel=0.02)


def test_it_goes_round_a_zone_that_is_dear():
    bog = shapely.box(150, -60, 250, 150)

    road = routes_on(level, site=Site(zones=(Feature("bog", bog, values={"pavement": 2000}),))).optimized

    assert road.cost < 1.04 * 50 * (2 * math.hypot(150, 60) + 100)


def test_structures_that_are_too_dear_leave_the_route_as_it_was():
    dear = {"bridges": {"price": 1e6}, "tunnels": {"price": 1e7}}

    plain, allowed = (routes_on(rolling, costs={"pavement": 1}, **more).optimized for more in ({}, dear))

    assert (allowed.horizontal, allowed.cost) == (plain.horizontal, pytest.approx(plain.cost))


def test_it_tunnels_through_a_ridge_that_it_cannot_climb():
    road = routes_on(ridge, standards={"max_cut_depth": 15}, tunnels={"price": 900, "min_cover": 8}).optimized

    (tunnel,) = road.structures
    assert (tunnel.kind, road.meets_standards) == ("tunnel", True)
    assert tunnel.from_station < 200 < tunnel.to_station


def test_with_no_route_it_names_a_change_that_gives_one():
    with pytest.raises(InfeasibleError, match="a tunnel") as caught:
        routes_on(
            ridge, standards={"max_cut_depth": 3, "max_fill_height": 3}, area=shapely.box(-20, -40, 420, 40)
        )

    cut, fill = map(
        float, re.search(r"max_cut_depth = (\S+) m and \S+ = (\S+) m", str(caught.value)).groups()
    )
    eased = {"max_cut_depth": cut, "max_fill_height": fill}
    assert routes_on(ridge, standards=eased, area=shapely.box(-20, -40, 420, 40)).optimized.meets_standards


@pytest.mark.parametrize(
    ("ground", "site", "words"),
    [
        (level, Site(no_go=(Feature("river", shapely.box(190, -300, 210, 300)),)), "river"),
        (
            lambda x, y: np.where(np.abs(x - 200) < 20, np.nan, 100),
            None,
            r"gap .* about (3[5-9]|4[0-5]) m wide near \((19|20)\d",
        ),
    ],
)
def test_it_says_what_closes_the_way(ground, site, words):
    with pytest.raises(InfeasibleError, match=words):
        routes_on(ground, site=site)


@pytest.mark.parametrize(
    ("ground", "changes", "words"),
    [
        (lambda x, y: np.where(x > 390, np.nan, 100), {}, "route.end.* no ground data"),
        (level, {"site": Site(no_go=(Feature("yard", shapely.box(-9, -9, 9, 9)),))}, 'route.start.*"yard"'),
        (level, {"end": (600, 0)}, "route.end.* outside route.area"),
        (level, {"end": (3, 0)}, "3.0 m apart"),
    ],
)
def test_an_end_where_no_road_can_be_is_refused(ground, changes, words):
    with pytest.raises(InputError, match=words):
        routes_on(ground, **changes)
