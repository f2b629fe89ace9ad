"""Finds where a GPS receiver stood still while its position drifted. All is in metres."""

import math

import numpy as np
from scipy.spatial import cKDTree

from hao_core.arrays import Bools, Floats
from warehouse.lines.measuring import angle_between, steps_of

_SHARP = 75.0  # degrees at one point
_FEWEST_SHARP = 4
_CALM = 7  # points in a row with no sharp turn, which end a stop
_WIDEST = 50.0  # m across a stop
_WINDING = 2.0  # times its width that the track runs inside a stop
_FITTED = 6  # points on each side of a stop that show how the road goes
_LEAST_DETOUR = 8.0  # m that a slow drift must add to the track
_MOST_PAIRS = 5_000_000


def _tangles(points: Floats) -> list[tuple[int, int]]:
    """The first and last point of each small patch with many sharp turns. A hairpin has one or two."""
    legs = np.diff(points, axis=0)
    sharp = np.flatnonzero(angle_between(legs[:-1], legs[1:]) > _SHARP) + 1
    found = []
    for turns in np.split(sharp, np.flatnonzero(np.diff(sharp) > _CALM) + 1):
        if len(turns) >= _FEWEST_SHARP:
            patch = points[turns[0] : turns[-1] + 1]
            width = math.hypot(*np.ptp(patch, axis=0))
            if len(patch) >= 8 and width < _WIDEST and steps_of(patch).sum() > _WINDING * width:
                found.append((int(turns[0]), int(turns[-1])))
    return found


def _best_joint(points: Floats, arrivals: range, departures: range) -> tuple[int, int]:
    """The last point before a stop and the first after it, between which the road runs on most evenly."""
    pairs = np.array([(before, after) for before in arrivals for after in departures if before < after])
    offsets = np.arange(_FITTED)
    rows = np.hstack([pairs[:, :1] - offsets[::-1], pairs[:, 1:] + offsets])
    curve = np.vander(np.linspace(-1, 1, 2 * _FITTED), 3)
    misfits = (np.eye(2 * _FITTED) - curve @ np.linalg.pinv(curve)) @ (points[rows] - points[pairs[0, 0]])
    before, after = pairs[(misfits**2).sum(axis=(1, 2)).argmin()]
    return int(before), int(after)


def _drift_at_start(points: Floats, last_turn: int) -> slice:
    """The drift before the track gets going. The first point stays if the road leads back to it."""
    start = min(last_turn + _CALM, len(points) - _FITTED)
    while start > 0:
        ahead = points[start : start + _FITTED]
        stride = (ahead[-1] - ahead[0]) / (_FITTED - 1)
        if math.dist(points[start - 1], ahead[0] - stride) > 0.7 * math.hypot(*stride):
            lead = ahead[0] - points[0]
            # In a scatter, unlike a slow drift, the first point is no better than any other.
            if np.median(steps_of(points[: start + 1])) < math.hypot(*lead) / 3:
                return slice(int(angle_between(lead, stride) < _SHARP / 2), start)
            is_behind = (np.median(points[:start], axis=0) - ahead) @ stride > stride @ stride / 2
            return slice(start + int(is_behind.argmin()))
        start -= 1
    return slice(0)


