"""What a metre of road costs, by its height above ground that has an even cross slope."""

from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.costs.structures import end_prices
from hao_core.geometry.plan import Plan
from hao_core.haul.prices import Prices
from hao_core.problem import Problem
from hao_core.routing.route_problem import RouteProblem
from hao_core.sections.areas import CUT, FILL, LEFT, RIGHT
from hao_core.sections.series import SectionSeries
from hao_core.site.features import ZONE_VALUES, Feature, Site
from hao_core.study.settings import Settings

SLOPES, SLOPE_STEP = 41, 0.04
HEIGHTS, ROOT_STEP = 81, 0.2  # the square roots of the heights are evenly spaced, out to 64 m
GRADES = 201
_ROOTS = ROOT_STEP * (np.arange(HEIGHTS) - HEIGHTS // 2)
_APART = 10.0  # m between the sections of the test road
_TYPICAL_HAUL = 150.0  # m
_LEAST_SHARE = 0.3  # of their mean price that cut and fill keep, whatever the price of earth


class RoadPrices(NamedTuple):
    """`costs` is (zones, slopes, heights) per metre, and `least` its least over the heights.

    `widths` are the footprint's further side and its whole. `steepest` has each zone's grades ahead, down and
    up, and `by_grade` what traffic adds for each grade from -100 to 100 of the steepest. `bridge` and
    `tunnel` have a price per metre, and then its rise with height, or the cover and steepest grade.
    """

    costs: Floats
    least: Floats
    widths: Floats
    steepest: Floats
    by_grade: Floats
    bridge: Floats
    tunnel: Floats
    ends: Floats


class _Hillsides:
    """Ground whose cross slope grows from one section of a road along x to the next."""

    def __init__(self, depth: float = 0.0) -> None:
        self._depth = depth

    def elevation(self, x: Floats, y: Floats) -> Floats:
        levels: Floats = np.floor(x / _APART) * SLOPE_STEP * y - self._depth
        return levels


def _test_road(problem: RouteProblem, values: Floats, depths: dict[str, float]) -> Problem:
    left_out = {"route", "borrow_pits", "waste_pits", "ends", "superelevation", "transitions"}
    settings = Settings.model_validate(
        problem.settings.model_dump(exclude=left_out) | {"corridor": {"half_width": 1}}
    )
    given = {name: value for name, value in zip(ZONE_VALUES, values.tolist(), strict=True) if value >= 0}
    site = Site(zones=(Feature("", shapely.box(-1, -1, SLOPES * _APART, 1), values=given),))
    surfaces = {name: _Hillsides(depth) for name, depth in depths.items()}
    return Problem(
        _Hillsides(), Plan([(0, 0), (SLOPES * _APART, 0)], []), settings, surfaces=surfaces, site=site
    )


def _balanced(prices: Prices, areas: Floats) -> Floats:
    """The prices at which the cheapest of these (heights, q) sections has as much cut as fill."""
    earth = np.zeros(len(prices.direct))
    earth[CUT:], earth[FILL] = 1, -1
    cut, fill = prices.direct[CUT], prices.direct[FILL]
    spare = _LEAST_SHARE * (cut + fill) / 2
    shadows = np.linspace(
        max(spare - cut, -prices.borrow), max(min(fill - spare, prices.waste), spare - cut), 41
    )
    surplus = (areas @ earth)[(areas @ (prices.direct + shadows[:, None] * earth).T).argmin(axis=0)]
    haul = prices.cheapest_class(np.array([_TYPICAL_HAUL]))[0][0] / 2
    shadow = np.median(shadows[np.abs(surplus) == np.abs(surplus).min()])
    balanced: Floats = prices.direct + shadow * earth + haul * np.abs(earth)
    return balanced


def road_prices(problem: RouteProblem, zones: Floats, spots: Floats, slope: float) -> RoadPrices:
    """For each row of the `zones`' values, which are -1 where there is none. The first row is typical.

    `spots` are (n, 2) points all over the region, and `slope` is its typical cross slope.
    """
    settings, standards, heights = problem.settings, problem.settings.standards, _ROOTS * np.abs(_ROOTS)
    ground, depths = problem.terrain.elevation(*spots.T.copy()), {}
    for name, surface in problem.surfaces.items():
        known = (below := ground - surface.elevation(*spots.T.copy()))[~np.isnan(below)]
        depths[name] = float(np.median(known)) if len(known) else np.nan
    costs, widths, by_quantity = [], [], None
    for values in zones:
        road = _test_road(problem, values, depths)
        sections = SectionSeries.along(road.baseline.centreline, road.sampler(0.5, 1.05), SLOPES)
        areas = sections.areas(np.tile(heights, (SLOPES, 1)))
        if by_quantity is None:
            by_quantity = _balanced(
                Prices.of(road), areas[min(max(round(slope / SLOPE_STEP), 3), SLOPES - 1)]
            )
        deepest, highest = (
            values[ZONE_VALUES.index(name)]
            if values[ZONE_VALUES.index(name)] >= 0
            else getattr(standards, name)
            for name in ("max_cut_depth", "max_fill_height")
        )
        # One step past a limit is kept, so that the limit itself can be reached between two heights.
        beyond = (np.roll(heights, -1) < -(np.inf if deepest is None else deepest)) & (heights < 0)
        beyond |= (np.roll(heights, 1) > (np.inf if highest is None else highest)) & (heights > 0)
        if (rule := settings.sidecast) and rule.full_bench:
            is_steep = 100 * SLOPE_STEP * np.arange(SLOPES)[:, None] > rule.max_cross_slope
            beyond = beyond | (
                is_steep & (np.roll(areas[..., FILL], 1, axis=1) > 0.1) & (heights > heights[0])
            )
        costs.append(np.where(beyond, np.inf, np.maximum(areas @ by_quantity + road.price_per_metre, 1e-3)))
        widths.append(
            np.stack([areas[..., [LEFT, RIGHT]].max(axis=2), areas[..., [LEFT, RIGHT]].sum(axis=2)], axis=2)
        )

    pitches, limits = settings.pitches, zones[:, [ZONE_VALUES.index("max_grade")]]
    usual = [standards.max_grade_down or standards.max_grade, standards.max_grade_up or standards.max_grade]
    if pitches:
        sustained = (pitches.sustained_grade_down, pitches.sustained_grade_up)
        usual = [
            min(most, own or pitches.sustained_grade or most)
            for most, own in zip(usual, sustained, strict=True)
        ]
    grades, by_grade = np.linspace(-max(usual), max(usual), GRADES)[:, None], np.zeros(GRADES)
    for charge in (charge for cost in road.costs for charge in cost.charges(1.0, 1)):
        by_grade += np.maximum(
            np.maximum(grades - charge.upper.bound, charge.lower.bound - grades), 0
        ) @ np.asarray(charge.price)
    bridge, tunnel = np.full(2, np.inf), np.array([np.inf, 0, 1])
    if bridges := settings.bridges:
        bridge = settings.road.width * np.array([bridges.price, bridges.pier_price]) + [
            road.price_per_metre,
            0,
        ]
    if tunnels := settings.tunnels:
        price = tunnels.price + road.price_per_metre + tunnels.area * (settings.costs.waste or 0)
        tunnel = np.array([price, tunnels.min_cover, (tunnels.max_grade or 100) / 100])
    steepest = np.minimum(usual, np.where(limits > 0, limits, np.inf)) / 100
    table = np.array(costs)
    return RoadPrices(
        table, table.min(axis=2), np.array(widths), steepest, by_grade, bridge, tunnel, end_prices(settings)
    )
