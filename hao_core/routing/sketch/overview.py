"""A coarse grid over the whole region. It gives the rough cost from each place to everywhere.

It knows no radius and no height. A step that is too steep costs the length of road that its climb needs.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from hao_core.arrays import Bools, Floats, Ints
from hao_core.routing.difference import share_apart
from hao_core.routing.route_problem import RouteProblem
from hao_core.routing.sketch.obstacles import (
    CENTRELINE_STAYS_OUT,
    KIND,
    PRICE,
    allowed_kinds,
    edge_tree,
    edges_of,
    land_premiums,
    zone_values,
)
from hao_core.routing.sketch.prices import HEIGHTS, SLOPE_STEP, SLOPES, road_prices
from hao_core.sections.structures import GROUND

_MOST_NODES = 150_000
_STEPS = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (2, -1), (1, -2))
_CLOSED = 25.0  # times the usual price: the grid is too coarse to show every gap, so nothing is ruled out
_MOST_TRIED = 1500  # places through which another way is tried


@dataclass(frozen=True, eq=False)
class Overview:
    """Nodes lie `spacing` apart from the `origin`, in rows that run north.

    `costs` is (places, rows, columns), and `previous` has the node before each on the way from that place.
    """

    origin: Floats
    spacing: float
    is_open: Bools
    slope: float
    costs: Floats
    previous: Ints

    def points(self, nodes: Ints) -> Floats:
        rows, columns = np.divmod(nodes, self.is_open.shape[1])
        points: Floats = self.origin + self.spacing * np.column_stack([columns, rows])
        return points

    def excess(self, leg: int) -> Floats:
        """The cost from one place to the next through each node, as a multiple of the least."""
        through = self.costs[leg] + self.costs[leg + 1]
        excess: Floats = through / max(float(through.min()), 1e-9)
        return excess

    def _way(self, leg: int, node: int) -> Ints:
        halves = [[node], [node]]
        for previous, half in zip(self.previous[leg : leg + 2], halves, strict=True):
            while previous[half[-1]] >= 0:
                half.append(previous[half[-1]])
        return np.array(halves[0][:0:-1] + halves[1])

    def ways(self, leg: int, count: int, apart: float) -> list[Ints]:
        """The nodes of the cheapest ways that lie so many metres `apart` for much of their length."""
        excess = np.where(self.is_open, self.excess(leg), np.inf).ravel()
        nodes = np.argsort(excess, kind="stable")[: max(int(np.isfinite(excess).sum()), 1)]
        ways, lines = list[Ints](), list[Floats]()
        for node in nodes[:: 1 + len(nodes) // _MOST_TRIED].tolist():
            line = self.points(way := self._way(leg, node))
            is_spur = len(set(way.tolist())) < len(way) - 2
            if not is_spur and all(share_apart(line, other, apart) > 0.35 for other in lines):
                ways, lines = [*ways, way], [*lines, line]
            if len(ways) == count:
                break
        return ways


def _per_metre(
    problem: RouteProblem, points: Floats, slopes: Floats, is_open: Bools, spacing: float
) -> tuple[Floats, Floats, float]:
    """On the ground at each point, its steepest grade, and the price of the cheaper structure."""
    zones, index = (
        np.unique(zone_values(problem, points), axis=0, return_inverse=True)
        if problem.site.zones
        else (zone_values(problem, points[:1]), np.zeros(len(points), int))
    )
    prices = road_prices(problem, zones, points[is_open][::37], float(np.median(slopes[is_open])))
    at = index, np.minimum(slopes / SLOPE_STEP, SLOPES - 1).round().astype(int)
    built, allowed = min(prices.bridge[0], prices.tunnel[0]), allowed_kinds(problem, points, spacing / 2)
    costs = (
        np.fmin(prices.least[at], 1e9)
        + land_premiums(problem, points) * prices.widths[(*at, HEIGHTS // 2, 1)]
    )
    costs = np.maximum(costs, 1e-3) + prices.by_grade[[0, -1]].mean() / 2
    closed = _CLOSED * float(np.median(costs[is_open]))
    costs = np.where(allowed & 1 << GROUND, np.fmin(costs, 100 * closed), np.where(allowed, built, closed))
    start, end = np.nan_to_num(problem.terrain.elevation(*problem.straight[[0, -1]].T.copy()))
    return np.where(is_open, costs, closed), prices.steepest[index, int(end > start)], float(built)


def overview_of(problem: RouteProblem, finest: float) -> Overview:
    west, south, east, north = problem.region.bounds
    spacing = max(finest, math.sqrt((east - west) * (north - south) / _MOST_NODES))
    x, y = np.meshgrid(
        np.arange(west - spacing, east + 2 * spacing, spacing),
        np.arange(south - spacing, north + 2 * spacing, spacing),
    )
    ground, points = problem.terrain.elevation(x, y), np.column_stack([x.ravel(), y.ravel()])
    is_open = ~np.isnan(ground) & shapely.contains_xy(problem.region, x, y)
    sources = []
    for place in problem.places:
        spots = shapely.get_coordinates(shapely.segmentize(place.intersection(problem.region), spacing / 2))
        columns, rows = np.rint((spots - points[0]) / spacing).astype(int).T
        sources.append(np.unique(rows * x.shape[1] + columns))
        is_open[rows, columns] = True
        ground[rows, columns] = np.fmax(ground[rows, columns], problem.terrain.elevation(*spots.T.copy()))
    ground = ground[
        tuple(ndimage.distance_transform_edt(np.isnan(ground), return_distances=False, return_indices=True))
    ]
    slopes = np.hypot(*np.gradient(ground, spacing)).ravel()
    costs, steepest, built = _per_metre(problem, points, slopes, is_open.ravel(), spacing)

    nodes, levels = np.arange(x.size).reshape(x.shape), ground.ravel()
    edges = edges_of(problem, spacing / 10)
    tree, tolls = edge_tree(edges), np.where(edges[:, KIND] > CENTRELINE_STAYS_OUT, edges[:, PRICE], 0.0)
    tolls[edges[:, KIND] <= CENTRELINE_STAYS_OUT] = (
        _CLOSED * spacing * float(np.median(costs[is_open.ravel()]))
    )
    is_near = np.zeros(x.size, bool)
    is_near[tree.query(shapely.points(points), "dwithin", 2.3 * spacing)[0]] = True
    links = []
    for up, along in _STEPS:
        first = nodes[: x.shape[0] - up, max(-along, 0) : x.shape[1] - max(along, 0)].ravel()
        second, run = first + up * x.shape[1] + along, spacing * math.hypot(up, along)
        needed = np.abs(levels[second] - levels[first]) / np.minimum(steepest[first], steepest[second])
        weights = np.minimum(
            (costs[first] + costs[second]) / 2 * np.maximum(run, needed),
            np.maximum(built, costs[first] * ~is_open.ravel()[first]) * run,
        )
        near = np.flatnonzero(is_near[first])
        step, edge = tree.query(
            shapely.linestrings(points[np.column_stack([first[near], second[near]])]), "intersects"
        )
        links.append((weights + np.bincount(near[step], tolls[edge], len(first)), first, second))
    weights, first, second = map(np.concatenate, zip(*links, strict=True))
    graph = sparse.csr_array((weights, (first.astype(np.int32), second.astype(np.int32))), (x.size, x.size))
    found = [
        csgraph.dijkstra(graph, False, own, return_predecessors=True, min_only=True)[:2] for own in sources
    ]
    fields, previous = (np.array(part) for part in zip(*found, strict=True))
    return Overview(
        points[0],
        spacing,
        is_open,
        float(np.median(slopes[is_open.ravel()])),
        fields.reshape(-1, *x.shape),
        previous,
    )
