"""A rough best line through the corridor, by dynamic programming over offset, direction and height.

It knows the grade and radius limits, but not K, the haul or the number of curves. That is enough to show
which side of a hill to take, which no descent can find out.
"""

import math

import numpy as np
import shapely
from scipy import ndimage

from hao_core.arrays import Floats, Ints, compiled
from hao_core.geometry.centreline import beside
from hao_core.problem import Problem
from hao_core.sections.areas import CUT, FILL
from hao_core.vertical.prices import Prices
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.stationing import ground_along

_OFFSETS, _HEIGHTS = 27, 25  # odd, so that the middle ones are the guide line and the ground
_OVERHANG = 1.3  # of the half width: the guide line cuts the baseline's corners
_MOST_LINES = 260


@compiled
def _cheapest_path(
    points: Floats,
    ground: Floats,
    costs: Floats,
    rise: float,
    grade: float,
    radius: float,
    bend: float,
    swing: int,
) -> tuple[Ints, Floats]:
    """The offset on each line, and the cost per metre there. `costs` is (lines, offsets, heights)."""
    lines, offsets, heights = costs.shape
    # The best way to each offset and height, by the offset on the line before.
    best = np.full((offsets, offsets, heights), np.inf)
    best[offsets // 2, offsets // 2] = costs[0, offsets // 2]
    came = np.zeros((lines, offsets, offsets, heights, 2), np.int8)
    arriving, source = np.empty(heights), np.zeros(heights, np.int8)
    for line in range(lines - 1):
        onward = np.full(best.shape, np.inf)
        for here in range(offsets):
            for there in range(max(here - swing, 0), min(here + swing + 1, offsets)):
                if not costs[line + 1, there, 0] < np.inf and line < lines - 2:
                    continue
                dx = points[line + 1, there, 0] - points[line, here, 0]
                dy = points[line + 1, there, 1] - points[line, here, 1]
                length = math.hypot(dx, dy)
                arriving[:] = np.inf
                for before in range(max(here - swing, 0), min(here + swing + 1, offsets)):
                    turn = 0.0
                    if line > 0:
                        bx = points[line, here, 0] - points[line - 1, before, 0]
                        by = points[line, here, 1] - points[line - 1, before, 1]
                        turn = abs(math.atan2(bx * dy - by * dx, bx * dx + by * dy))
                        if turn * radius > 0.6 * (length + math.hypot(bx, by)):
                            continue
                    for height in range(heights):
                        if best[before, here, height] + bend * turn < arriving[height]:
                            arriving[height], source[height] = (
                                best[before, here, height] + bend * turn,
                                before,
                            )
                climb, room = (ground[line + 1, there] - ground[line, here]) / rise, grade * length / rise
                for height in range(heights):
                    lowest = min(max(math.ceil(height + climb - room), 0), heights - 1)
                    for start in range(
                        lowest, max(min(math.floor(height + climb + room), heights - 1), lowest) + 1
                    ):
                        # Off the end of the ladder the grade is broken, at a price, so that a path exists.
                        excess = max(abs(height + climb - start) - room, 0.0)
                        total = arriving[start] + length * costs[line + 1, there, height]
                        total += (
                            excess * length * costs[line + 1, there, 0 if climb > 0 else -1]
                            if excess
                            else 0.0
                        )
                        if total < onward[here, there, height]:
                            onward[here, there, height] = total
                            came[line + 1, here, there, height, 0] = source[start]
                            came[line + 1, here, there, height, 1] = start
        best = onward
    path, per_metre = np.empty(lines, np.int64), np.empty(lines)
    there = offsets // 2
    if not best[:, there].min() < np.inf:
        return path[:0], per_metre[:0]
    here, height = divmod(int(best[:, there].argmin()), heights)
    for line in range(lines - 1, -1, -1):
        path[line], per_metre[line] = there, costs[line, there, height]
        step = came[line, here, there, height]
        here, there, height = int(step[0]), here, int(step[1])
    return path, per_metre


def smoothed(points: Floats, width: float) -> Floats:
    """A Gaussian of `width` points, mirrored through the ends so that they stay put."""
    margin = math.ceil(4 * width) + 1
    padded = np.pad(points, ((margin, margin), (0, 0)), "reflect", reflect_type="odd")
    smooth: Floats = ndimage.gaussian_filter1d(padded, width, axis=0)[margin:-margin]
    return smooth


def sketch(problem: Problem, stiffness: float, steepness: float) -> tuple[Floats, Floats] | None:
    """(n, 2) points of the line, and its cost per metre at each. None if the lattice holds no way through.

    A radian of turning costs `stiffness` times as much as the road that one curve serves. `steepness`
    scales the grade limit: heights come in steps, so the lattice never has it quite right.
    """
    settings, given = problem.settings, problem.given
    half_width, radius = settings.corridor.half_width, settings.standards.min_radius
    offsets = _OVERHANG * half_width * np.linspace(-1, 1, _OFFSETS)
    across = offsets[1] - offsets[0]
    count = int(np.clip(given.length / math.sqrt(2 * across * radius), 12, _MOST_LINES))
    along = given.length / count
    guide = smoothed(given.at(np.linspace(0, given.length, count + 1))[:, :2], 0.8 * half_width / along)
    poses = np.column_stack([guide, np.arctan2(*np.gradient(guide, axis=0).T[::-1])])
    x, y = beside(poses, offsets)

    cutter = Resolution(1, fine=False).cutter(problem)
    tops = cutter.tops(np.column_stack([x.ravel(), y.ravel(), np.repeat(poses[:, 2], _OFFSETS)]))
    grade = steepness * settings.standards.max_grade / 100
    rise = max(grade * along / 2.5, 0.05)
    heights, ground = rise * (np.arange(_HEIGHTS) - _HEIGHTS // 2), ground_along(cutter, tops)
    # Earth has to balance, so cut and fill are each worth their mean price.
    prices = Prices.of(problem).direct.copy()
    prices[CUT:] += (prices[FILL] - prices[CUT]) / 2
    prices[FILL] = prices[CUT]
    costs = (
        cutter.areas(tops, np.zeros(len(ground)), ground[:, None] + heights) @ prices
        + settings.costs.pavement
    )
    costs, ground = costs.reshape(*x.shape, _HEIGHTS), ground.reshape(x.shape)
    typical = float(np.median(costs[:, _OFFSETS // 2].min(axis=1)))
    costs[~shapely.contains_xy(problem.corridor, x, y)] = np.inf
    for end, elevation in zip((0, -1), problem.end_elevations, strict=True):
        costs[end] = typical * (1 + np.abs(ground[end, :, None] + heights - elevation) / rise * 100)

    bend = stiffness * typical * given.length / len(problem.baseline.radii)
    swing = int(np.clip(math.ceil(1.3 * along / across), 2, 8))
    points = np.stack([x, y], axis=2)
    path, per_metre = _cheapest_path(points, ground, costs, rise, grade, radius, bend, swing)
    return (
        (smoothed(points[np.arange(len(path)), path], 0.8), per_metre.clip(max=20 * typical))
        if len(path)
        else None
    )
