"""Heights that no optimal road reaches. Ruling them out is what gives the MILP a useful bound."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.spline import GRADE
from hao_core.sections.areas import CUT, FILL, SITE
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.model import Model
from hao_core.vertical.profile_problem import ProfileProblem

_NEIGHBOURS = 60  # stations each way whose cost is counted against a height


def tightened(
    inner: ProfileProblem, model: Model, table: QuantityTable, known_cost: float, heights: Floats
) -> QuantityTable:
    """The table without what the grades put out of reach, or what must cost more than a known road.

    `heights` are those of that road.
    """
    count, length = len(heights), inner.length
    stations = (np.arange(count) + 0.5) * length / count
    grades = next(limit for limit in model.profile.limits if limit.order == GRADE)
    steepest = max(-grades.lower.bound.min(), grades.upper.bound.max()) / 100
    start, end = inner.problem.end_elevations
    lowest = np.maximum(start - steepest * stations, end - steepest * (length - stations)) - table.datum
    highest = np.minimum(start + steepest * stations, end + steepest * (length - stations)) - table.datum

    # A road at a breakpoint keeps its neighbours at least this high or low, with at least this fill or cut.
    by_breakpoint = (
        np.stack([table.at(breakpoints) for breakpoints in table.breakpoints.T], axis=1) * inner.prices.direct
    )
    # A zone may be cheaper than the study's prices, and spoil is refunded.
    rebates = by_breakpoint[:, :, SITE].clip(max=0)
    least = by_breakpoint.sum(axis=2).min(axis=1, keepdims=True).clip(max=0)
    fill = np.minimum.accumulate((by_breakpoint[:, :, FILL] + rebates - least)[:, ::-1], axis=1)[
        :, ::-1
    ].clip(min=0)
    cut = np.minimum.accumulate(by_breakpoint[:, :, CUT:].sum(axis=2) + rebates - least, axis=1).clip(min=0)
    levels = table.datum[:, None] + table.breakpoints
    if_above, if_below = np.zeros(levels.shape), np.zeros(levels.shape)
    for station in range(count):
        near = slice(max(station - _NEIGHBOURS, 0), station + _NEIGHBOURS + 1)
        slack = steepest * np.abs(stations[near, None] - stations[station])
        if_above[near] += np.interp(levels[near] - slack, levels[station], fill[station])
        if_below[near] += np.interp(levels[near] + slack, levels[station], cut[station])
    budget = (known_cost - inner.problem.price_per_metre * length) * count / length - least.sum()
    highest = np.minimum(highest, np.where(if_above > budget, table.breakpoints, np.inf).min(axis=1))
    lowest = np.maximum(lowest, np.where(if_below > budget, table.breakpoints, -np.inf).max(axis=1))
    return table.between(np.minimum(lowest, heights) - 1e-4, np.maximum(highest, heights) + 1e-4)
