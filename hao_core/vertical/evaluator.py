"""Prices one plan after another for the search: the paper's C_VA(X), with its gradient."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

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
from hao_core.vertical.clearance import Clearance, ClearanceSampler, site_constraints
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
    """For a road that is all on the ground. Without `avoiding`, its slopes may reach into no-go areas."""

    def __init__(
        self, problem: Problem, resolution: Resolution, solver: str = DEFAULT_SOLVER, avoiding: bool = True
    ) -> None:
        self._problem, self._prices = problem, Prices.of(problem)
        self._new_solver = partial(SOLVERS[solver], problem, resolution)
        self._solvers: list[ProfileSolver] = []
        self._start_afresh()
        self._sampler = resolution.sampler(problem, problem.settings.fixed_sections)
        self._count, self._group = resolution.stations(problem), resolution.group(problem)
        self._knots = Knots.even(resolution.spans)
        step = problem.baseline.length / self._count
        self._per_interval = math.ceil(step / _CLEAR_EVERY)
        self._clearance = None
        if constraints := site_constraints(problem, avoiding):
            sampler = replace(resolution, fine=True).sampler(problem)
            half_length = 0.6 * step / self._per_interval + _CLEAR_BY
            self._clearance = ClearanceSampler(constraints, sampler, half_length, _CLEAR_BY)

    def _start_afresh(self) -> None:
        """The next solve owes nothing to the last."""
        self._solver, self._guiding = self._new_solver(), self._new_solver()
        self._solvers += [self._solver, self._guiding]
        self._last: Profile | None = None
        self._guide: Profile | None = None

    @property
    def solves(self) -> int:
        return sum(solver.solves for solver in self._solvers)

    def __call__(self, plan: Plan) -> Evaluation:
        return self._priced(*self._measured(plan))

    def _measured(self, plan: Plan) -> tuple[ProfileProblem, SectionSeries, Clearance | None]:
        problem, road = self._problem, plan.centreline
        sections = SectionSeries.along(road, self._sampler, self._count)
        stations = problem.reference_points.on(road)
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
        if self._clearance is None:
            return inner, sections, None
        return inner, sections, self._clearance.along(road, self._count * self._per_interval)

    def _priced(
        self, inner: ProfileProblem, sections: SectionSeries, clearance: Clearance | None
    ) -> Evaluation:
        problem, keeps_guide = self._problem, self._guide is not None
        found, solution = self._solved(inner, sections, clearance)
        if keeps_guide and solution.breach > 1e-6:
            self._guide = None
            found, solution = self._solved(inner, sections, clearance)
        lumps = np.zeros(self._count)
        for station, price in (lump for cost in problem.costs for lump in cost.lumps(sections)):
            lumps[min(int(station / sections.step), self._count - 1)] += price
        profile = solution.profile
        shortfalls = [one for c in problem.constraints if (one := c.shortfall(sections, profile)) is not None]
        assert inner.plan is not None
        return Evaluation(inner.plan, sections, found, solution, lumps, shortfalls)

    def _solved(
        self, inner: ProfileProblem, sections: SectionSeries, clearance: Clearance | None
    ) -> tuple[ProfileProblem, ProfileSolution]:
        """A guide is kept while it serves, so that the cost is smooth through a descent."""
        if self._problem.needs_guide:
            self._guide = self._guide or self._guiding.solve(inner, sections).profile
            inner = replace(inner, guide=self._guide)
        if clearance is None:
            return inner, self._solver.solve(inner, sections)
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
