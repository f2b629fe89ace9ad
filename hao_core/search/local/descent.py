"""A local search: SLSQP on the gradient from the LP's duals."""

import math
from contextlib import suppress

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.space import LocalSpace, admissible_near
from hao_core.vertical.evaluator import Evaluation, Evaluator

_FIRST_STEP = 0.7  # in the space's units
_NEARLY = 0.05  # of the scale: SLSQP's iterates lie a little outside curved constraints
_WINDOW = 8  # evaluations over which progress is judged


class _Stop(Exception):
    """Leaves SLSQP from within its objective."""


class Descent:
    """`best` is the cheapest evaluation that meets the plan's constraints, and `trail` is all of them.

    It gives up once its pace would not bring it under `target`, or gains less than `precision`.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        limits: PlanLimits,
        budget: int,
        precision: float,
        target: float = math.inf,
    ) -> None:
        self._evaluator, self._limits = evaluator, limits
        self._budget, self._precision, self._target = budget, precision, target
        self._lows: list[float] = []
        self.trail: list[tuple[Floats, float, bool, int]] = []
        self.best: Evaluation | None = None
        self.gave_up = False

    def _evaluate(self, plan: Plan) -> Evaluation:
        evaluation = self._evaluator(plan)
        admitted = self._limits.admit(plan)
        self.trail.append(
            (plan.variables, evaluation.cost, admitted and evaluation.feasible, self._evaluator.solves)
        )
        if admitted and (self.best is None or evaluation.cost < self.best.cost):
            self.best = evaluation
        return evaluation

    def run(self, plan: Plan, free: Bools, scale: float) -> None:
        """`plan` is rounded and admissible. A restart drops curvature learnt across a kink in the cost."""
        start = self._evaluate(plan)
        while free.any() and len(self.trail) < self._budget and not self.gave_up:
            reached = self._pass(start, free, scale)
            if self.best is None or reached.cost < self.best.cost:
                plan = admissible_near(self._limits, reached.plan, scale, free) or plan
                self._evaluate(plan)
            if self.best is None or start.cost - self.best.cost <= 2 * self._precision * abs(start.cost):
                return
            start = self.best

    def _pass(self, start: Evaluation, free: Bools, scale: float) -> Evaluation:
        space = LocalSpace(self._limits, start.plan, free, scale)
        latest = lowest = start
        first = len(self._lows)

        def evaluated(steps: Floats) -> Evaluation:
            nonlocal latest, lowest
            if not np.isfinite(steps).all():
                raise _Stop
            variables = self._limits.snapped(space.variables(steps))
            if not np.array_equal(variables, latest.plan.variables):
                plan = start.plan.moved(variables)
                if self._ends(first) or not 0.1 < plan.length / start.plan.length < 10:
                    raise _Stop
                latest = self._evaluate(plan)
                if latest.cost < lowest.cost and space.violation(steps) < _NEARLY * scale:
                    lowest = latest
                self._lows.append(lowest.cost)
            return latest

        def slope(evaluation: Evaluation) -> Floats:
            # The logarithm tames the penalty on a plan that has no feasible profile.
            return space.chain(evaluation.plan, evaluation.gradient().ravel()) / max(evaluation.cost, 1e-9)

        first_slope = slope(start)
        stretch = _FIRST_STEP / max(float(np.abs(first_slope).max()), 1e-9)
        with suppress(_Stop):
            space.minimize(
                lambda steps: stretch * math.log(max(evaluated(steps).cost, 1e-9)),
                lambda steps: stretch * (slope(evaluated(steps)) if steps.any() else first_slope),
                space.origin,
                self._budget,
                stretch * self._precision / 50,
            )
        return lowest

    def _ends(self, first: int) -> bool:
        if len(self._lows) - first > _WINDOW:
            now, gain = self._lows[-1], self._lows[-1 - _WINDOW] - self._lows[-1]
            self.gave_up = now - 2 * gain > self._target
            if self.gave_up or gain < self._precision * now:
                return True
        return len(self.trail) >= self._budget
