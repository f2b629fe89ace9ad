"""All the rules and bounds on a plan, gathered into one system for a local search."""

from copy import copy

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.constraints.base import Slack
from hao_core.constraints.corridor import inside
from hao_core.corridor.boundary import Boundary
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.restrictions.bounds import PlanBounds

_LARGEST_RADIUS = 100  # times the least: past that a curve is all but straight
_CROSSING_FREEDOM = 10  # first steps by which a crossing may slide along its line in one descent


class PlanLimits:
    """For candidates with the curves of `plan`; by default, the baseline's.

    Without `avoiding`, obstacles are left out. The last row keeps the road at least `least_length` long.
    """

    def __init__(
        self, problem: Problem, plan: Plan | None = None, least_length: float = 0.0, avoiding: bool = True
    ) -> None:
        plan = plan or problem.plan(problem.baseline.variables)
        standards, own = problem.settings.standards, problem.baseline.radii
        self.problem, self.restrictions = problem, problem.restrictions.of(plan.variables)
        largest = own if problem.restrictions.has_own_curves(len(plan.radii)) else own.max(initial=0)
        radii = np.full((len(plan.radii), 2), standards.min_radius)
        radii[:, 1] = np.maximum(_LARGEST_RADIUS * standards.min_radius, largest)
        for constraint in problem.constraints:
            constraint.radius_bounds(plan, radii)
        self.bounds = PlanBounds(self.restrictions, radii)
        self.least_length = least_length
        self._origins = problem.restrictions.origins(plan.variables)
        self._keeps_legs = problem.restrictions.keeps_legs(plan.variables)

        rules = [
            (rule, constraint.is_obstacle)
            for constraint in problem.constraints
            if avoiding or not constraint.is_obstacle
            for rule in constraint.plan_rules(plan)
        ]
        self._rules = [rule for rule, _ in rules]
        self._obstacles = [rule for rule, is_obstacle in rules if is_obstacle]
        self.keys = [key for rule in self._rules for key in rule.keys] + [""]

    def keeping_lumps(self, plan: Plan, first_step: float) -> "PlanLimits":
        """With rules against any lump cost that the plan does not pay, unless it is too close to one.

        A price that jumps has no gradient. As a rule, it lets a descent slide along the edge of the jump.
        """
        areas = [
            cost.unpaid(plan.centreline, _CROSSING_FREEDOM * first_step) for cost in self.problem.lump_costs
        ]
        if not (areas := [area for area in areas if area is not None and not area.is_empty]):
            return self
        rule = inside("", Boundary.around(shapely.union_all(areas)), plan)
        if rule.slack(plan).values.min() < 0:
            return self
        kept = copy(self)
        kept._rules, kept.keys = [*self._rules, rule], [*self.keys[:-1], *rule.keys, ""]
        return kept

    def holding(self, radii: Floats) -> "PlanLimits":
        """With each curve held at its one of these radii, unless that is NaN."""
        held, bounds = copy(self), copy(self.bounds)
        bounds.lowest, bounds.highest, is_held = bounds.lowest.copy(), bounds.highest.copy(), ~np.isnan(radii)
        bounds.lowest[is_held, 2] = bounds.highest[is_held, 2] = radii[is_held]
        held.bounds = bounds
        return held

    def snapped(self, variables: Floats) -> Floats:
        return self.bounds.snapped(variables)

    def slack(self, plan: Plan) -> Slack:
        values, *rest = map(np.concatenate, zip(*(rule.slack(plan) for rule in self._rules), strict=True))
        return Slack(np.concatenate([values, [plan.length - self.least_length]]), *rest)

    def jacobian(self, slack: Slack, derivatives: PlanJacobian) -> Floats:
        rows = derivatives.full_rows(slack.pieces, slack.shares, slack.weights)
        return np.concatenate([rows, derivatives.length[None]])

    def fits(self, plan: Plan) -> bool:
        """A point that moves far can come to stand for another of the baseline's, with other restrictions."""
        restrictions = self.problem.restrictions
        if not all(constraint.admits(plan) for constraint in self.problem.constraints):
            return False
        if restrictions.are_matched_by_place(len(plan.radii)):
            return self._keeps_legs and np.array_equal(restrictions.origins(plan.variables), self._origins)
        return self._keeps_legs

    def admit(self, plan: Plan) -> bool:
        in_bounds = self.fits(plan) and (self.bounds.slack(plan.variables) > -1e-6).all()
        return bool(in_bounds and self.slack(plan).values.min() >= 0)

    def runs_into_obstacle(self, plan: Plan) -> bool:
        """Whether it does more than graze one."""
        return any(rule.slack(plan).values.min() < -1 for rule in self._obstacles)
