"""The cells in which routes are sketched: the best part of the overview, divided more finely."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hao_core.arrays import Bools, Floats, Ints
from hao_core.routing.difference import APART
from hao_core.routing.route_problem import RouteProblem
from hao_core.routing.sketch.obstacles import (
    EdgeLists,
    allowed_kinds,
    edge_lists,
    edges_of,
    land_premiums,
    zone_values,
)
from hao_core.routing.sketch.overview import Overview
from hao_core.routing.sketch.prices import RoadPrices, road_prices

LEVEL, EAST, NORTH, LAND = range(4)
STEP = 1.45  # cells, so that a step always leaves its own
NODES = 2  # along a cell
_FEWEST_CELLS, _MOST_CELLS, _CELLS_PER_RADIUS = 50_000, 220_000, 200  # the last for each radius of distance
_WORTH_A_LOOK = 1.5  # times the overview's least cost
_SLOPES_REACH = 20.0  # m from a no-go area, beyond which the footprint is not checked


class SketchCells(NamedTuple):
    """A block is `size` wide, around a node of the overview, and has `across` by `across` cells.

    `blocks` has each one's index or -1, and `legs` (legs, blocks) says which the way from each place to the
    next may use. `nodes` has the ground's level and slopes and the land's premium, at NODES to a cell.
    Each cell has one of the `zones`, its `allowed` kinds, its centre on the map, and a surcharge per metre.
    Other coordinates count from the `origin`, the first block's corner.
    """

    origin: Floats
    size: float
    across: int
    blocks: Ints
    legs: Bools
    nodes: Floats
    zones: Ints
    allowed: Ints
    centres: Floats
    surcharges: Floats
    edges: EdgeLists
    prices: RoadPrices


def finest_cell(problem: RouteProblem) -> float:
    return max(min(problem.settings.standards.min_radius / 3, problem.distance / 40), 2.0)


def _chosen_blocks(
    problem: RouteProblem, overview: Overview, everywhere: bool, effort: float
) -> tuple[Bools, int]:
    """(legs, rows, columns), and the cells across a block."""
    spacing, radius, legs = overview.spacing, problem.settings.standards.min_radius, len(problem.places) - 1
    is_open, excess = ndimage.binary_dilation(overview.is_open, np.ones((3, 3), bool)), []
    for leg in range(legs):
        on_a_way = np.zeros(is_open.size, bool)
        for way in overview.ways(leg, problem.route.options + 1, 1.5 * APART * problem.distance):
            on_a_way[way] = True
        if problem.settings.structure_tables:  # the overview knows little of them
            line = np.linspace(problem.straight[leg], problem.straight[leg + 1], sum(is_open.shape))
            columns, rows = np.rint((line - overview.origin) / spacing).astype(int).T
            on_a_way[(rows * is_open.shape[1] + columns).clip(0, is_open.size - 1)] = True
        away = spacing * ndimage.distance_transform_edt(~on_a_way.reshape(is_open.shape))
        own = np.where(away <= max(4 * radius, 2 * spacing), 0.0, overview.excess(leg))
        excess.append(np.where(is_open, own, np.inf))
    ranks, length = np.array(excess), float(np.hypot(*np.diff(problem.straight, axis=0).T).sum())
    most = effort * min(max(_CELLS_PER_RADIUS * length / radius, _FEWEST_CELLS), _MOST_CELLS)
    needed, wanted = (ranks < np.inf if everywhere else ranks == 0).sum(), (ranks <= _WORTH_A_LOOK).sum()
    # Where not all fits, the cells grow until the tightest turn takes a step or two. Then ground is left out.
    across = min(spacing / finest_cell(problem), max(math.sqrt(most / wanted), spacing / (0.6 * radius)))
    across = max(min(round(across), math.floor(math.sqrt(effort * _MOST_CELLS / needed))), 1)
    count = min(max(int(most / across**2), int(needed)), int((ranks < np.inf).sum()))
    return ranks <= np.sort(ranks, axis=None)[count - 1], across


def cells_of(problem: RouteProblem, overview: Overview, everywhere: bool, effort: float) -> SketchCells:
    """`effort` scales the number of cells."""
    chosen, across = _chosen_blocks(problem, overview, everywhere, effort)
    used, size, road = chosen.any(axis=0), overview.spacing, problem.settings.road
    blocks = np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1)
    origin, corners = overview.origin - size / 2, overview.points(np.flatnonzero(used)) - size / 2

    def spread(offsets: Floats) -> Floats:
        grid = np.stack(np.meshgrid(offsets, offsets), axis=-1)
        points: Floats = (corners[:, None, None] + size * grid).reshape(-1, 2)
        return points

    points = spread(np.linspace(0, 1, NODES * across + 1))
    centres = spread((np.arange(across) + 0.5) / across)
    nodes, (x, y), span = np.empty((len(points), 4), np.float32), points.T.copy(), road.width
    nodes[:, LEVEL], nodes[:, LAND] = problem.terrain.elevation(x, y), land_premiums(problem, points)
    for column, (east, north) in ((EAST, (span, 0)), (NORTH, (0, span))):
        ahead, behind = (
            problem.terrain.elevation(x + s * east, y + s * north) - nodes[:, LEVEL] for s in (1, -1)
        )
        sides = np.maximum(2 - np.isnan(ahead) - np.isnan(behind).astype(int), 1)
        nodes[:, column] = (np.nan_to_num(ahead) - np.nan_to_num(behind)) / (sides * span)
    values, zones = zone_values(problem, centres[:1]), np.zeros(len(centres), np.int64)
    if problem.site.zones:
        values, zones = np.unique(zone_values(problem, centres), axis=0, return_inverse=True)
    cell, side = size / across, NODES * across + 1
    edges = edge_lists(edges_of(problem, min(cell / 10, 1.0)), centres, (STEP + 0.75) * cell + _SLOPES_REACH)
    edges.edges[:, :4] -= np.tile(origin, 2)
    return SketchCells(
        origin,
        size,
        across,
        blocks,
        np.ascontiguousarray(chosen[:, used]),
        nodes.reshape(-1, side, side, 4),
        zones,
        allowed_kinds(problem, centres, road.hinge + cell / 2),
        centres,
        np.zeros(len(centres)),
        edges,
        road_prices(problem, values, centres[::97], overview.slope),
    )
