"""Settles a profile on dense sections, where the model's stations and slabs no longer show."""

import math
from functools import cached_property

import numpy as np

from hao_core.arrays import Floats
from hao_core.finishing.dense_sections import MeanSections
from hao_core.geometry.spline import Profile
from hao_core.lp.highs import Simplex
from hao_core.sections.quantity_table import QuantityTable
from hao_core.sections.series import SectionSeries
from hao_core.vertical.chain.model import ChainModel
from hao_core.vertical.linear.allocation import allocate
from hao_core.vertical.linear.repair import solve_repaired
from hao_core.vertical.profile_problem import ProfileProblem

_CHAIN_REACHES = (0.5, 0.15, 0.04, 0.01)  # m above and below the profile at which each round measures
_CHAIN_HEIGHTS = np.array([-1.0, 0.0, 1.0])
_LINEAR_REACHES = (1.2, 0.4, 0.12, 0.03, 0.008)  # m that the profile may move in each round
_LINEAR_HEIGHTS = np.array([-1, -0.35, -0.1, 0, 0.1, 0.35, 1])
_TOLERANCE = 1e-7  # of the cost
_LEAST_BEND = 1e-5  # a change of grade below this is the solver's tolerance
_MET = 1e-6  # m, percent, or percent per metre


class _Polish:
    def __init__(self, inner: ProfileProblem, dense: SectionSeries, stations: int, simplex: Simplex) -> None:
        self._inner, self._simplex, self.means = inner, simplex, MeanSections(dense, stations)
        self._limits = inner.limits(inner.knots)

    def cost(self, profile: Profile, areas: Floats) -> float:
        inner, volumes = self._inner, self.means.step * areas[:, areas.shape[1] // 2]
        charges = sum(np.asarray(charge.price) @ charge.excess(profile) for charge in inner.charges())
        return float(
            volumes.sum(axis=0) @ inner.prices.direct + allocate(inner, volumes, inner.group).cost + charges
        )

    def meets_limits(self, profile: Profile) -> bool:
        return all((limit.excess(profile) <= _MET).all() for limit in self._limits)

    @cached_property
    def _chain(self) -> ChainModel:
        choices = self._inner.fixed_choices
        open_pits = None if choices is None else np.array(choices.open_pits, bool)
        return ChainModel(self._inner, self.means.count, self._inner.group, open_pits)

    def by_chain(self, profile: Profile, heights: Floats, areas: Floats, cost: float) -> Profile | None:
        found = self.means.solve(self._chain, self._inner, profile, heights, areas, cost, _TOLERANCE).profile
        self._simplex.solves += 1
        return found.straightened(_LEAST_BEND)

    def by_programme(self, profile: Profile, heights: Floats, areas: Floats, _: float) -> Profile | None:
        table = QuantityTable.from_areas(profile.at(self.means.stations), heights, areas)
        solved = solve_repaired(self._inner, table, self._simplex, 1e-4, 4)
        return None if solved is None else solved.model.profile.profile(solved.solution.values)


def polished(
    inner: ProfileProblem, dense: SectionSeries, stations: int, profile: Profile, simplex: Simplex
) -> Profile:
    """The cheapest of the profile and those that each round makes of it."""
    polish, best, least = _Polish(inner, dense, stations, simplex), profile, math.inf
    # Only the linear programme knows that earth cannot pass a block.
    improve, reaches, pattern = (
        (polish.by_programme, _LINEAR_REACHES, _LINEAR_HEIGHTS)
        if inner.problem.settings.blocks
        else (polish.by_chain, _CHAIN_REACHES, _CHAIN_HEIGHTS)
    )
    for reach in (*reaches, None):
        heights = np.zeros(1) if reach is None else reach * pattern
        cost = polish.cost(profile, areas := polish.means.areas(profile, heights))
        if profile is best or (cost < least - _TOLERANCE * abs(least) and polish.meets_limits(profile)):
            best, least = profile, cost
        if reach is None or (onward := improve(profile, heights, areas, least)) is None:
            break
        profile = onward
    return best
