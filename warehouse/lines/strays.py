"""Finds the points of a recorded line that are off it, or that go over it again. All is in metres."""

import math

import numpy as np
import shapely

from hao_core.arrays import Bools, Floats
from warehouse.lines.measuring import angle_between, steps_of

_FAR_FROM_ZERO = 50_000.0
_FEWEST_POINTS = 8  # from which the usual step can be told
_LEAST_SPIKE = 8.0  # m: anything smaller is jitter, which the fit smooths
_LONGEST_STEP = 60.0  # m: points further apart than this were placed on purpose
_MOST_IN_A_SPIKE = 8
_AROUND = 10  # steps on each side that show how a line goes there
_ABRUPT = 45.0  # degrees at one point


def at_zero(points: Floats) -> Bools:
    """Points at 0, 0, which is what a logger writes with no signal, unless the road itself is there."""
    zero: Bools = (points[:, 0] == 0) & (points[:, 1] == 0)
    others = points[~zero]
    return zero & bool(len(others) > 1 and np.hypot(*others.T).min() > _FAR_FROM_ZERO)


def _sideways(points: Floats) -> Floats:
    """How far each inner point lies to the left of the chord between its neighbours."""
    chords, legs = points[2:] - points[:-2], points[1:-1] - points[:-2]
    cross = chords[:, 0] * legs[:, 1] - chords[:, 1] * legs[:, 0]
    offsets: Floats = cross / np.maximum(np.hypot(*chords.T), 1e-9)
    return offsets


def _jitters(points: Floats) -> bool:
    offsets = _sideways(points)
    return bool((offsets[1:] * offsets[:-1] < -1e-4).mean() > 0.3)


def _is_spike(points: Floats, before: int, after: int) -> bool:
    """Whether the line leaps away after one point, and leaps back to go on as if it had not.

    A hairpin differs: its legs run on smoothly from the road, and end up going opposite ways.
    """
    behind, ahead = points[max(before - _AROUND, 0) : before + 1], points[after : after + _AROUND + 1]
    out, back = points[before + 1] - points[before], points[after] - points[after - 1]
    leaps, gap = np.hypot(*np.array([out, back]).T), math.dist(points[before], points[after])
    if leaps.sum() < 1.8 * gap or leaps.min() < 0.3 * leaps.max() or len(behind) + len(ahead) < 7:
        return False
    step = np.median(np.concatenate([steps_of(behind), steps_of(ahead)]))
    noise = np.median(np.abs(np.concatenate([_sideways(behind), _sideways(ahead)])))
    chord = shapely.LineString(points[[before, after]])
    away = shapely.distance(chord, shapely.points(points[before + 1 : after])).min()
    if away > max(1000, 50 * step, 20 * gap):
        return True
    count = after - before - 1
    if step > _LONGEST_STEP or away < max(_LEAST_SPIKE, 8 * noise, (1.2 if count == 1 else 3) * step):
        return False
    if count > _MOST_IN_A_SPIKE or gap > 1.6 * (count + 1) * step + 6 * noise:
        return False
    coming, going = behind[-1] - behind[-3:][0], ahead[:3][-1] - ahead[0]
    coming, going = (coming if coming.any() else going), (going if going.any() else coming)
    abrupt = [angle_between(coming, out) > _ABRUPT, angle_between(back, going) > _ABRUPT]
    goes_on = angle_between(coming, going) < 60
    return bool((any(abrupt) and goes_on) or (all(abrupt) and count == 1 and away > 2 * gap))


def _false_start(points: Floats) -> int:
    """How many points come before a leap onto the track, as when a receiver first finds its place."""
    steps = steps_of(points)
    for count in range(min(_MOST_IN_A_SPIKE, len(points) - 2 * _AROUND), 0, -1):
        leap, rest = steps[count - 1], steps[count:]
        step = np.median(rest)
        if step > _LONGEST_STEP or leap < max(2 * _LEAST_SPIKE, 5 * step) or leap < steps[: count - 1].sum():
            continue
        # On a drawn line a long first leg is a tangent, so the rest must look recorded.
        is_recorded = rest.max() < 3 * step or (np.quantile(rest, 0.95) < 3 * step and _jitters(points))
        turn = angle_between(points[count] - points[count - 1], points[count + 3] - points[count])
        if is_recorded and (turn > 60 or leap > max(5000, 3 * rest.sum())):
            return count
    return 0


def spikes(points: Floats) -> Bools:
    """Points, alone or a few in a row, that the line leaps out to and back from."""
    stray = np.zeros(len(points), bool)
    if len(points) < _FEWEST_POINTS:
        return stray
    steps = steps_of(points)
    leaps = np.flatnonzero(steps > max(_LEAST_SPIKE, 1.3 * float(np.quantile(steps, 0.25))))
    legs = np.diff(points, axis=0)
    for index, before in enumerate(leaps):
        ends = leaps[index + 1 : index + 2 + _MOST_IN_A_SPIKE]
        for last in () if stray[before] else ends[legs[ends] @ legs[before] < 0]:
            if _is_spike(points, int(before), last + 1):
                stray[before + 1 : last + 1] = True
                break
    for kept in (np.flatnonzero(~stray), np.flatnonzero(~stray)[::-1]):
        stray[kept[: _false_start(points[kept])]] = True
    return stray


def repeats(points: Floats) -> Bools:
    """Stretches that copy earlier points exactly, and end where the line had got to or at its end."""
    _, firsts, places = np.unique(points, axis=0, return_index=True, return_inverse=True)
    original = firsts[places.ravel()]
    seen = original < np.arange(len(points))
    again = np.zeros(len(points), bool)
    for start, stop in np.flatnonzero(np.diff(seen, prepend=False, append=False)).reshape(-1, 2):
        again[start:stop] = stop - start > 1 and (original[stop - 1] == start - 1 or stop == len(points))
    return again


def second_passes(points: Floats) -> Bools:
    """Stretches that leap back to an earlier place on the line, and follow it up to where it had got."""
    again = np.zeros(len(points), bool)
    if len(points) < _FEWEST_POINTS:
        return again
    steps, legs = steps_of(points), np.diff(points, axis=0)
    near = min(1.0 + 6 * float(np.median(np.abs(_sideways(points)))), 5.0)
    turns_back = (legs[:-1] * legs[1:]).sum(axis=1) < 0
    for last in np.flatnonzero(
        turns_back & (steps[:-1] > max(2 * _LEAST_SPIKE, 3 * float(np.median(steps))))
    ):
        so_far = points[: last + 1][~again[: last + 1]]
        if len(so_far) < 3 or again[last]:
            continue
        earlier, stop = shapely.LineString(so_far), last + 1
        while stop < len(points) and earlier.distance(point := shapely.Point(points[stop])) <= near:
            if earlier.project(point) >= earlier.length:
                break
            stop += 1
        has_caught_up = math.dist(points[stop - 1], so_far[-1]) < near + 2 * np.median(steps)
        again[last + 1 : stop] = stop - last > 3 and (has_caught_up or stop == len(points))
    return again
