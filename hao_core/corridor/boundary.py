"""How far inside the corridor a road stays, along its whole length and not only at stations."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.corridor.region import Region
from hao_core.geometry.centreline import LENGTH, Centreline, advance

_GROUP = 32  # edges under one bounding circle
_LEAST_STRIDE = 0.25  # m
_FAR = 5.0  # m of clearance beyond which the exact figure is not worth finding


@compiled
def _depth(edges: Floats, circles: Floats, x: float, y: float) -> tuple[float, float, float]:
    """The signed distance into the region, and the direction in which it grows."""
    bound = np.inf
    for group in range(len(circles)):
        bound = min(bound, (x - circles[group, 0]) ** 2 + (y - circles[group, 1]) ** 2)
    # Each circle is centred on a corner, so the nearest centre bounds the distance.
    bound = math.sqrt(bound)
    least, away_x, away_y, side = np.inf, 0.0, 0.0, 0.0
    for group in range(len(circles)):
        if (x - circles[group, 0]) ** 2 + (y - circles[group, 1]) ** 2 > (bound + circles[group, 2]) ** 2:
            continue
        for edge in range(group * _GROUP, min((group + 1) * _GROUP, len(edges))):
            dx, dy, ex, ey = x - edges[edge, 0], y - edges[edge, 1], edges[edge, 2], edges[edge, 3]
            along = min(max(dx * ex + dy * ey, 0.0), edges[edge, 4])
            dx, dy = dx - along * ex, dy - along * ey
            if dx * dx + dy * dy < least:
                least, away_x, away_y = dx * dx + dy * dy, dx, dy
                if along == 0.0:
                    side = dx * edges[edge, 5] + dy * edges[edge, 6]
                elif along == edges[edge, 4]:
                    side = dx * edges[edge, 7] + dy * edges[edge, 8]
                else:
                    side = dy * ex - dx * ey
        bound = min(bound, math.sqrt(least))
    depth = math.copysign(max(math.sqrt(least), 1e-12), side)
    return depth, away_x / depth, away_y / depth


@compiled
def _depth_along(edges: Floats, circles: Floats, piece: Floats, run: float) -> tuple[float, float, float]:
    x, y, _, _ = advance(piece, run)
    return _depth(edges, circles, x, y)


@compiled
def _tightest(edges: Floats, circles: Floats, pieces: Floats, indices: Ints, spans: Floats) -> Floats:
    found = np.empty((len(indices), 4))
    for row in range(len(indices)):
        piece = pieces[indices[row]]
        length = max(piece[LENGTH], 1e-9)
        first, last = spans[row, 0] * length, spans[row, 1] * length
        run, least, where, stride = first, np.inf, first, 0.0
        while True:
            depth = _depth_along(edges, circles, piece, run)[0]
            # Depth changes by at most a metre per metre, so such a stride cannot skip the boundary.
            step = max(abs(depth), _LEAST_STRIDE, (last - first) / 2000)
            if depth < least:
                least, where, stride = depth, run, step
            if run >= last:
                break
            run = min(run + step, last)
        for _ in range(7 if least < _FAR else 0):
            stride /= 2
            for run in (max(where - stride, first), min(where + stride, last)):
                depth = _depth_along(edges, circles, piece, run)[0]
                if depth < least:
                    least, where = depth, run
        found[row, 0], found[row, 1], found[row, 2] = _depth_along(edges, circles, piece, where)
        found[row, 3] = where / length
    return found


class Clearances(NamedTuple):
    """For each part of a road: its least depth inside the corridor, the way inward, and where that is."""

    depth: Floats
    inward: Floats
    share: Floats


def _ring_edges(ring: Floats) -> Floats:
    """Start, direction, length, and the inward direction at the first and at the second corner."""
    legs = np.diff(ring, axis=0)
    lengths = np.hypot(*legs.T)
    starts, direction = ring[:-1][lengths > 0], legs[lengths > 0] / lengths[lengths > 0, None]
    inward = np.column_stack([-direction[:, 1], direction[:, 0]])
    corner = inward + np.roll(inward, 1, axis=0)
    return np.column_stack([starts, direction, lengths[lengths > 0], corner, np.roll(corner, -1, axis=0)])


class Boundary:
    """The edge of a region, laid out for fast signed distances."""

    def __init__(self, region: Region) -> None:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
        self._edges = np.concatenate([_ring_edges(shapely.get_coordinates(ring)) for ring in rings])
        circles = []
        for first in range(0, len(self._edges), _GROUP):
            group = self._edges[first : first + _GROUP]
            corners = np.concatenate([group[:, :2], group[:, :2] + group[:, 2:4] * group[:, 4:5]])
            centre = group[len(group) // 2, :2]
            circles.append([*centre, np.hypot(*(corners - centre).T).max()])
        self._circles = np.array(circles)

    def clearances(self, road: Centreline, pieces: Ints, spans: Floats) -> Clearances:
        """Each part lies on a piece of the road, between the two shares of its length in `spans`."""
        found = _tightest(self._edges, self._circles, road.pieces, pieces, spans)
        return Clearances(found[:, 0], np.ascontiguousarray(found[:, 1:3]), found[:, 3].copy())
