"""Settles a profile on dense sections, where the model's stations and slabs no longer show."""

import math

import numpy as np

from hao_core.geometry.spline import Profile
from hao_core.lp.highs import Simplex
from hao_core.sections.quantity_table import QuantityTable
from hao_core.sections.series import SectionSeries
from hao_core.vertical.linear.allocation import allocate
from hao_core.vertical.linear.repair import solve_repaired
from hao_core.vertical.profile_problem import ProfileProblem

_MOVES = (1.2, 0.4, 0.12, 0.03, 0.008)  # m that the profile may move in each round
_BREAKPOINTS = np.array([-1, -0.35, -0.1, 0, 0.1, 0.35, 1])


def polished(
    inner: ProfileProblem, dense: SectionSeries, stations: int, profile: Profile, simplex: Simplex
) -> Profile:
    """Each of `stations` stands for a run of dense sections, with a short table around the profile.

    The table is exact at its base, so the earth balances on the sections that are billed.
    """
    best, least = profile, math.inf
    stations = min(stations, len(dense.poses))
    step = dense.length / stations
    firsts = np.round(np.arange(stations) * step / dense.step).astype(int)
    for reach in (*_MOVES, None):
        heights = np.zeros(1) if reach is None else reach * _BREAKPOINTS
        areas = dense.areas(profile.at(dense.stations)[:, None] + heights)
        areas = np.add.reduceat(areas, firsts) * (dense.step / step)
        volumes = step * areas[:, len(heights) // 2]
        cost = volumes.sum(axis=0) @ inner.prices.direct + allocate(inner, volumes, inner.group).cost
        if cost < least:
            best, least = profile, cost
        if reach is None:
            break
        table = QuantityTable.from_areas(profile.at((np.arange(stations) + 0.5) * step), heights, areas)
        solved = solve_repaired(inner, table, simplex, 1e-4, 4)
        if solved is None:
            break
        profile = solved.model.profile.profile(solved.solution.values)
    return best
