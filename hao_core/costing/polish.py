"""Settles a profile on close sections, where the model's stations and slabs no longer show."""

import math

import numpy as np

from hao_core.vertical.allocation import allocate
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Setup
from hao_core.vertical.repair import solve_repaired
from hao_core.vertical.solver import Simplex
from hao_core.vertical.spline import Profile
from hao_core.vertical.stationing import Stationing

_ROOM = (1.2, 0.4, 0.12, 0.03, 0.008)  # m that the profile may move in each round
_RUNGS = np.array([-1, -0.35, -0.1, 0, 0.1, 0.35, 1])


def polished(setup: Setup, close: Stationing, stations: int, profile: Profile, simplex: Simplex) -> Profile:
    """Each of `stations` stands for a run of close sections, with a short ladder around the profile.

    The ladder is exact at its base, so the earth balances on the sections that are billed.
    """
    best, least = profile, math.inf
    stations = min(stations, len(close.poses))
    step = close.length / stations
    firsts = np.round(np.arange(stations) * step / close.step).astype(int)
    for room in (*_ROOM, None):
        heights = np.zeros(1) if room is None else room * _RUNGS
        areas = close.areas(profile.at(close.stations)[:, None] + heights)
        areas = np.add.reduceat(areas, firsts) * (close.step / step)
        volumes = step * areas[:, len(heights) // 2]
        cost = volumes.sum(axis=0) @ setup.prices.direct + allocate(setup, volumes, setup.group).cost
        if cost < least:
            best, least = profile, cost
        if room is None:
            break
        ladder = Ladder.from_areas(profile.at((np.arange(stations) + 0.5) * step), heights, areas)
        solved = solve_repaired(setup, ladder, simplex, 1e-4, 4)
        if solved is None:
            break
        profile = solved.model.profile.profile(solved.solution.values)
    return best
