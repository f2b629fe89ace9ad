"""Prices one plan after another for the search: the paper's C_VA(X), with its gradient."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import SolverError
from hao_core.geometry.motion import Motion
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.vertical.allocation import best_choices
from hao_core.vertical.clearance import Gauge
from hao_core.vertical.gradient import cost_gradient
from hao_core.vertical.haul.builder import has_choices
from hao_core.vertical.haul.moves import Choices
from hao_core.vertical.model import Setup
from hao_core.vertical.prices import Prices
from hao_core.vertical.repair import Solved, solve_repaired
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.solver import Simplex
from hao_core.vertical.spline import Knots, Profile
from hao_core.vertical.stationing import Stationing

_INVENTED_FORGIVEN = 0.004  # of the cost
_REPAIR_ROUNDS = 6
# Sections near no-go areas lie this far apart, and keep more in hand than the finished road needs.
_CLEAR_EVERY, _CLEAR_BY = 2.5, 0.4  # m
_UNCLEAR_FORGIVEN = 0.1  # m of height, which that margin covers


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`cost` includes a penalty where limits are broken, so that the search can find its way out."""

    plan: Plan
    stationing: Stationing
    rungs: Floats
    setup: Setup
    solved: Solved
    crossings: Floats  # their cost in each stretch

    @property
    def cost(self) -> float:
        return self.solved.cost + float(self.crossings.sum())

    @property
    def feasible(self) -> bool:
        model, values = self.solved.model, self.solved.solution.values
        unserved = model.haul.ledger.unserved(values, self.setup.problem.settings.costs)
        return model.profile.breach(values) < 1e-6 and unserved < 1e-3

    @property
    def profile(self) -> Profile:
        return self.solved.model.profile.profile(self.solved.solution.values)

    def cost_by_station(self) -> Floats:
        """Each stretch's own cost, with the earth that it gives or takes at its shadow price."""
        quantities = self.solved.model.slabs.ladder.at(self.solved.heights)
        per_metre = (quantities * self.solved.prices).sum(axis=1) + self.setup.problem.settings.costs.pavement
        costs: Floats = per_metre * self.stationing.step + self.crossings
        return costs

    def gradient(self, motion: Motion | None = None) -> Floats:
        """(curves, 3): the change of cost per metre of x, y and radius."""
        motion = motion or Motion(self.plan)
        return cost_gradient(self.plan, motion, self.stationing, self.rungs, self.setup, self.solved)


class Evaluator:
    """Each solve starts from the last one. The first plan also settles the pits and the order of clearing."""

    def __init__(self, problem: Problem, resolution: Resolution) -> None:
        self._problem, self._prices = problem, Prices.of(problem)
        self._cutter, self._rungs = (
            resolution.cutter(problem, problem.settings.fixed_sections),
            resolution.heights(problem),
        )
        self._count, self._group = resolution.stations(problem), resolution.group(problem)
        self._knots = Knots.even(resolution.spans)
        self._simplex = Simplex()
        self._last: Solved | None = None
        self._held: Choices | None = None
        step = problem.baseline.length / self._count
        self._gauged = math.ceil(step / _CLEAR_EVERY)  # sections in each stretch
        self._gauge = None
        if problem.no_go is not None:
            cutter = replace(resolution, fine=True).cutter(problem)
            self._gauge = Gauge(problem.no_go, cutter, 0.6 * step / self._gauged + _CLEAR_BY, _CLEAR_BY)

    @property
    def solves(self) -> int:
        return self._simplex.solves

    def __call__(self, plan: Plan) -> Evaluation:
        problem = self._problem
        stationing = Stationing.along(plan.centreline, self._cutter, self._count)
        ladder, layout = stationing.ladder(self._rungs), problem.landmarks.on(plan.centreline)
        setup = Setup(
            problem,
            self._prices,
            layout,
            self._knots,
            stationing.checkpoints,
            self._group,
            self._held,
            soft=True,
        )

        def solve() -> Solved:
            last = self._last if self._last and self._last.repaired else None
            solved = solve_repaired(setup, ladder, self._simplex, _INVENTED_FORGIVEN, _REPAIR_ROUNDS, last)
            if solved is None:
                raise SolverError("HiGHS found no profile, though every limit could give way.")
            return solved

        if self._gauge is None:
            self._last = solve()
        else:
            clearance = self._gauge.along(plan.centreline, self._count * self._gauged)
            for _ in range(3):
                setup = replace(
                    setup,
                    clear=clearance.tightest(self._expected(stationing, clearance.fractions), self._count),
                )
                self._last = solve()
                block, values = self._last.model.profile, self._last.solution.values
                if clearance.breach(block.profile(values)) < block.breach(values) + _UNCLEAR_FORGIVEN:
                    break
        assert self._last is not None
        if self._held is None and has_choices(problem):
            self._held = best_choices(setup, stationing.step * ladder.at(self._last.heights), self._group)
            setup = replace(setup, held=self._held)
            self._last = solve()
        crossings = np.zeros(self._count)
        for station, line in problem.crossings.on(plan.centreline) if problem.crossings else ():
            crossings[min(int(station / stationing.step), self._count - 1)] += line.price
        return Evaluation(plan, stationing, self._rungs, setup, self._last, crossings)

    def _expected(self, stationing: Stationing, fractions: Floats) -> Floats:
        """A guess at the road's elevations: the last profile, or at first the ground."""
        if self._last is None:
            return np.interp(fractions, stationing.fractions[1::2], stationing.ground)
        profile = self._last.model.profile.profile(self._last.solution.values)
        return profile.at(fractions * profile.length)
