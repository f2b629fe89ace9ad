"""Sections at most a metre apart, on which a finished road is measured."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.spline import Profile
from hao_core.problem import Problem
from hao_core.sections.series import SectionSeries
from hao_core.vertical.chain.model import ChainModel, ChainPoint
from hao_core.vertical.profile_problem import ProfileProblem

ALONG, ACROSS = 1.0, 0.25  # m
_FEWEST = 50


def dense_sections(problem: Problem, road: Centreline) -> SectionSeries:
    count = max(math.ceil(road.length / ALONG), _FEWEST)
    return SectionSeries.along(road, problem.sampler(ACROSS), count, 2 * problem.settings.road.hinge)


class MeanSections:
    """Each of a model's stations stands for a run of dense sections, with a short table around a profile.

    The table is exact on that profile, so the earth balances on the sections that are billed.
    """

    def __init__(self, dense: SectionSeries, stations: int) -> None:
        self._dense, self.count = dense, min(stations, len(dense.poses))
        self.step = dense.length / self.count
        self.stations = (np.arange(self.count) + 0.5) * self.step
        self._firsts = np.round(np.arange(self.count) * self.step / dense.step).astype(int)

    def areas(self, profile: Profile, heights: Floats) -> Floats:
        """(stations, k, q) quantities per metre, at k heights above the profile."""
        dense = self._dense
        areas = dense.areas(profile.at(dense.stations)[:, None] + heights)
        mean: Floats = np.add.reduceat(areas, self._firsts) * (dense.step / self.step)
        return mean

    def solve(
        self,
        model: ChainModel,
        inner: ProfileProblem,
        profile: Profile,
        heights: Floats,
        areas: Floats,
        cost: float,
        tolerance: float,
    ) -> ChainPoint:
        """On those `areas`, for a road of about this `cost`."""
        datum = profile.at(self.stations)
        start = model.start(datum)
        start[model.elevations] = profile.at(model.pvi_fractions * profile.length)
        size = abs(cost) + 1e-3 * model.price_unit * profile.length
        return model.solve(inner, datum, np.tile(heights, (self.count, 1)), areas, start, size, tolerance)
