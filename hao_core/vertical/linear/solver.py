"""The linear programme as a solver for the search."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.profile_limit import Limit
from hao_core.errors import SolverError
from hao_core.geometry.spline import Profile
from hao_core.haul.builder import has_choices
from hao_core.haul.moves import Choices
from hao_core.lp.highs import Simplex
from hao_core.lp.program import lagrangian
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.quantity_table import QuantityTable
from hao_core.sections.series import SectionSeries
from hao_core.vertical.linear.allocation import best_choices
from hao_core.vertical.linear.model import build_model
from hao_core.vertical.linear.repair import Solved, solve_repaired
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.solver import PricedSections

_RELAXATION_FORGIVEN = 0.004  # of the cost
_REPAIR_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """A ProfileSolution from the programme's values and duals."""

    inner: ProfileProblem
    solved: Solved
    breakpoints: Floats
    sections: SectionSeries

    @property
    def cost(self) -> float:
        return self.solved.cost

    @property
    def profile(self) -> Profile:
        return self.solved.model.profile.profile(self.solved.solution.values)

    @property
    def breach(self) -> float:
        return self.solved.model.profile.breach(self.solved.solution.values)

    @property
    def unserved(self) -> float:
        return self.solved.model.haul.balance.unserved(
            self.solved.solution.values, self.inner.problem.settings.costs
        )

    def cost_per_metre(self) -> Floats:
        quantities = self.solved.model.slabs.table.at(self.solved.heights)
        costs: Floats = (quantities * self.solved.prices).sum(axis=1) + self.inner.problem.price_per_metre
        return costs

    def priced_sections(self) -> PricedSections:
        solved = self.solved
        slab = solved.model.slabs.table.slab_at(solved.heights)
        bracket = np.column_stack([self.breakpoints[slab], self.breakpoints[slab + 1]])
        share = (solved.heights - bracket[:, 0]) / (bracket[:, 1] - bracket[:, 0])
        prices = np.column_stack([1 - share, share])[:, :, None] * solved.prices[:, None]
        return PricedSections(bracket, self.sections.areas(self.sections.ground[:, None] + bracket), prices)

    def ground_prices(self) -> Floats:
        duals, model = self.solved.solution.duals, self.solved.model
        prices: Floats = duals[model.slabs.links]
        for limit, rows in zip(model.profile.limits, model.profile.rows, strict=True):
            if limit.follows_ground:
                prices[:] += duals[rows]
        return prices

    def bound_prices(self) -> Floats:
        prices: Floats = self.solved.solution.duals[np.transpose(self.solved.model.profile.rows[-2:])]
        return prices

    def limit_prices(self) -> Iterable[tuple[Limit, Floats]]:
        block, duals = self.solved.model.profile, self.solved.solution.duals
        return [(limit, duals[rows]) for limit, rows in zip(block.limits, block.rows, strict=True)]

    @cached_property
    def _lagrangian(self) -> float:
        return lagrangian(self.solved.model.arrays, self.solved.solution.values, self.solved.solution.duals)

    def change_with(self, nudged: PointStations) -> float:
        solution = self.solved.solution
        model = build_model(self.inner.on(nudged), self.solved.model.slabs.table)
        return lagrangian(model.arrays, solution.values, solution.duals) - self._lagrangian


class LinearSolver:
    """Each solve starts from the last basis. The first plan settles the pits and the order of clearing."""

    def __init__(self, problem: Problem, resolution: Resolution) -> None:
        self._breakpoints, self._simplex = resolution.heights(problem), Simplex()
        self._last: Solved | None = None
        self._choices: Choices | None = None

    @property
    def solves(self) -> int:
        return self._simplex.solves

    def solve(self, inner: ProfileProblem, sections: SectionSeries) -> LinearSolution:
        table = sections.table(self._breakpoints)
        if self._choices is None and has_choices(inner.problem):
            heights = self._solve(inner, table).heights
            self._choices = best_choices(inner, sections.step * table.at(heights), inner.group)
        inner = replace(inner, fixed_choices=self._choices)
        return LinearSolution(inner, self._solve(inner, table), self._breakpoints, sections)

    def _solve(self, inner: ProfileProblem, table: QuantityTable) -> Solved:
        last = self._last if self._last and self._last.repaired else None
        self._last = solve_repaired(inner, table, self._simplex, _RELAXATION_FORGIVEN, _REPAIR_ROUNDS, last)
        if self._last is None:
            raise SolverError("HiGHS found no profile, though every limit could give way.")
        return self._last
