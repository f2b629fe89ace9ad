"""Joins the plans that were found for each segment of a long road into plans of the whole road."""

from collections.abc import Sequence

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.plan import PIECES_PER_CURVE
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.search.local.placing import pulled_in

_AROUND_JOINT = 2  # curves on each side that move first
_ROUNDS = 12


def _strung(problem: Problem, joints: list[int], pieces: list[Floats]) -> tuple[Floats, Ints]:
    """X with a curve at each joint, and which curves those are."""
    radii = np.full(len(joints), problem.settings.standards.min_radius)
    corners = np.column_stack([problem.baseline.points[joints], radii])
    before = np.cumsum([len(piece) for piece in pieces[:-1]])
    return np.insert(np.concatenate(pieces), before, corners, axis=0), before + np.arange(len(before))


def joined(problem: Problem, joints: list[int], choices: Sequence[Sequence[Floats]]) -> Floats | None:
    """X from one of the `choices` for each segment, which are in order of merit.

    Two segments may meet at a corner that no curve fits into. One of them then gives its next choice.
    """
    ranks, scale = np.zeros(len(choices), int), 0.1 * problem.settings.corridor.half_width
    for _ in range(_ROUNDS):
        variables, corners = _strung(problem, joints, [own[n] for own, n in zip(choices, ranks, strict=True)])
        plan = problem.plan(variables)
        is_near = np.abs(np.arange(len(variables))[:, None] - corners).min(axis=1) <= _AROUND_JOINT
        limits = PlanLimits(problem, plan)
        plan, is_admitted = pulled_in(limits, plan, scale, is_near)
        if is_admitted:
            return plan.variables
        slack = limits.slack(plan)
        worst = slack.pieces[slack.values[:-1].argmin()] / PIECES_PER_CURVE
        joint = int(np.abs(corners - worst).argmin())
        sides = [side for side in (joint, joint + 1) if ranks[side] + 1 < len(choices[side])]
        if not sides:
            break
        ranks[min(sides, key=lambda side: ranks[side])] += 1
    return None