def _stops(points: Floats, stride: int) -> Bools:
    """Seen in the means of `stride` points, since a slow drift or a noisy walk hides a stop otherwise."""
    count = len(points)
    drift = np.zeros(count, bool)
    means = points[: count // stride * stride].reshape(-1, stride, 2).mean(axis=1)
    for first_turn, last_turn in _tangles(means):
        first, last, reach = first_turn * stride, (last_turn + 1) * stride - 1, _CALM * stride
        at_start, at_end = first < _FITTED * stride, last >= count - _FITTED * stride
        if at_start and not at_end:
            drift[_drift_at_start(points, last)] = True
        elif at_end and not at_start:
            drift[::-1][_drift_at_start(points[::-1], count - 1 - first)] = True
        elif not at_start:
            arrivals = range(max(first - reach, _FITTED - 1), first + reach // 2)
            departures = range(last - reach // 2, min(last + reach, count - _FITTED) + 1)
            before, after = _best_joint(points, arrivals, departures)
            drift[before + 1 : after] = True
    return drift


def _detours(points: Floats, along: Floats) -> list[tuple[int, int]]:
    """The first and last point of each stretch that comes back to within two steps of where it was."""
    steps = np.sort(np.diff(along))
    usual = steps[np.searchsorted(np.cumsum(steps), along[-1] / 2)]  # by length, so that stops count little
    reach = float(np.clip(2 * usual, 5.0, _WIDEST / 2))
    moved = np.flatnonzero(np.append(True, np.diff(points // (reach / 4), axis=0).any(axis=1)))
    tree = cKDTree(points[moved])
    if tree.count_neighbors(tree, reach) > _MOST_PAIRS:
        return []
    first, last = moved[tree.query_pairs(reach, output_type="ndarray")].T
    gaps, lengths = np.hypot(*(points[last] - points[first]).T), along[last] - along[first]
    is_detour = (lengths > np.maximum(_WINDING * gaps, gaps + _LEAST_DETOUR)) & (last - first > _FITTED)
    inside = np.zeros(len(points), int)
    np.add.at(inside, first[is_detour], 1)
    np.add.at(inside, last[is_detour], -1)
    edges = np.flatnonzero(np.diff(np.cumsum(inside) > 0, prepend=False))
    return [(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]


def _last_in_stride(points: Floats, index: int, goal: Floats) -> int:
    """The last point from `index` on that keeps the pace and the course, and is short of `goal`."""
    while index + 1 < len(points):
        stride = (points[index] - points[index - 3]) / 3
        is_short = (goal - points[index + 1]) @ stride > stride @ stride / 2
        if not is_short or math.dist(points[index + 1], points[index] + stride) > math.hypot(*stride) / 2:
            break
        index += 1
    return index


def _walks_back(patch: Floats, course: Floats, pace: float) -> bool:
    """Whether the track goes straight back at its usual pace, as it does between two hairpins."""
    count = max(math.ceil(2 * _LEAST_DETOUR / pace), 2)
    if len(patch) <= count:
        return False
    chords, steps = patch[count:] - patch[:-count], steps_of(patch)
    lengths = np.convolve(steps, np.ones(count), "valid")
    is_steady = (np.abs(steps / pace - 1) > 0.6).sum() <= 2 + len(steps) / 8
    is_paced = (np.abs(lengths / (count * pace) - 1) < 0.3) & (np.hypot(*chords.T) > 0.85 * lengths)
    return bool(is_steady and (is_paced & (angle_between(chords, course) > 135)).any())


def _slow_drifts(points: Floats) -> Bools:
    """Small detours after which the track goes on as it came. After a hairpin it goes back."""
    drift, along = np.zeros(len(points), bool), np.append(0, np.cumsum(steps_of(points)))
    for first, last in _detours(points, along):
        if first < 3 or last >= len(points) - 3:
            continue
        patch, legs = points[first : last + 1], np.diff(points[first - 1 : last + 2], axis=0)
        behind = min(first - 2, max(np.searchsorted(along, along[first] - 10) - 1, 0))
        ahead = max(last + 2, min(np.searchsorted(along, along[last] + 10), len(points) - 1))
        coming = points[first] - points[behind]
        going = points[ahead] - points[last]
        chord = patch[-1] - patch[0]
        goes_on = angle_between(coming, going) < _SHARP and angle_between(coming + going, chord) < 30
        is_erratic = angle_between(legs[:-1], legs[1:]).max() > _SHARP
        is_small = math.hypot(*np.ptp(patch, axis=0)) < 2 * _WIDEST
        pace = (along[first] - along[behind] + along[ahead] - along[last]) / (first - behind + ahead - last)
        if goes_on and is_erratic and is_small and not _walks_back(patch, coming + going, pace):
            before = _last_in_stride(points, first, points[last])
            after = len(points) - 1 - _last_in_stride(points[::-1], len(points) - 1 - last, points[before])
            drift[before + 1 : after] = True
    return drift


def standstills(points: Floats) -> Bools:
    """The points that were recorded during stops, but for one at each."""
    drift = _slow_drifts(points) if len(points) >= 3 * _FITTED else np.zeros(len(points), bool)
    for stride in (1, 3, 9):
        kept = np.flatnonzero(~drift)
        if len(kept) >= 3 * _FITTED * stride:
            drift[kept] = _stops(points[kept], stride)
    return drift
