"""The cheapest haul of fixed volumes of one earth, straight from the mass diagram and with no LP."""

import heapq

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled


@compiled
def balance_line(mass: Floats, hauls: Floats, borrow: float, waste: float) -> Floats:
    """The waste less the borrow up to the end of each cell, where `mass` is the cut less the fill.

    The gap between the two is what crosses to the next cell, at `hauls` for each cubic metre. The cost so
    far is a convex, piecewise linear function of the line's level, kept as its corners: each cell adds one,
    and wears away those at which borrow or waste would be cheaper than the haul.
    """
    count = len(mass)
    bends = np.append(2 * hauls, borrow + waste)  # the rise of the slope at each corner
    lowest_first, highest_first = [(0.0, count - 1)], [(-0.0, count - 1)]
    bounds = np.zeros((count, 2))
    for cell in range(count - 1):
        for side in range(2):
            heapq.heappush(highest_first if side else lowest_first, ((1 - 2 * side) * mass[cell], cell))
        for side in range(2):
            corners, left = highest_first if side else lowest_first, hauls[cell]
            while bends[corners[0][1]] < left and len(corners) > 1:
                corner = heapq.heappop(corners)[1]
                left, bends[corner] = left - bends[corner], 0.0
            bends[corners[0][1]] -= left
            bounds[cell, side] = (1 - 2 * side) * corners[0][0]
    line = mass.copy()
    for cell in range(count - 2, -1, -1):
        line[cell] = min(max(line[cell + 1], bounds[cell, 0]), bounds[cell, 1])
    return line
