"""Finds the runs of curves that turn a road back on itself."""

import math
from functools import lru_cache

import numpy as np

from hao_core.arrays import Bools, Ints
from hao_core.geometry.plan import Plan

SWITCHBACK_TURN = math.radians(120)


@lru_cache(maxsize=4)  # several limits ask in turn about one plan
def switchbacks(plan: Plan, gap: float) -> Ints:
    """(n, 2) first and last curves. Those of a run turn one way, with at most `gap` of straight between."""
    turns = plan.turns
    if not len(turns):
        return np.empty((0, 2), int)
    apart = (turns[:-1] * turns[1:] <= 0) | (plan.tangents[1:-1] > gap + 1e-3)
    firsts = np.flatnonzero(np.append(True, apart))
    runs = np.column_stack([firsts, np.append(firsts[1:], len(turns)) - 1])
    turning_back: Ints = runs[np.abs(np.add.reduceat(turns, firsts)) >= SWITCHBACK_TURN - 1e-6]
    return turning_back


def in_switchbacks(plan: Plan, gap: float) -> Bools:
    """For each curve."""
    inside = np.zeros(len(plan.radii), bool)
    for first, last in switchbacks(plan, gap):
        inside[first : last + 1] = True
    return inside
