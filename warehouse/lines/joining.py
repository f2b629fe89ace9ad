"""Joins paths that meet end to end, as the pieces of one road do in a map or a drawing."""

from itertools import pairwise

import numpy as np
from scipy.spatial import cKDTree

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.pieces import arc_between, chained


def backwards(path: Floats) -> Floats:
    return np.column_stack([path[::-1, :2], np.roll(-path[::-1, 2], -1)])


def _without_repeats(path: Floats) -> Floats:
    return path[np.append(np.diff(path[:, :2], axis=0).any(axis=1), True)] if len(path) else path


def joined(paths: list[Floats], within: float) -> list[Floats]:
    """Each run goes the way of its first path, and stops where three meet."""
    distinct = {path.tobytes(): path for path in map(_without_repeats, paths) if len(path) > 1}
    paths = list(distinct.values())
    if not paths:
        return []
    ends = np.array([path[end, :2] for path in paths for end in (0, -1)])
    near = cKDTree(ends).query_ball_point(ends, within)
    mates = {end: sum(others) - end for end, others in enumerate(near) if len(others) == 2}
    used: set[int] = set()

    def onward(end: int) -> list[Floats]:
        following = []
        while (mate := mates.get(end)) is not None and mate // 2 not in used:
            used.add(mate // 2)
            following.append(backwards(paths[mate // 2]) if mate % 2 else paths[mate // 2])
            end = mate ^ 1
        return following

    runs = []
    for index, path in enumerate(paths):
        if index not in used:
            used.add(index)
            ahead = onward(2 * index + 1)
            parts = [*map(backwards, onward(2 * index)[::-1]), path, *ahead]
            runs.append(np.concatenate([*(part[:-1] for part in parts), parts[-1][-1:]]))
    return runs


def vertices_along(path: Floats) -> Floats:
    """(n, 2) points that follow the path's arcs to within 0.01 of its unit."""
    shape = shape_of(path)
    return shape.polyline(0.01) if isinstance(shape, Centreline) else shape


def shape_of(path: Floats) -> Centreline | Floats:
    """A chain if it has arcs, and otherwise its vertices."""
    if not path[:-1, 2].any():
        return path[:, :2]
    return chained([arc_between(start[:2], end[:2], start[2]) for start, end in pairwise(path)])
