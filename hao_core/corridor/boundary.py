"""How far inside the corridor a road stays, along its whole length and not only at stations."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.corridor.region import Region
from hao_core.geometry.centreline import LENGTH, Centreline, advance

_LEAF = 4  # edges
_LEAST_STRIDE = 0.25  # m
_EVERYWHERE = 1e6  # m
_FAR = 5.0  # m of clearance beyond which the search has no use for the exact figure


@compiled
def _offset(chords: Floats, row: int, x: float, y: float) -> tuple[float, float, float]:
    """From the nearest point of a chord (start, direction and length), and how far along that is."""
    dx, dy = x - chords[row, 0], y - chords[row, 1]
    along = min(max(dx * chords[row, 2] + dy * chords[row, 3], 0.0), chords[row, 4])
    return dx - along * chords[row, 2], dy - along * chords[row, 3], along


@compiled
def _tree(edges: Floats, leaves: int) -> Floats:
    """A binary tree over runs of edges. Each node is a chord, and how far its edges stray from that."""
    nodes = np.zeros((2 * leaves, 6))
    size, level = _LEAF, leaves
    while level:
        for node in range(level, 2 * level):
            first = (node - level) * size
            last = min(first + size, len(edges)) - 1
            if last < first:
                nodes[node, 5] = -np.inf
                continue
            dx = edges[last, 0] + edges[last, 2] * edges[last, 4] - edges[first, 0]
            dy = edges[last, 1] + edges[last, 3] * edges[last, 4] - edges[first, 1]
            length = max(math.hypot(dx, dy), 1e-12)
            nodes[node, 0], nodes[node, 1] = edges[first, 0], edges[first, 1]
            nodes[node, 2], nodes[node, 3], nodes[node, 4] = dx / length, dy / length, length
            for corner in range(2 * first, 2 * last + 2):
                edge, run = corner // 2, corner % 2 * edges[corner // 2, 4]
                x, y = edges[edge, 0] + run * edges[edge, 2], edges[edge, 1] + run * edges[edge, 3]
                dx, dy, _ = _offset(nodes, node, x, y)
                nodes[node, 5] = max(nodes[node, 5], math.hypot(dx, dy))
        size, level = 2 * size, level // 2
    return nodes


@compiled
def _tightest(
    edges: Floats,
    nodes: Floats,
    pieces: Floats,
    indices: Ints,
    spans: Floats,
    far: float,
    stride_least: float,
) -> Floats:
    found, leaves, nearest = np.empty((len(indices), 4)), len(nodes) // 2, 0
    for row in range(len(indices)):
        piece = pieces[indices[row]]
        length = max(piece[LENGTH], 1e-9)
        first, last = spans[row, 0] * length, spans[row, 1] * length
        run, least, where, stride, centre, halvings = first, np.inf, first, 0.0, first, -1
        while True:
            x, y, _, _ = advance(piece, run)
            # The last point's nearest edge rules out most of the tree.
            dx, dy, _ = _offset(edges, nearest, x, y)
            distance, node = math.sqrt(dx * dx + dy * dy), 1
            while node:
                dx, dy, _ = _offset(nodes, node, x, y)
                reach = distance + nodes[node, 5]
                if reach > 0 and dx * dx + dy * dy < reach * reach:
                    if node < leaves:
                        node *= 2
                        continue
                    for edge in range((node - leaves) * _LEAF, min((node - leaves + 1) * _LEAF, len(edges))):
                        dx, dy, _ = _offset(edges, edge, x, y)
                        if dx * dx + dy * dy < distance * distance:
                            distance, nearest = math.sqrt(dx * dx + dy * dy), edge
                while node & 1:
                    node >>= 1
                node += node > 0
            dx, dy, along = _offset(edges, nearest, x, y)
            side = dy * edges[nearest, 2] - dx * edges[nearest, 3]
            if along == 0.0 or along == edges[nearest, 4]:
                corner = 5 if along == 0.0 else 7
                side = dx * edges[nearest, corner] + dy * edges[nearest, corner + 1]
            depth = math.copysign(max(distance, 1e-12), side)
            # Depth changes by at most a metre per metre, so such a stride cannot skip the boundary.
            step = max(abs(depth), stride_least, (last - first) / 2000)
            if depth < least:
                least, where, stride = depth, run, step if halvings < 0 else stride
                found[row, 0], found[row, 1], found[row, 2] = depth, dx / depth, dy / depth
            if halvings < 0 and run < last:
                run = min(run + step, last)
                continue
            # Then both sides of the tightest spot are tried, ever closer to it, until that cannot matter.
            halvings += 1
            if halvings == 14 or not least < far or (stride < 0.2 * least and far < np.inf):
                break
            if halvings % 2 == 0:
                stride, centre = stride / 2, where
            run = max(centre - stride, first) if halvings % 2 == 0 else min(centre + stride, last)
        found[row, 3] = where / length
        if not least < np.inf:
            found[row, 0], found[row, 1], found[row, 2] = -1e9, 0.0, 0.0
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
        self._nodes = _tree(self._edges, 1 << (len(self._edges) // _LEAF).bit_length())

    @classmethod
    def around(cls, obstacles: Region) -> "Boundary":
        """Of all the ground outside them."""
        return cls(obstacles.centroid.buffer(_EVERYWHERE, quad_segs=1).difference(obstacles))

    def clearances(self, road: Centreline, pieces: Ints, spans: Floats, exact: bool = False) -> Clearances:
        """Each part lies on a piece of the road, between the two shares of its length in `spans`."""
        far = np.inf if exact else _FAR
        found = _tightest(self._edges, self._nodes, road.pieces, pieces, spans, far, _LEAST_STRIDE)
        return Clearances(found[:, 0], found[:, 1:3], found[:, 3])

    def rough_depths(self, road: Centreline, pieces: Ints, spans: Floats, stride: float) -> Floats:
        """The least depth of each part, looked at no more often than every `stride` metres."""
        return _tightest(self._edges, self._nodes, road.pieces, pieces, spans, -np.inf, stride)[:, 0]
