"""What easing a limit on the plan would save: the multipliers that balance the cost's gradient."""

import numpy as np
from scipy import optimize

from hao_core.constraints.base import BINDS_WITHIN
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.vertical.evaluator import Evaluation


def plan_savings(problem: Problem, evaluation: Evaluation) -> dict[str, float]:
    """Per metre, by study key. They are estimates, and mean something only at a searched plan."""
    plan = evaluation.plan
    limits = PlanLimits(problem, evaluation.plan)
    derivatives = PlanJacobian(evaluation.plan)
    slack, bounds, axes = limits.slack(plan), limits.bounds, np.eye(plan.variables.size)
    pushes = np.concatenate([bounds.along_own(limits.jacobian(slack, derivatives)), axes, -axes])
    spare = np.concatenate([slack.values, bounds.slack(plan.variables).ravel()])
    boxed = [
        2 * ["corridor.boxes" * (restriction.position is None and not restriction.fixed_tangents)]
        for restriction in limits.restrictions
    ]
    radii = ["standards.min_radius" * (restriction.radius is None) for restriction in limits.restrictions]
    below, above = np.column_stack([boxed, radii]), np.column_stack([boxed, [""] * len(radii)])
    keys = np.concatenate([limits.keys, below.ravel(), above.ravel()])
    binding = spare < BINDS_WITHIN
    multipliers = np.zeros(len(keys))
    if binding.any():
        gradient = bounds.along_own(evaluation.gradient(derivatives).ravel())
        multipliers[binding] = optimize.nnls(pushes[binding].T, gradient)[0]
    return {
        str(key): float(multipliers[keys == key].sum()) for key in np.unique(keys) if key not in ("", "keep")
    }
