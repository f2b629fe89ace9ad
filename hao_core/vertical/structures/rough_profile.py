"""A rough best profile with structures, by dynamic programming over station, elevation and kind.

It knows the grades, but not K, the haul or the least lengths. That is enough to show that a ridge is
better passed far below its top, which no profile near the ground can find out.
"""

import math
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.sections.structures import BRIDGE, GROUND, TUNNEL
from hao_core.vertical.envelopes import line_over, line_under

_LEVELS_PER_STEP = 3  # at the steepest grade
_MOST_LEVELS = 500
_MARGIN = 5.0  # m


class RoughProblem(NamedTuple):
    """Each station has its `ground`, and (k, 3) `costs` at the `heights` above it, for each kind.

    `bounds` is (stations, 3, 2): the elevations that each kind must keep between, or pay the `penalty` for
    each metre. `rises` are the most that each kind climbs from one station to the next.
    """

    ground: Floats
    heights: Floats
    costs: Floats
    bounds: Floats
    rises: Floats
    ends: Floats
    penalty: float


@compiled
def _cheapest_levels(rough: RoughProblem, lowest: Ints, highest: Ints, datum: float, spacing: float) -> Ints:
    ground, heights, costs, bounds, rises, ends, penalty = rough
    count, width = len(ground), (highest - lowest).max() + 1
    came = np.zeros((count, width, 3, 2), np.int16)
    best, entering, before = np.zeros((width, 3)), np.zeros((width, 3)), np.zeros((width, 3), np.int16)
    for i in range(count):
        size = highest[max(i - 1, 0)] - lowest[max(i - 1, 0)] + 1
        for level in range(size):
            for kind in range(3):
                entering[level, kind] = best[level, kind] + (0 if i else ends[kind])
                before[level, kind] = kind
                for other in range(3 if i else 0):
                    if best[level, other] + ends[other] + ends[kind] < entering[level, kind]:
                        entering[level, kind] = best[level, other] + ends[other] + ends[kind]
                        before[level, kind] = other
        shift, slab = lowest[i] - lowest[max(i - 1, 0)], 0
        for level in range(highest[i] - lowest[i] + 1):
            elevation = datum + (lowest[i] + level) * spacing
            while slab < len(heights) - 2 and elevation - ground[i] > heights[slab + 1]:
                slab += 1
            share = (elevation - ground[i] - heights[slab]) / (heights[slab + 1] - heights[slab])
            for kind in range(3):
                # What one step cannot climb in whole levels, a later one makes up.
                rate = rises[kind] / spacing
                reach = math.floor(rate * (i + 1) + 1e-6) - math.floor(rate * i + 1e-6)
                least, source = np.inf, 0
                for start in range(max(level + shift - reach, 0), min(level + shift + reach + 1, size)):
                    if entering[start, kind] < least:
                        least, source = entering[start, kind], start
                beyond = max(bounds[i, kind, 0] - elevation, elevation - bounds[i, kind, 1], 0.0)
                cost = costs[i, slab, kind] + share * (costs[i, slab + 1, kind] - costs[i, slab, kind])
                best[level, kind] = least + cost + penalty * beyond
                came[i, level, kind, 0], came[i, level, kind, 1] = source, before[source, kind]
    least, level, kind = np.inf, 0, GROUND
    for last in range(highest[-1] - lowest[-1] + 1):
        for way in range(3):
            if best[last, way] + ends[way] < least:
                least, level, kind = best[last, way] + ends[way], last, way
    levels = np.empty(count, np.int64)
    for i in range(count - 1, -1, -1):
        levels[i] = lowest[i] + level
        level, kind = int(came[i, level, kind, 0]), int(came[i, level, kind, 1])
    return levels


def rough_profile(rough: RoughProblem, start: float, cover: float) -> Floats:
    """The elevation at each station. No good road lies far outside the lines that just touch the ground."""
    bounds, rise = rough.bounds, float(rough.rises.min())
    low = line_under(np.minimum(rough.ground - cover, bounds[:, BRIDGE, 1]), rise) - _MARGIN
    high = line_over(np.maximum(rough.ground, bounds[:, TUNNEL, 0]), rise) + _MARGIN
    spacing = max(min(rise / _LEVELS_PER_STEP, 1.0), float((high - low).max()) / _MOST_LEVELS)
    lowest = np.floor((low - start) / spacing).astype(int)
    highest = np.ceil((high - start) / spacing).astype(int)
    rough = rough._replace(bounds=bounds + spacing / 2 * np.array([-1, 1]))
    return start + spacing * _cheapest_levels(rough, lowest - 1, highest + 1, start, spacing)
