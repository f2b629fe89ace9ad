"""Makes whole lines of pieces that were drawn twice, that overlap, or whose ends just miss."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

from hao_core.arrays import Floats
from warehouse.lines.joining import backwards, joined, vertices_along
from warehouse.lines.measuring import angle_between, spot, steps_of

_ON_THE_LINE = 0.05  # m within which one line lies on another
_SLIP = 1.0  # m by which two ends may miss at a corner
WIDEST_GAP = 5.0  # m that are bridged where the road runs straight on
_MOST_PATHS, _MOST_VERTICES = 5000, 500_000  # beyond these a layer is a map, and not one road
_MOST_RUNS = 300


@dataclass(frozen=True, eq=False)
class Mend:
    """What was done, in words, and a vertex of the line that it was done to."""

    vertex: Floats
    words: str


def _outline(path: Floats, scale: Floats) -> Any:
    return shapely.LineString(vertices_along(path) * scale)


def _without_doubles(paths: list[Floats], scale: Floats) -> tuple[list[Floats], list[Mend]]:
    """Drops each path that lies wholly on others. Of two alike, the first stays."""
    lines = np.array([_outline(path, scale) for path in paths], object)
    tree, kept, mends = shapely.STRtree(lines), np.ones(len(paths), bool), []
    for index in sorted(range(len(paths)), key=lambda n: (round(lines[n].length, 1), -n)):
        line = lines[index]
        near = tree.query(line.interpolate(0.5, normalized=True), "dwithin", _ON_THE_LINE)
        if line.length < 4 * _ON_THE_LINE or kept[near].sum() < 2:
            continue
        others = [n for n in tree.query(line, "dwithin", _ON_THE_LINE) if kept[n] and n != index]
        along = shapely.points(shapely.get_coordinates(line.segmentize(line.length / 50)))
        if shapely.dwithin(shapely.multilinestrings(lines[others]), along, _ON_THE_LINE).all():
            kept[index] = False
            words = (
                f"a piece of {line.length:,.2f} m from {spot(paths[index][0])} is drawn twice, and used once"
            )
            mends.append(Mend(paths[others[0]][0], words))
    return [path for path, stays in zip(paths, kept, strict=True) if stays], mends


def _from_end(runs: list[Floats], end: int) -> Floats:
    """Ends are numbered two to a run. This is the run that starts at one."""
    return backwards(runs[end // 2]) if end % 2 else runs[end // 2]


def _heading(line: Any, distance: float) -> Floats:
    first, last = (line.interpolate(max(distance + step, 0)).coords[0] for step in (-2.0, 2.0))
    heading: Floats = np.subtract(last, first)
    return heading


def _miss(one: Any, other: Any) -> float | None:
    """The gap between the starts of two lines that continue each other; negative if they overlap."""
    starts = shapely.get_point([one, other], 0)
    gap = float(starts[0].distance(starts[1]))
    overlap = float(other.project(starts[0])) if one.distance(starts[1]) <= _SLIP else 0.0
    if overlap > _SLIP and other.distance(starts[0]) <= _SLIP:
        shared = shapely.line_interpolate_point(other, np.linspace(0, overlap, 20))
        runs_on = angle_between(-_heading(one, 0), _heading(other, overlap)) < 45
        is_part = overlap < min(one.length, other.length)
        return -overlap if runs_on and is_part and shapely.dwithin(one, shared, _SLIP).all() else None
    turn = angle_between(-_heading(one, 0), _heading(other, 0))
    if gap > min(WIDEST_GAP, max(one.length, other.length) / 5):
        return None
    if gap <= _SLIP:
        # Lines that end side by side, such as the two edges of a kerb, are not one line.
        return gap if turn < 150 else None
    across = np.subtract(other.coords[0], one.coords[0])
    return gap if turn < 45 and angle_between(across, _heading(other, 0) - _heading(one, 0)) < 45 else None


def _led_from(run: Floats, vertex: Floats, miss: float, scale: Floats) -> Floats:
    """The run, cut back or drawn out to start at a vertex."""
    start = np.array([[*vertex[:2], 0.0]])
    if miss > _SLIP and not run[0, 2]:
        return np.vstack([start, run])
    lengths = steps_of(run[:, :2] * scale) / np.sinc(run[:-1, 2] / (2 * math.pi))
    cut = -miss if miss < 0 else _outline(run[:20], scale).project(shapely.Point(vertex[:2] * scale))
    reached = np.cumsum(lengths)
    leg = min(int(np.searchsorted(reached, cut + _ON_THE_LINE)), len(lengths) - 1)
    chord = math.dist(vertex[:2] * scale, run[leg + 1, :2] * scale)
    turn = abs(run[leg, 2]) * (reached[leg] - cut) / lengths[leg]
    half = math.asin(min(chord * abs(run[leg, 2]) / (2 * lengths[leg]), 1.0))  # an arc keeps its radius
    start[0, 2] = math.copysign(2 * half if turn < math.pi else 2 * (math.pi - half), run[leg, 2])
    return np.vstack([start, run[leg + 1 :]])


def _kink(one: Floats, other: Floats, scale: Floats) -> float:
    """Radians by which two runs that start at one vertex miss being tangent."""
    legs = [(run[1, :2] - run[0, :2]) * scale for run in (one, other)]
    first, second = (math.atan2(y, x) - run[0, 2] / 2 for (x, y), run in zip(legs, (one, other), strict=True))
    return abs(math.remainder(first - second + math.pi, math.tau))


def _with_ends_met(runs: list[Floats], scale: Floats) -> tuple[list[Floats], list[Mend]]:
    """Two ends are brought together only if no third could be meant."""
    lines = [_outline(_from_end(runs, end), scale) for end in range(2 * len(runs))]
    starts = shapely.get_point(lines, 0)
    close = set(map(tuple, shapely.STRtree(lines).query(starts, "dwithin", WIDEST_GAP).T.tolist()))
    misses = {
        (one, other): miss
        for one, other in sorted(close)
        if one // 2 < other // 2 and (other, one) in close
        if (miss := _miss(lines[one], lines[other])) is not None
    }
    runs, mends = list(runs), []
    for (one, other), miss in misses.items():
        rivals = [abs(size) for pair, size in misses.items() if {one, other} & set(pair)]
        crowd = shapely.dwithin(starts[one], starts, 2 * max(miss, 0) + _ON_THE_LINE)
        if sum(size <= 2 * abs(miss) + _ON_THE_LINE for size in rivals) > 1 or crowd.sum() > 2:
            continue
        stays, moves = _from_end(runs, one), _from_end(runs, other)
        led = _led_from(moves, stays[0], miss, scale)
        if stays[0, 2] or moves[0, 2]:  # the piece that fell short is the one that leaves no corner
            instead = _led_from(stays, moves[0], miss, scale)
            if _kink(moves, instead, scale) < _kink(stays, led, scale):
                stays, led, other = moves, instead, one
        vertex = stays[0]
        runs[other // 2] = backwards(led) if other % 2 else led
        what = "a gap" if miss > 0 else "an overlap"
        mends.append(
            Mend(vertex, f"two pieces are joined across {what} of {abs(miss):,.2f} m at {spot(vertex)}")
        )
    return runs, mends


def mended_runs(paths: list[Floats], within: float, scale: Floats) -> list[tuple[Floats, list[str]]]:
    """Each run of joined paths, and what was mended in it. `scale` is the metres in a unit of x and of y."""
    paths = [path for path in paths if len(path) > 1 and np.ptp(path[:, :2], axis=0).any()]
    if not 1 < len(paths) <= _MOST_PATHS or sum(map(len, paths)) > _MOST_VERTICES:
        return [(run, []) for run in joined(paths, within)]
    paths, mends = _without_doubles(paths, scale)
    runs = joined(paths, within)
    if 1 < len(runs) <= _MOST_RUNS:
        runs, more = _with_ends_met(runs, scale)
        runs, mends = joined(runs, within), mends + more
    said: list[list[str]] = [[] for _ in runs]
    if mends:
        owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        nearest = cKDTree(np.concatenate(runs)[:, :2]).query([mend.vertex[:2] for mend in mends])[1]
        for owner, mend in zip(owners[nearest], mends, strict=True):
            said[owner].append(mend.words)
    return list(zip(runs, said, strict=True))


def mends_note(name: str, mends: list[str]) -> tuple[str, ...]:
    """One note on all that was mended in a file, or none."""
    more = f"; and {len(mends) - 5} more such" if len(mends) > 5 else ""
    return (f"{name}: {'; '.join(mends[:5])}{more}.",) if mends else ()


def narrowest_gap(ends: list[Floats], scale: Floats) -> tuple[float, Floats]:
    """The least distance in metres between the (2, 2) ends of two lines, and one of those ends."""
    gaps = [
        (math.dist(a * scale, b * scale), a)
        for one, other in combinations(ends, 2)
        for a in one
        for b in other
    ]
    return min(gaps, key=lambda gap: gap[0])
