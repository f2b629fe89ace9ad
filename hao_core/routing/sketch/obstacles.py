"""What the site does to a step of a route: the lines that it may cross, and the ground that it lies on."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.routing.route_problem import RouteProblem
from hao_core.sections.structures import BRIDGE, GROUND, KINDS, TUNNEL
from hao_core.site.features import ZONE_VALUES, shapes_of
from hao_core.site.zones import Zones

# The columns of an edge, after its two ends.
PRICE, ABOVE, BELOW, KIND = range(4, 8)
SLOPES_STAY_OUT, CENTRELINE_STAYS_OUT, LINE, STREAM = range(4)


class EdgeLists(NamedTuple):
    """The `edges` near cell i are those that `members` has from `firsts[i]` to `firsts[i + 1]`."""

    edges: Floats
    firsts: Ints
    members: Ints


def edges_of(problem: RouteProblem, tolerance: float) -> Floats:
    """(n, 8) pieces of the outlines that the road stays out of, and of the lines that it pays to cross."""
    site, culverts, road = problem.site, problem.settings.culverts, problem.settings.road
    lines: list[tuple[Any, tuple[float, ...]]] = [
        (area.shape.boundary, (0, 0, 0, SLOPES_STAY_OUT)) for area in site.no_go if not area.passed_by
    ]
    lines.append((problem.region.boundary, (0, 0, 0, CENTRELINE_STAYS_OUT)))
    for line in site.crossings:
        levels = (-np.inf if height is None else height for height in (line.above, line.below))
        lines.append((line.shape, (line.price, *levels, LINE)))
    for stream in site.streams if culverts else ():
        assert culverts is not None
        rise = culverts.diameter + culverts.min_cover
        price = (stream.price or culverts.price) * (
            road.width + 2 * road.fill_slope * rise
        ) + 2 * culverts.headwall
        lines.append((stream.shape, (price, rise, -np.inf, STREAM)))
    shapes = shapely.simplify(np.array([shape for shape, _ in lines], object), tolerance)
    parts, owners = shapely.get_parts(shapely.segmentize(shapes, 200 * tolerance), return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    starts = np.flatnonzero(part[:-1] == part[1:])
    rules = np.array([rule for _, rule in lines], float)[owners[part[starts]]]
    return np.column_stack([points[starts], points[starts + 1], rules])


def edge_tree(edges: Floats) -> Any:
    return shapely.STRtree(shapely.linestrings(edges[:, :PRICE].reshape(-1, 2, 2)))


def edge_lists(edges: Floats, centres: Floats, reach: float) -> EdgeLists:
    cell, members = edge_tree(edges).query(shapely.points(centres), "dwithin", reach)
    return EdgeLists(edges, np.searchsorted(cell, np.arange(len(centres) + 1)), members.astype(np.int64))


def _within(shapes: Any, points: Floats) -> tuple[Ints, Ints]:
    """The indices of each point that is in a shape, and of that shape."""
    if not len(shapes):
        return np.empty(0, int), np.empty(0, int)
    shapely.prepare(shapes)
    point, shape = shapely.STRtree(shapes).query(shapely.points(points))
    inside = shapely.intersects_xy(shapes[shape], points[point, 0], points[point, 1])
    return point[inside], shape[inside]


def zone_values(problem: RouteProblem, points: Floats) -> Floats:
    """(n, values), with -1 where there is none."""
    if not problem.site.zones:
        return np.full((len(points), len(ZONE_VALUES)), -1.0)
    return np.nan_to_num(Zones(problem.site.zones).at(points, *ZONE_VALUES), nan=-1.0)


def land_premiums(problem: RouteProblem, points: Floats) -> Floats:
    premiums, parcels = np.zeros(len(points)), problem.site.land
    point, parcel = _within(shapes_of(parcels), points)
    premiums[point] = np.array([one.price for one in parcels])[parcel] - problem.settings.costs.land
    return premiums


def allowed_kinds(problem: RouteProblem, points: Floats, margin: float) -> Ints:
    """For each point, a bit for each of BRIDGE, TUNNEL and GROUND that may carry the road."""
    site, tables = problem.site, problem.settings.structure_tables
    bits = {"bridge": 1 << BRIDGE, "tunnel": 1 << TUNNEL}
    areas = [
        (area.shape.buffer(margin * bool(area.passed_by)), sum(bits[k] for k in set(area.passed_by)))
        for area in site.no_go
    ]
    for kind in KINDS:
        areas += [(area.shape, bits[kind]) for area in getattr(site, f"{kind}_areas")]
        areas += [(area.shape, ~bits[kind]) for area in getattr(site, f"no_{kind}_areas")]
    allowed = np.full(len(points), 1 << GROUND | sum(bits[kind] for kind in tables))
    point, area = _within(np.array([shape for shape, _ in areas], object), points)
    np.bitwise_and.at(allowed, point, np.array([mask for _, mask in areas], int)[area])
    return allowed
