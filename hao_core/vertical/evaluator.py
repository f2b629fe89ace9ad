"""Prices one plan after another for the search: the paper's C_VA(X), with its gradient."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import Shortfall
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots, Profile
from hao_core.haul.prices import Prices
from hao_core.problem import Problem
from hao_core.sections.series import SectionSeries
from hao_core.vertical.chain.solver import ChainSolver
from hao_core.vertical.clearance import ClearanceSampler, site_constraints
from hao_core.vertical.gradient import cost_gradient
from hao_core.vertical.linear.solver import LinearSolver
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.solver import ProfileSolution, ProfileSolver

# A new solver is added here. Jobs name theirs, so that it is in their cache keys.
SOLVERS: dict[str, Callable[[Problem, Resolution], ProfileSolver]] = {
    "chain": ChainSolver,
    "linear": LinearSolver,
}
DEFAULT_SOLVER = "chain"

# Sections near no-go areas lie this far apart, and keep more in hand than the finished road needs.
_CLEAR_EVERY, _CLEAR_BY = 2.5, 0.4  # m
_UNCLEAR_FORGIVEN = 0.1  # m of height, which that margin covers


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`cost` includes a penalty where limits are broken, so that the search can find its way out."""

    plan: Plan
    sections: SectionSeries
    inner: ProfileProblem
    solution: ProfileSolution
    lumps: Floats  # the lump costs in each interval
    shortfalls: Sequence[Shortfall] = ()

    @property
    def cost(self) -> float:
        return (self.solution.cost + float(self.lumps.sum())) * self._surcharge

    @property
    def feasible(self) -> bool:
        is_broken = any(shortfall.is_broken for shortfall in self.shortfalls)
        return self.solution.breach < 1e-6 and self.solution.unserved < 1e-3 and not is_broken

    @property
    def _surcharge(self) -> float:
        return 1 + sum(shortfall.share for shortfall in self.shortfalls)

    @property
    def profile(self) -> Profile:
        return self.solution.profile

    def cost_by_station(self) -> Floats:
        """Each interval's own cost, with the earth that it gives or takes at its shadow price."""
        return self.solution.cost_per_metre() * self.sections.step + self.lumps

    def gradient(self, derivatives: PlanJacobian | None = None) -> Floats:
        """(curves, 3): the change of cost per metre of x, y and radius."""
        derivatives = derivatives or PlanJacobian(self.plan)
        gradient = self._surcharge * cost_gradient(derivatives, self.sections, self.inner, self.solution)
        for shortfall in self.shortfalls:
            by_share = derivatives.pull_back(shortfall.fractions, shortfall.weights).reshape(-1, 3)
            gradient += self.cost / self._surcharge * by_share
        return gradient


class Evaluator:
    def __init__(self, problem: Problem, resolution: Resolution, solver: str = DEFAULT_SOLVER) -> None:
        self._problem, self._prices, self._solver = (
            problem,
            Prices.of(problem),
            SOLVERS[solver](problem, resolution),
        )
        self._guiding = SOLVERS[solver](problem, resolution) if problem.needs_guide else None
        self._sampler = resolution.sampler(problem, problem.settings.fixed_sections)
        self._count, self._group = resolution.stations(problem), resolution.group(problem)
        self._knots = Knots.even(resolution.spans)
        self._last: Profile | None = None
        self._guide: Profile | None = None
        step = problem.baseline.length / self._count
        self._per_interval = math.ceil(step / _CLEAR_EVERY)
        self._clearance = None
        if constraints := site_constraints(problem):
            sampler = replace(resolution, fine=True).sampler(problem)
            half_length = 0.6 * step / self._per_interval + _CLEAR_BY
            self._clearance = ClearanceSampler(constraints, sampler, half_length, _CLEAR_BY)

    @property
    def solves(self) -> int:
        return self._solver.solves + (self._guiding.solves if self._guiding else 0)

    def __call__(self, plan: Plan) -> Evaluation:
        problem, road = self._problem, plan.centreline
        sections, stations = (
            SectionSeries.along(road, self._sampler, self._count),
            problem.reference_points.on(road),
        )
        inner = ProfileProblem(
            problem,
            self._prices,
            stations,
            self._knots,
            sections.checkpoints,
            self._group,
            soft=True,
            plan=plan,
        )
        is_fresh = self._guiding is not None and self._guide is None
        inner, solution = self._solved(inner, sections, is_fresh)
        if self._guiding is not None and not is_fresh and solution.breach > 1e-6:
            inner, solution = self._solved(inner, sections, True)
        lumps = np.zeros(self._count)
        for station, price in (lump for cost in problem.lump_costs for lump in cost.lumps(road)):
            lumps[min(int(station / sections.step), self._count - 1)] += price
        profile = solution.profile
        shortfalls = [found for c in problem.constraints if (found := c.shortfall(road, profile)) is not None]
        return Evaluation(plan, sections, inner, solution, lumps, shortfalls)

    def _solved(
        self, inner: ProfileProblem, sections: SectionSeries, guides_anew: bool
    ) -> tuple[ProfileProblem, ProfileSolution]:
        """A guide is kept while it serves, so that the cost is smooth through a descent."""
        if guides_anew and self._guiding is not None:
            self._guide = self._guiding.solve(replace(inner, guide=None, clear=None), sections).profile
        if self._guide is not None:
            inner = replace(inner, guide=self._guide)
        if self._clearance is None:
            return inner, self._solver.solve(inner, sections)
        clearance = self._clearance.along(sections.road, self._count * self._per_interval)
        for _ in range(3):
            bounds = clearance.tightest(self._expected(sections, clearance.fractions), self._count)
            solution = self._solver.solve(inner := replace(inner, clear=bounds), sections)
            self._last = solution.profile
            if clearance.breach(self._last) < solution.breach + _UNCLEAR_FORGIVEN:
                break
        return inner, solution

    def _expected(self, sections: SectionSeries, fractions: Floats) -> Floats:
        """A guess at the road's elevations: the last profile, or at first the ground."""
        if self._last is None:
            return np.interp(fractions, sections.fractions[1::2], sections.ground)
        return self._last.at(fractions * self._last.length)
