"""The chain model as a solver for the search."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import Profile
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import GROUND
from hao_core.vertical.chain.model import ChainModel, ChainPoint
from hao_core.vertical.envelopes import line_over, line_under
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.solver import PricedSections

_ABOVE = np.array([0.15, 0.45, 1.0, 2.0, 3.7, 6.5, 11.0, 19.0, 33.0, 60.0])
_HEIGHTS = np.concatenate([-_ABOVE[::-1], [0], _ABOVE])  # m above the ground, at which areas are measured
_WINDOW = 5  # of those heights, around the last solution's
_WINDOWS = np.lib.stride_tricks.sliding_window_view(_HEIGHTS, _WINDOW)
_BORDERS = (_WINDOWS[:-1, _WINDOW // 2] + _WINDOWS[1:, _WINDOW // 2]) / 2
_TOLERANCE = 1e-3  # of the cost. The cost itself is some thirty times closer, since a saddle is flat.
_MISJUDGED = 0.003  # of the cost, which heights beyond their window may be off by


@dataclass(frozen=True, eq=False)
class ChainSolution:
    """A ProfileSolution. `quantities` are measured on the solved profile, and so are its own."""

    found: ChainPoint
    quantities: Floats

    @cached_property
    def earthwork(self) -> Floats:
        """The cost per metre at each section, at the prices that include the haul."""
        costs: Floats = (self.quantities * self.found.prices) @ np.ones(self.quantities.shape[1])
        return costs

    @cached_property
    def cost(self) -> float:
        return (
            float(self.earthwork.sum()) * self.found.inner.length / len(self.quantities)
            + self.found.other_costs
        )

    @property
    def profile(self) -> Profile:
        return self.found.profile

    @property
    def breach(self) -> float:
        return self.found.breach

    @property
    def unserved(self) -> float:
        return self.found.unserved

    def cost_per_metre(self) -> Floats:
        return self.earthwork + self.found.inner.problem.price_per_metre

    def priced_sections(self) -> PricedSections:
        found = self.found
        return PricedSections(found.heights[:, None], self.quantities[:, None], found.prices[:, None])

    def ground_prices(self) -> Floats:
        prices = -self.found.point.terms[:, 2]
        if any(limit.follows_ground for limit in self.found.limits):
            for limit, multipliers in zip(self.found.limits, self.found.limit_multipliers(), strict=True):
                if limit.follows_ground:
                    prices += multipliers
        return prices

    def bound_prices(self) -> Floats:
        prices = np.column_stack(self.found.limit_multipliers()[-2:])
        # The barrier gives every bound a little weight, which is not worth a derivative.
        return np.where(np.abs(prices) > 1e-3 * self.cost / len(prices), prices, 0.0)

    def limit_prices(self) -> Iterable[tuple[Limit, Floats]]:
        found = self.found
        return zip(found.limits, found.limit_multipliers(), strict=True) if found.limits else ()

    def change_with(self, nudged: PointStations) -> float:
        longer = nudged.length - self.found.inner.length
        return self.found.change_of_rows(nudged) + longer * float(self.cost_per_metre().sum()) / len(
            self.quantities
        )


def _within_grades(inner: ProfileProblem, sections: SectionSeries) -> Floats:
    """Heights of a road that runs straight through its structures, and meets its ends and its grade limit."""
    stations, (start, end) = sections.stations, inner.problem.end_elevations
    kept = np.ones(len(stations), bool) if sections.shares is None else sections.shares[:, GROUND] > 0
    ground = np.interp(stations, [0, *stations[kept], inner.length], [start, *sections.ground[kept], end])
    grade = max(inner.problem.settings.standards.max_grade / 100, abs(end - start) / inner.length)
    line = (line_under(ground, grade * sections.step) + line_over(ground, grade * sections.step)) / 2
    for elevation, reach in ((start, grade * stations), (end, grade * stations[::-1])):
        line = line.clip(elevation - reach, elevation + reach)
    heights: Floats = line - sections.ground
    return heights


class ChainSolver:
    """Each plan starts from the last one's heights above the ground. The first settles which pits open."""

    def __init__(self, problem: Problem, resolution: Resolution) -> None:
        self._group, self.solves = resolution.chain_group(problem), 0
        self._model: ChainModel | None = None
        self._last: ChainSolution | None = None

    def solve(self, inner: ProfileProblem, sections: SectionSeries) -> ChainSolution:
        if self._model is None:
            self._model = self._with_best_pits(inner, sections)
        self._last = self._solve(self._model, inner, sections)
        return self._last

    def _with_best_pits(self, inner: ProfileProblem, sections: SectionSeries) -> ChainModel:
        """Starts with all pits open, and closes them one by one while that pays."""
        settings, count = inner.problem.settings, len(sections.poses)
        costs = np.array([pit.opening_cost for pit in settings.borrow_pits + settings.waste_pits])
        opened: Bools = np.ones(len(costs), bool)
        best = ChainModel(inner, count, self._group, opened)
        if costs.any():
            self._last = self._solve(best, inner, sections)
            found = self._last.found
            volumes = best.earth.pit_volumes(found.point.multipliers[found.limit_rows :])
            for pit in np.argsort(-costs / (volumes + 1), kind="stable")[: np.count_nonzero(costs)]:
                fewer = opened & (np.arange(len(costs)) != pit)
                model = ChainModel(inner, count, self._group, fewer)
                if (solution := self._solve(model, inner, sections)).cost < self._last.cost:
                    best, opened, self._last = model, fewer, solution
        return best

    def _solve(self, model: ChainModel, inner: ProfileProblem, sections: SectionSeries) -> ChainSolution:
        """It does not settle from a start that is far too steep, as the ground over a tunnel is."""
        if self._last is not None and not sections.structures:
            solution = self._from(model, inner, sections, self._last.found.heights, self._last)
        elif self._last is not None:
            last, is_off = self._last, sections.shares is not None and sections.shares[:, GROUND] < 1
            kept = last.profile.at(sections.fractions[1::2] * last.profile.length) - sections.ground
            solution = self._from(model, inner, sections, np.where(is_off, kept, last.found.heights), last)
        else:
            heights = (
                _within_grades(inner, sections) if sections.structures else np.zeros(len(sections.poses))
            )
            solution = self._from(model, inner, sections, heights, None)
        if solution.found.point.is_settled:
            return solution
        again = self._from(model, inner, sections, _within_grades(inner, sections), None)
        return min(solution, again, key=lambda one: (not one.found.point.is_settled, one.cost))

    def _from(
        self,
        model: ChainModel,
        inner: ProfileProblem,
        sections: SectionSeries,
        heights: Floats,
        last: ChainSolution | None,
    ) -> ChainSolution:
        ground, direct = sections.ground, inner.prices.direct
        for is_whole in (True,) if last is None else (False, False, True):
            levels = (
                np.tile(_HEIGHTS, (len(ground), 1)) if is_whole else _WINDOWS[_BORDERS.searchsorted(heights)]
            )
            table = sections.areas(ground[:, None] + levels)
            near = np.where(np.abs(heights) < 1, len(_ABOVE) + 3, _HEIGHTS[:-1].searchsorted(heights))
            typical = table[np.arange(len(table)), near] if last is None else last.quantities
            size = float((typical @ direct).sum()) * sections.step
            size += inner.length * (inner.problem.price_per_metre + 1e-3 * model.price_unit)
            if last is not None:
                size += abs(last.found.other_costs - last.found.fixed_cost)  # the penalty may dwarf the rest
            start = model.start(ground + heights, last.found if last else None)
            found = model.solve(inner, ground, levels, table, start, size, _TOLERANCE)
            heights, self.solves = found.heights, self.solves + 1
            last = ChainSolution(found, sections.areas((ground + heights)[:, None])[:, 0])
            is_outside = (heights < levels[:, 0]) | (heights > levels[:, -1])
            misjudged = np.abs(last.earthwork * sections.step - found.point.terms[:, 1]) @ is_outside
            if misjudged < _MISJUDGED * size and found.point.is_settled:
                break
        assert last is not None
        return last
