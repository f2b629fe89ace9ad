"""X near one plan, scaled so that a step means as much in each variable."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.constraints.base import Slack
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.plan import Plan
from hao_core.lp.interior_point import Quadratic
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.linearized import Linearized, in_steps

MARGIN = 0.03  # m kept in every rule, so that rounding X breaks none
_FURTHEST = 30.0  # steps; it keeps a wild plan on the map


class LocalSpace:
    """The `free` curves move. A unit step shifts the road by about `scale` metres, in every variable."""

    def __init__(
        self, limits: PlanLimits, plan: Plan, free: Bools, scale: float, margin: float = MARGIN
    ) -> None:
        self.limits, self.scale, self.margin, self._plan, bounds = limits, scale, margin, plan, limits.bounds
        self.free, self.size = np.flatnonzero(free), 3 * int(free.sum())
        self.places = np.where(free, 3 * np.cumsum(free) - 3, -1)
        self._centre = np.clip(bounds.own(plan.variables), bounds.lowest, bounds.highest)
        bulge = self._centre[:, 2] * (1 / np.cos(np.minimum(np.abs(plan.turns), 3.0) / 2) - 1)
        units = np.full(self._centre.shape, scale, float)
        units[:, 2] = np.clip(scale / np.maximum(bulge, 1e-9), 0.05, 1.0)  # of log radius
        moves = np.array([bounds.lowest, bounds.highest]) - self._centre
        moves[..., 2] = np.log1p(moves[..., 2] / self._centre[:, 2])
        # A pinned variable keeps some freedom that moves nothing, since the solver needs an inside.
        is_pinned = bounds.lowest == bounds.highest
        moves = np.where(is_pinned, np.array([-1, 1])[:, None, None], moves / units)
        self.lowest, self.highest = np.clip(moves, -_FURTHEST, _FURTHEST)[:, free].reshape(2, -1)
        self._units = np.where(is_pinned, 0.0, units)[free]
        self.by_step = bounds.axes * np.where(is_pinned, 0.0, units)[..., None]
        self._identity = Quadratic(
            np.zeros(self.size), np.arange(self.size).repeat(2).reshape(-1, 2), np.ones(self.size)
        )

    def at(self, steps: Floats) -> "LocalPlan":
        own, moves = self._centre.copy(), steps.reshape(-1, 3) * self._units
        part = own[self.free]
        moves[:, 2] = part[:, 2] * np.expm1(moves[:, 2])
        own[self.free] = part + moves
        plan = self._plan.moved(self.limits.bounds.on_map(self.limits.bounds.rounded(own)))
        return LocalPlan(self, steps, plan, self.limits.slack(plan))

    @property
    def origin(self) -> "LocalPlan":
        return self.at(np.zeros(self.size))

    def restored(self, point: "LocalPlan", rounds: int, reach: float, cuts: int = 0) -> "LocalPlan":
        """Newton's method towards the rules, by the shortest steps. Each may be halved `cuts` times."""
        for _ in range(rounds):
            if not point.violation > 0:
                break
            step = point.best_step(self._identity, reach, min(point.violation / self.scale + 0.01, 1.0))[0]
            for cut in range(cuts + 1):
                if (moved := self.at(point.steps + step / 2**cut)).violation < 0.97 * point.violation:
                    break
            else:
                break
            point = moved
        return point


@dataclass(frozen=True, eq=False)
class LocalPlan:
    """The rounded plan at some steps from the centre."""

    space: LocalSpace
    steps: Floats
    plan: Plan
    slack: Slack

    @cached_property
    def violation(self) -> float:
        """The sum of the metres by which the rules are broken."""
        return -float(np.minimum(self.slack.values, 0).sum())

    @property
    def is_admitted(self) -> bool:
        return self.violation == 0 and self.space.limits.fits(self.plan)

    @cached_property
    def derivatives(self) -> PlanJacobian:
        return PlanJacobian(self.plan)

    @cached_property
    def _by_step(self) -> Floats:
        by_step = self.space.by_step.copy()
        by_step[:, 2, 2] *= self.plan.radii
        return by_step

    def chain(self, gradient: Floats) -> Floats:
        """A gradient with respect to the steps, from one with respect to X."""
        return (self._by_step @ gradient.reshape(-1, 3, 1))[self.space.free].ravel()

    @cached_property
    def rules(self) -> Linearized:
        space, (values, pieces, shares, weights) = self.space, self.slack
        rows = self.derivatives.rows(pieces, shares, weights / space.scale)
        lengthening = self.chain(self.derivatives.length) / space.scale if space.limits.least_length else None
        unknowns, slopes = in_steps(rows, pieces, self._by_step, space.places)
        return Linearized(unknowns, slopes, (values - space.margin) / space.scale, lengthening)

    def best_step(self, model: Quadratic, reach: float, slope: float) -> tuple[Floats, Floats]:
        lowest = np.minimum(np.maximum(self.space.lowest - self.steps, -reach), 0)
        highest = np.maximum(np.minimum(self.space.highest - self.steps, reach), 0)
        return self.rules.best_step(model, lowest, highest, slope)


# Gives the value at a plan, and a function for its gradient with respect to X.
Objective = Callable[[LocalPlan], tuple[float, Callable[[], Floats]]]
