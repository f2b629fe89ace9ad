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
    plan, limits, motion = evaluation.plan, PlanLimits(problem), Motion(evaluation.plan)
    room, variables = limits.room(plan), plan.variables.ravel()
    axes = np.eye(len(variables))
    pushes = np.concatenate([limits.jacobian(room, motion), axes, -axes])
    spare = np.concatenate(
        [room.values, variables - limits.lowest.ravel(), limits.highest.ravel() - variables]
    )
    below, above = (
        np.tile(["corridor.boxes", "corridor.boxes", key], len(plan.radii))
        for key in ("standards.min_radius", "")
    )
    keys = np.concatenate([limits.keys, below, above])
    binding = spare < BINDS_WITHIN
    multipliers = np.zeros(len(keys))
    if binding.any():
        multipliers[binding] = optimize.nnls(pushes[binding].T, evaluation.gradient(motion).ravel())[0]
    return {str(key): float(multipliers[keys == key].sum()) for key in np.unique(keys) if key}
