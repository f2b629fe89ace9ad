"""A local search on the cost's gradient."""

import math
from collections.abc import Callable

from hao_core.arrays import Bools, Floats
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.space import LocalPlan, LocalSpace
from hao_core.search.local.sqp import descend
from hao_core.vertical.evaluator import Evaluation, Evaluator

_WINDOW = 6  # evaluations over which progress is judged
_PACE_WINDOW, _PACES_LEFT = 4, 3  # a descent is expected to gain so many times what it did in its last few


class Descent:
    """`best` is the cheapest evaluation, and `trail` is all of them. Each plan meets the rules.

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
        self._budget, self._precision, self._target = budget, precision, math.log(max(target, 1e-9))
        self.trail: list[tuple[Floats, float, bool, int]] = []
        self.best: Evaluation | None = None

    def _evaluate(self, plan: Plan) -> Evaluation:
        evaluation = self._evaluator(plan)
        self.trail.append((plan.variables, evaluation.cost, evaluation.feasible, self._evaluator.solves))
        if self.best is None or evaluation.cost < self.best.cost:
            self.best = evaluation
        return evaluation

    def _objective(
        self, point: LocalPlan, known: Evaluation | None = None
    ) -> tuple[float, Callable[[], Floats]]:
        # The logarithm tames the penalty on a plan that has no feasible profile.
        evaluation = known or self._evaluate(point.plan)
        cost = max(evaluation.cost, 1e-9)
        return math.log(cost), lambda: evaluation.gradient(point.derivatives) / cost

    def run(self, plan: Plan, free: Bools, scale: float) -> None:
        """`plan` is rounded and admissible. A restart drops curvature learnt across a kink in the cost."""
        start = self._evaluate(plan)
        while free.any() and len(self.trail) < self._budget:
            origin = LocalSpace(self._limits, start.plan, free, scale).origin
            value, gradient = self._objective(origin, start)
            lows = [value]
            for low in descend(origin, value, gradient, self._objective):
                lows.append(low)
                gain, pace = (
                    lows[-1 - n] - low if len(lows) > n else math.inf for n in (_WINDOW, _PACE_WINDOW)
                )
                if low - _PACES_LEFT * pace > self._target or len(self.trail) >= self._budget:
                    return
                if gain < self._precision:
                    break
            if value - lows[-1] <= 2 * self._precision or lows[-1] > self._target:
                return
            assert self.best is not None
            start = self.best
