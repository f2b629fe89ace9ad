"""The edges of polygons, gathered by tile so that a section finds those near it quickly."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled

RUN = 16  # sections that share one list of near tiles
_TILE = 32.0  # m
_LONGEST_EDGE = 5.0  # m, so that an edge stays nearly straight in the coordinates of a curve


class Outlines(NamedTuple):
    """`edges` is (n, 4), from one point to the next with the inside on the left, and `owners` their shapes.

    A tile's edges form closed rings. They run from its entry in `firsts` to the next, and lie within
    its row of `circles`: x, y and radius.
    """

    edges: Floats
    owners: Ints
    firsts: Ints
    circles: Floats


@compiled
def tiles_near(circles: Floats, poses: Floats, reach: float) -> Ints:
    """Those that may lie within reach of any of a few poses."""
    x, y, spread = poses[len(poses) // 2, 0], poses[len(poses) // 2, 1], 0.0
    for i in range(len(poses)):
        spread = max(spread, (poses[i, 0] - x) ** 2 + (poses[i, 1] - y) ** 2)
    near, count, reach = np.empty(len(circles), np.int64), 0, reach + math.sqrt(spread)
    for tile in range(len(circles)):
        if (circles[tile, 0] - x) ** 2 + (circles[tile, 1] - y) ** 2 < (reach + 2 * circles[tile, 2]) ** 2:
            near[count] = tile
            count += 1
    return near[:count]


def _tiles_under(shapes: Any) -> Floats:
    """x and y of the corners of all tiles that a shape touches, and of a few more."""
    corners, parts = [], shapely.get_parts(shapes)
    for part, (west, south, east, north) in zip(parts, np.floor(shapely.bounds(parts) / _TILE), strict=True):
        x, y = _TILE * np.mgrid[west : east + 1, south : north + 1].reshape(2, -1)
        near = len(x) < 100 or shapely.dwithin(part, shapely.points(x, y), 2 * _TILE)
        corners.append(np.column_stack([x, y])[near].reshape(-1, 2))
    return np.unique(np.concatenate(corners), axis=0).T


def outlines_of(shapes: Any) -> Outlines:
    if not len(shapes):
        return Outlines(np.empty((0, 4)), np.empty(0, np.int64), np.zeros(1, np.int64), np.empty((0, 3)))
    x, y = _tiles_under(shapes)
    tiles = shapely.box(x, y, x + _TILE, y + _TILE)
    owner, tile = shapely.STRtree(tiles).query(shapes, "intersects")
    owner, tile = (column[np.argsort(tile, kind="stable")] for column in (owner, tile))
    parts, pair = shapely.get_parts(shapely.intersection(shapes[owner], tiles[tile]), return_index=True)
    rings, part = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
    points, ring = shapely.get_coordinates(shapely.segmentize(rings, _LONGEST_EDGE), return_index=True)
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    pair = pair[part[ring[starts]]]
    used, firsts = np.unique(tile[pair], return_index=True)
    circles = np.column_stack(
        [x[used] + _TILE / 2, y[used] + _TILE / 2, np.full(len(used), _TILE / math.sqrt(2))]
    )
    edges = np.column_stack([points[starts], points[starts + 1]])
    return Outlines(
        edges, owner[pair].astype(np.int64), np.append(firsts, len(edges)).astype(np.int64), circles
    )
