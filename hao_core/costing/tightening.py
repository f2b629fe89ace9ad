"""Heights that no optimal road reaches. Ruling them out is what gives the MILP a useful bound."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.sections.areas import CUT, FILL
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Model, Setup
from hao_core.vertical.spline import GRADE

_NEIGHBOURS = 60  # stations each way whose cost is counted against a height


def tightened(setup: Setup, model: Model, ladder: Ladder, known_cost: float, heights: Floats) -> Ladder:
    """The ladder without what the grades put out of reach, or what must cost more than a known road.

    `heights` are those of that road.
    """
    count, length = len(heights), setup.layout.length
    stations = (np.arange(count) + 0.5) * length / count
    grades = next(limit for limit in model.profile.limits if limit.order == GRADE)
    steepest = max(-grades.lower.bound.min(), grades.upper.bound.max()) / 100
    start, end = setup.problem.end_elevations
    lowest = np.maximum(start - steepest * stations, end - steepest * (length - stations)) - ladder.datum
    highest = np.minimum(start + steepest * stations, end + steepest * (length - stations)) - ladder.datum

    # A road on a rung holds its neighbours at least this high or low, and fill and cut only grow with that.
    by_rung = np.stack([ladder.at(rungs) for rungs in ladder.rungs.T], axis=1) * setup.prices.direct
    fill = np.minimum.accumulate(by_rung[:, ::-1, FILL], axis=1)[:, ::-1]
    cut = np.minimum.accumulate(by_rung[:, :, CUT:].sum(axis=2), axis=1)
    levels = ladder.datum[:, None] + ladder.rungs
    if_above, if_below = np.zeros(levels.shape), np.zeros(levels.shape)
    for station in range(count):
        near = slice(max(station - _NEIGHBOURS, 0), station + _NEIGHBOURS + 1)
        slack = steepest * np.abs(stations[near, None] - stations[station])
        if_above[near] += np.interp(levels[near] - slack, levels[station], fill[station])
        if_below[near] += np.interp(levels[near] + slack, levels[station], cut[station])
    budget = (known_cost - setup.problem.settings.costs.pavement * length) * count / length
    highest = np.minimum(highest, np.where(if_above > budget, ladder.rungs, np.inf).min(axis=1))
    lowest = np.maximum(lowest, np.where(if_below > budget, ladder.rungs, -np.inf).max(axis=1))
    return ladder.between(np.minimum(lowest, heights) - 1e-4, np.maximum(highest, heights) + 1e-4)
