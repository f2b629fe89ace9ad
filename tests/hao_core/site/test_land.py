"""On level ground the footprint is the road's own width, so every cost has a closed form."""

import math

import numpy as np
import pytest
import shapely

from hao_core import Feature, InputError, Site, evaluate, optimize
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.resolution import Resolution
from tests.footprints import footprint_on
from tests.roads import ACROSS_A_PLAIN, UNTIDIED, item, level, one_bend, problem_on, rolling, winding

PARCEL = shapely.box(190, -200, 210, 20)
# To pass it, the road's edge must clear (190, 20) and (210, 20).
DETOUR = 10 * 2 * (math.hypot(190, 25) - 190)


@pytest.mark.parametrize(("share", "goes_round"), [(0.9, False), (1.1, True)])
def test_the_road_goes_round_a_parcel_once_its_price_passes_the_cost_of_the_detour(share, goes_round):
    site = Site(land=(Feature("orchard", PARCEL, share * DETOUR / 200),))
    road = optimize(
        problem_on(level, ACROSS_A_PLAIN, UNTIDIED, plan=one_bend(), site=site, search={"starts": None})
    ).optimized
    assert item(road, "land: orchard").quantity == pytest.approx(0 if goes_round else 200, abs=5)
    assert road.cost - 4000 == pytest.approx(min(share, 1) * DETOUR, rel=0.02)


@pytest.mark.parametrize(("share", "crossings"), [(0.4, 2), (0.65, 0)])
def test_the_road_goes_round_a_meander_once_two_culverts_cost_more_than_the_detour(share, crossings):
    stream = shapely.LineString([(190, -200), (190, 20), (210, 20), (210, -200)])
    site = Site(crossings=(Feature("brook", stream, 3 * share * DETOUR),))
    changes = {"costs": {"pavement": 30}, "search": {"starts": 20}}
    road = optimize(
        problem_on(level, ACROSS_A_PLAIN, UNTIDIED, changes, plan=one_bend(), site=site)
    ).optimized
    assert item(road, "crossing: brook").quantity == crossings
    assert road.cost - 12_000 == pytest.approx(3 * min(2 * share, 1) * DETOUR, rel=0.03)


def test_a_stream_under_the_roads_edge_counts_though_the_centreline_misses_it():
    lines = [[(50, 4), (150, 4)], [(50, 6), (150, 6)], [(160, -9), (170, 9), (180, -9)]]
    site = Site(crossings=tuple(Feature(f"{n}", shapely.LineString(xy), 7) for n, xy in enumerate(lines)))
    design = evaluate(problem_on(level, site=site))
    assert [item(design, f"crossing: {n}").cost for n in range(3)] == [7, 0, 14]


def test_a_later_parcel_overrides_an_earlier_one_and_the_rest_has_the_default_price():
    parcels = [
        Feature("wood", shapely.box(20, -50, 80, 50), 2),
        Feature("yard", shapely.box(60, 1, 90, 9), 5),
    ]
    design = evaluate(problem_on(level, costs={"land": 0.5}, site=Site(land=parcels)))
    costs = [item(design, label).cost for label in ("land: wood", "land: yard", "land")]
    assert costs == pytest.approx([2 * (600 - 80), 5 * 120, 0.5 * (2000 - 600 - 40)])


def test_land_is_that_of_an_independent_footprint_in_the_bill_and_in_the_search():
    spots = np.random.default_rng(0).uniform([0, -25], [370, 25], (60, 2))
    discs = shapely.buffer(shapely.points(spots), np.linspace(0.3, 9, 60))
    land = [Feature("plots", disc, 4) for disc in discs]
    problem = problem_on(rolling, plan=winding(), costs={"land": 1}, site=Site(land=land))
    design = evaluate(problem)
    works = footprint_on(problem, design)
    in_plots = works.intersection(shapely.union_all(discs)).area
    assert item(design, "land: plots").cost == pytest.approx(4 * in_plots, rel=0.005)
    assert item(design, "land").cost == pytest.approx(works.area - in_plots, rel=0.005)
    priced = Evaluator(problem, Resolution.for_length(problem, design.length, fine=True))(problem.baseline)
    assert priced.cost == pytest.approx(design.cost, rel=0.02)


@pytest.mark.parametrize(
    ("role", "shape", "price", "words"),
    [
        ("no_go", shapely.LineString([(0, 0), (9, 9)]), 0, "valid shapely polygon"),
        ("land", shapely.Polygon([(0, 0), (9, 9), (9, 0), (0, 9)]), 1, "valid shapely polygon"),
        ("crossings", [(0, 0), (9, 9)], 1, "valid shapely line"),
        ("land", PARCEL, -1, "price -1"),
    ],
)
def test_a_feature_that_cannot_be_used_is_named(role, shape, price, words):
    with pytest.raises(InputError, match=f'{role} "odd".*{words}'):
        Site(**{role: [Feature("odd", shape, price)]})
