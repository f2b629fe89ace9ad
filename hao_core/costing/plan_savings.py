"""What easing a limit on the plan would save: the multipliers that balance the cost's gradient."""

import numpy as np
from scipy import optimize

from hao_core.geometry.motion import Motion
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.vertical.evaluator import Evaluation

BINDS_WITHIN = 0.25  # m; the search stops a little short of its limits


def plan_savings(problem: Problem, evaluation: Evaluation) -> dict[str, float]:
    """Per metre, by study key. They are estimates, and mean something only at a searched plan."""
    plan, limits, motion = evaluation.plan, PlanLimits(problem, evaluation.plan), Motion(evaluation.plan)
    room, bounds, axes = limits.room(plan), limits.bounds, np.eye(plan.variables.size)
    pushes = np.concatenate([bounds.along_own(limits.jacobian(room, motion)), axes, -axes])
    spare = np.concatenate([room.values, bounds.room(plan.variables).ravel()])
    boxed = [2 * ["corridor.boxes" * (hold.position is None and not hold.rails)] for hold in limits.holds]
    radii = ["standards.min_radius" * (hold.radius is None) for hold in limits.holds]
    below, above = np.column_stack([boxed, radii]), np.column_stack([boxed, [""] * len(radii)])
    keys = np.concatenate([limits.keys, below.ravel(), above.ravel()])
    binding = spare < BINDS_WITHIN
    multipliers = np.zeros(len(keys))
    if binding.any():
        gradient = bounds.along_own(evaluation.gradient(motion).ravel())
        multipliers[binding] = optimize.nnls(pushes[binding].T, gradient)[0]
    return {
        str(key): float(multipliers[keys == key].sum()) for key in np.unique(keys) if key not in ("", "keep")
    }
