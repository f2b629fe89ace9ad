"""A rough best line through the corridor, by dynamic programming over offset, direction and height.

It knows the grade and radius limits, but not K, the haul or the number of curves. That is enough to show
which side of a hill to take, which no descent can find out.
"""

import math

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.haul.prices import Prices
from hao_core.problem import Problem
from hao_core.search.sketch.lattice import lattice_of, smoothed
from hao_core.sections.areas import CUT, FILL, LEFT, RIGHT

_HEIGHTS = 25  # odd, so that the middle one is the ground
_INTRUDING = 8  # times a typical metre, for a slope that reaches a no-go area
_BARRED = 20  # times a typical road, for a step through one


@compiled
def _cheapest_path(
    points: Floats,
    ground: Floats,
    costs: Floats,
    tolls: Floats,
    rise: float,
    grade: float,
    radius: float,
    bend: float,
    swing: int,
) -> tuple[Ints, Floats]:
    """The offset on each line, and the cost per metre there.

    `costs` is (lines, offsets, heights), and `tolls` (lines - 1, offsets, offsets) for the steps.
    """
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
                arriving[:], toll = np.inf, tolls[line, here, there]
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
                            arriving[height] = best[before, here, height] + bend * turn
                            source[height] = before
                climb = (ground[line + 1, there] - ground[line, here]) / rise
                clear_width = grade * length / rise
                for height in range(heights):
                    lowest = min(max(math.ceil(height + climb - clear_width), 0), heights - 1)
                    for start in range(
                        lowest, max(min(math.floor(height + climb + clear_width), heights - 1), lowest) + 1
                    ):
                        # Off the end of the table the grade is broken, at a price, so that a path exists.
                        excess = max(abs(height + climb - start) - clear_width, 0.0)
                        total = arriving[start] + length * costs[line + 1, there, height] + toll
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


def sketch(
    problem: Problem, curves: int, stiffness: float, steepness: float, radius: float
) -> tuple[Floats, Floats] | None:
    """(n, 2) points of the line, and its cost per metre at each. None if the lattice holds no way through.

    A radian of turning costs `stiffness` times as much as the road that one curve serves. `steepness`
    scales the grade limit: heights come in steps, so the lattice never has it quite right.
    """
    settings, lattice = problem.settings, lattice_of(problem)
    grade = steepness * settings.standards.max_grade / 100
    rise = max(grade * lattice.along / 2.5, 0.05)
    heights, shape = rise * (np.arange(_HEIGHTS) - _HEIGHTS // 2), lattice.points.shape[:2]
    # Earth has to balance, so cut and fill are each worth their mean price.
    prices = Prices.of(problem).direct.copy()
    prices[CUT:] += (prices[FILL] - prices[CUT]) / 2
    prices[FILL] = prices[CUT]
    areas = lattice.sections.areas(lattice.sections.ground[:, None] + heights)
    costs = (areas @ prices + problem.price_per_metre).reshape(*shape, _HEIGHTS)
    ground = lattice.sections.ground.reshape(shape)
    typical = float(np.median(costs[:, shape[1] // 2].min(axis=1)))
    # A forbidden step must cost more than any way round, but not be ruled out: the lattice may miss a gap.
    dear = max(typical, 1e-3) + lattice.fees.max() / problem.given.length
    intrudes = (areas[..., [LEFT, RIGHT]] > lattice.clear_width[:, None]).any(axis=2).reshape(costs.shape)
    costs += dear * (_INTRUDING * intrudes + lattice.astray[..., None])
    costs[~lattice.inside] = np.inf
    for end, elevation in zip((0, -1), problem.end_elevations, strict=True):
        costs[end] = typical * (1 + np.abs(ground[end, :, None] + heights - elevation) / rise * 100)

    tolls = lattice.fees + lattice.barred * (_BARRED * dear * problem.given.length)
    bend = stiffness * typical * problem.given.length / curves
    path, per_metre = _cheapest_path(
        lattice.points, ground, costs, tolls, rise, grade, radius, bend, lattice.swing
    )
    if not len(path):
        return None
    return smoothed(lattice.points[np.arange(len(path)), path], 0.8), per_metre.clip(max=20 * typical)
