"""Where a road passes things that stay put on the ground."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import HEADING, LENGTH, Centreline, advance, poses_at

_SCAN = 4.0  # m between the points from which the exact station is refined


@compiled
def _locate(pieces: Floats, targets: Floats) -> Floats:
    begins = np.zeros(len(pieces) + 1)
    for index in range(len(pieces)):
        begins[index + 1] = begins[index] + pieces[index, LENGTH]
    count = int(min(max(begins[-1] / _SCAN, 0), 1e5)) + 2  # a wild plan has any length
    spacing = begins[-1] / (count - 1)
    scan, found = poses_at(pieces, spacing * np.arange(count)), np.full(len(targets), np.nan)
    start = 0
    for row in range(len(targets)):
        x, y, heading = targets[row, 0], targets[row, 1], targets[row, 2]
        is_line = not math.isnan(heading)
        east, north = math.cos(heading), math.sin(heading)
        # Targets mostly come in order, so the scan starts at the last one found and wraps round.
        nearest, first, start, passed = np.inf, max(start, 0), -1, 0
        while passed < count:
            index = first + passed - (count if first + passed >= count else 0)
            dx, dy = scan[index, 0] - x, scan[index, 1] - y
            distance, ahead = math.sqrt(dx * dx + dy * dy), dx * east + dy * north
            # Only a forward crossing counts: the other leg of a hairpin cuts the same line backward.
            behind = (
                ahead - 2e-6
                if index == 0
                else (scan[index - 1, 0] - x) * east + (scan[index - 1, 1] - y) * north
            )
            if distance < nearest and (not is_line or (ahead >= -1e-6 and behind < 0)):
                nearest, start = distance, index
            # No point nearer along the road than this can be better.
            skip = int(min((distance - nearest) / abs(spacing), count - index)) if distance > nearest else 0
            passed += max(skip, 1)
        if start < 0:
            continue
        low, high = spacing * max(start - 1, 0), spacing * min(start + (not is_line), count - 1)
        index = 0
        while index < len(pieces) - 1 and low > begins[index + 1]:
            index += 1
        for _ in range(36):
            middle, piece = (low + high) / 2, index
            while piece < len(pieces) - 1 and middle > begins[piece + 1]:
                piece += 1
            at_x, at_y, facing, _ = advance(pieces[piece], middle - begins[piece])
            if not is_line:
                east, north = math.cos(facing), math.sin(facing)
            if (at_x - x) * east + (at_y - y) * north < 0:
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


@compiled
def room_beside(
    poses: Floats, stations: Floats, others: Floats, other_stations: Floats, wanted: Floats, within: float
) -> Floats:
    """The (n, 2) `wanted` offsets to the left and right, cut short where another part of the road is nearer.

    That part is looked for among the `others`, up to `within` metres along the road.
    """
    room = wanted.copy()
    for i in range(len(poses)):
        if wanted[i, 0] <= 0 and wanted[i, 1] <= 0:
            continue
        east, north = math.cos(poses[i, HEADING]), math.sin(poses[i, HEADING])
        j, after = np.searchsorted(other_stations, stations[i] - within), stations[i] + within
        spacing = other_stations[1] - other_stations[0]
        while j < len(others) and other_stations[j] <= after:
            dx, dy = others[j, 0] - poses[i, 0], others[j, 1] - poses[i, 1]
            left, square = dy * east - dx * north, dx * dx + dy * dy
            if abs(left) > 1e-3:
                side = 0 if left > 0 else 1
                room[i, side] = min(room[i, side], square / (2 * abs(left)))
            j += 1 + int(max(math.sqrt(square) - 2 * max(room[i, 0], room[i, 1]), 0.0) / spacing)
    return room
