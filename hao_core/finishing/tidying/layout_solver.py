"""Prices one layout of vertical curves after another, near a profile that is already known."""

from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.finishing.dense_sections import MeanSections
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.spline import Knots, Profile
from hao_core.lp.curved_terms import CurvedTerms, evaluate_terms, slopes_of
from hao_core.sections.series import SectionSeries
from hao_core.vertical.chain.model import ChainModel, ChainPoint
from hao_core.vertical.profile_problem import ProfileProblem

_ABOVE = np.array([0.12, 0.35, 0.8, 1.7, 3.5, 7.0])
_HEIGHTS = np.concatenate([-_ABOVE[::-1], [0], _ABOVE])  # m above the known profile
# Coarser than the bill's sections, which at so many heights would take gigabytes on a long road.
_ALONG, _ACROSS, _GROWTH = 2.0, 0.4, 1.07
TOLERANCE = 1e-4  # of the cost


@dataclass(frozen=True, eq=False)
class PricedLayout:
    """The cost includes the penalty for any limit that is broken."""

    found: ChainPoint
    cost: float

    @property
    def knots(self) -> Knots:
        return self.found.inner.knots

    @property
    def is_feasible(self) -> bool:
        return self.found.breach < 1e-5


class LayoutSolver:
    def __init__(
        self,
        inner: ProfileProblem,
        road: Centreline,
        stations: int,
        group: int,
        profile: Profile,
        cost: float,
    ) -> None:
        """`cost` is roughly that of the `profile`."""
        count = stations * max(round(road.length / _ALONG / stations), 1)
        sections = SectionSeries.along(road, inner.problem.sampler(_ACROSS, _GROWTH), count)
        sections = sections.with_structures(inner.checkpoints.structures)
        means, choices = MeanSections(sections, stations), inner.fixed_choices
        self._inner, self._group, self.stations = replace(inner, soft=True), group, means.stations
        self._open_pits = None if choices is None else np.array(choices.open_pits, bool)
        self._datum, self._areas = profile.at(means.stations), means.areas(profile, _HEIGHTS)
        self._heights = np.tile(_HEIGHTS, (means.count, 1))
        self.size, self.solves = abs(cost) + 1e-3 * float(inner.prices.direct.max()) * inner.length, 0

    def terms(self, model: ChainModel) -> CurvedTerms:
        return model.terms(self._inner.length, self._datum, self._heights, self._areas)

    def solve(self, near: Profile) -> PricedLayout:
        """The best elevations for the curves of `near`."""
        inner = replace(self._inner, knots=near.knots, guide=near)
        model = ChainModel(inner, len(self._datum), self._group, self._open_pits)
        start = model.start(self._datum)
        start[model.elevations] = near.elevations
        found = model.solve(inner, self._datum, self._heights, self._areas, start, self.size, TOLERANCE)
        self.solves += 1
        return PricedLayout(found, float(found.point.terms[:, 1].sum()) + found.other_costs)

    def cost_by_station(self, layout: PricedLayout, priced_as: PricedLayout) -> Floats:
        """With earth at the prices of another layout, so that a change shows where it was made."""
        found, other, terms = layout.found, priced_as.found, self.terms(layout.found.model)
        x, slopes = found.point.x.copy(), np.empty(terms.values.shape)
        x[found.model.prices] = other.point.x[other.model.prices]
        values, rates = np.zeros(found.point.terms.shape), np.zeros((*terms.prices.shape, 2))
        slopes_of(terms.levels, terms.values, slopes)
        evaluate_terms(terms, slopes, x, values, rates)
        costs, profile = values[:, 1].copy(), found.profile
        for limit in found.limits or found.inner.limits(layout.knots):
            beyond = np.maximum(limit.excess(profile) - 1e-4, 0)
            places = np.searchsorted(self.stations[:-1], limit.stations)
            costs += np.bincount(
                places,
                beyond * (found.inner.prices.breach if limit.price is None else limit.price),
                len(costs),
            )
        return costs
