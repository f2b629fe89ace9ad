"""A corridor whose width to the left and to the right changes along the road."""

import math

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.geometry.centreline import LENGTH, Centreline, beside

LEEWAY = 0.25  # m that stay open around the line itself, so that a width of 0 still holds a road
_STEP = 2.0  # m


def between_widths(line: Centreline, widths: Floats) -> Region:
    """`widths` is (n, 3): distance, left and right. They change linearly, and hold beyond the ends."""
    widths = widths[np.argsort(widths[:, 0], kind="stable")]
    breaks = np.concatenate([widths[:, 0], np.cumsum(line.pieces[:, LENGTH])])
    even = np.linspace(0, line.length, math.ceil(line.length / _STEP) + 1)
    stations = np.unique(np.concatenate([even, breaks - 1e-3, breaks + 1e-3]).clip(0, line.length))
    left, right = (np.maximum(np.interp(stations, widths[:, 0], side), LEEWAY) for side in widths.T[1:])
    poses = line.at(stations)
    edges = [np.column_stack(beside(poses, offsets[:, None])) for offsets in (left, -right)]
    centre = poses[:, :2]
    # Hulls, since a strip folds over itself where the width exceeds the radius.
    strips = [np.stack([centre[:-1], edge[:-1], edge[1:], centre[1:]], axis=1) for edge in edges]
    hulls = shapely.convex_hull(shapely.multipoints(np.concatenate(strips)))
    caps = shapely.buffer(shapely.points(centre[[0, -1]]), np.minimum(left, right)[[0, -1]])
    return shapely.union_all([*shapely.buffer(hulls, 1e-3, join_style="bevel"), *caps]).simplify(0.005)
