"""Where a road passes things that stay put on the ground."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import LENGTH, Centreline, poses_at

_SCAN = 4.0  # m between the points from which the exact station is refined


@compiled
def _locate(pieces: Floats, targets: Floats) -> Floats:
    length = pieces[:, LENGTH].sum()
    stations = np.linspace(
        0.0, length, int(min(max(length / _SCAN, 0), 1e5)) + 2
    )  # a wild candidate has any length
    scan = poses_at(pieces, stations)
    found = np.full(len(targets), np.nan)
    for row in range(len(targets)):
        x, y, heading = targets[row]
        is_line = not math.isnan(heading)
        east, north = math.cos(heading), math.sin(heading)
        nearest, start, behind = np.inf, -1, 0.0
        for index in range(len(scan)):
            dx, dy = scan[index, 0] - x, scan[index, 1] - y
            ahead = dx * east + dy * north
            # Only a forward crossing counts: the other leg of a hairpin cuts the same line backward.
            crosses = ahead >= -1e-6 and (behind < 0 or (index == 0 and ahead <= 1e-6))
            behind = ahead
            if (crosses or not is_line) and dx * dx + dy * dy < nearest:
                nearest, start = dx * dx + dy * dy, index
        if start < 0:
            continue
        low, high = stations[max(start - 1, 0)], stations[min(start + 1, len(scan) - 1)]
        if is_line:
            high = stations[start]
        for _ in range(36):
            middle = (low + high) / 2
            pose = poses_at(pieces, np.array([middle]))[0]
            facing = heading if is_line else pose[2]
            if (pose[0] - x) * math.cos(facing) + (pose[1] - y) * math.sin(facing) < 0:
                low = middle
            else:
                high = middle
        found[row] = (low + high) / 2
    return found


def crossing_stations(road: Centreline, poses: Floats) -> Floats:
    """Where the road crosses the line square to each pose, nearest to it; NaN where it never does."""
    return _locate(road.pieces, np.ascontiguousarray(poses[:, :3]))


def nearest_stations(road: Centreline, points: Floats) -> Floats:
    """The station of the road that is nearest to each of (n, 2) points."""
    return _locate(road.pieces, np.column_stack([points, np.full(len(points), np.nan)]))


def distances_from(road: Centreline, points: Floats) -> tuple[Floats, Floats]:
    """The distance from each of (n, 2) points to the road, and the station there."""
    stations = nearest_stations(road, points)
    return np.hypot(*(road.at(stations)[:, :2] - points).T), stations
