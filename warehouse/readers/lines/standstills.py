"""Finds where a GPS receiver stood still while its position drifted. All is in metres."""

import math

import numpy as np

from hao_core.arrays import Bools, Floats
from warehouse.readers.lines.measuring import angle_between, steps_of

_SHARP = 75.0  # degrees at one point
_FEWEST_SHARP = 4
_CALM = 7  # points in a row with no sharp turn, which end a stop
_WIDEST = 50.0  # m across a stop
_WINDING = 2.0  # times its width that the track runs inside a stop
_FITTED = 6  # points on each side of a stop that show how the road goes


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
            leads_on = lead.any() and angle_between(lead, stride) < _SHARP / 2
            return slice(int(leads_on), start)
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


def standstills(points: Floats) -> Bools:
    """The points that were recorded during stops, but for one at each."""
    drift = np.zeros(len(points), bool)
    for stride in (1, 3, 9):
        kept = np.flatnonzero(~drift)
        if len(kept) >= 3 * _FITTED * stride:
            drift[kept] = _stops(points[kept], stride)
    return drift
