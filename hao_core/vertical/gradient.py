"""The gradient of the cost with respect to X, from the LP's duals and no further solve."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import CURVATURE, HEADING, X, Y
from hao_core.geometry.motion import Motion
from hao_core.geometry.plan import Plan
from hao_core.landmarks import Layout
from hao_core.vertical.model import Setup
from hao_core.vertical.program import lagrangian
from hao_core.vertical.repair import Solved
from hao_core.vertical.stationing import Stationing

_SHIFT, _TURN = 1e-4, 1e-6  # m, and radians or radians per metre


def _pose_weights(stationing: Stationing, rungs: Floats, solved: Solved) -> tuple[Floats, Floats, Floats]:
    """How the cost changes with each section's x, y and heading, with its curvature, and with its widening.

    Each section keeps its height above the ground; the dual of its link prices the ground's own change.
    """
    duals, profile = solved.solution.duals, solved.model.profile
    ground_prices = duals[solved.model.slabs.links]
    for limit, rows in zip(profile.limits, profile.rows, strict=True):
        if limit.follows_ground:
            ground_prices += duals[rows]
    slab = solved.model.slabs.ladder.slab_at(solved.heights)
    bracket = np.column_stack([rungs[slab], rungs[slab + 1]])
    share = (solved.heights - bracket[:, 0]) / (bracket[:, 1] - bracket[:, 0])
    weights = (stationing.step * np.column_stack([1 - share, share]))[:, :, None] * solved.prices[:, None]

    def cost(sections: Stationing) -> Floats:
        areas = sections.areas(sections.ground[:, None] + bracket)
        by_station: Floats = np.einsum("ikq,ikq->i", areas, weights)
        return by_station + ground_prices * (sections.ground - stationing.ground)

    still, poses, widening = cost(stationing), stationing.poses, stationing.widening
    by_pose, by_widening = np.empty((len(still), 3)), np.zeros(widening.shape)
    for axis, step in ((X, _SHIFT), (Y, _SHIFT), (HEADING, _TURN)):
        by_pose[:, axis] = (cost(stationing.moved(poses + step * np.eye(4)[axis], widening)) - still) / step
    for side in range(2 if widening.any() else 0):
        by_widening[:, side] = (
            cost(stationing.moved(poses, widening + _SHIFT * np.eye(2)[side])) - still
        ) / _SHIFT
    by_curvature = (cost(replace(stationing, curvature=stationing.curvature + _TURN)) - still) / _TURN
    return by_pose, by_curvature, by_widening


def _layout_gradient(plan: Plan, motion: Motion, setup: Setup, solved: Solved) -> Floats:
    """Through the length and the landmarks, by building the model again with each one nudged."""
    layout, solution = setup.layout, solved.solution
    still = lagrangian(solved.model.arrays, solution.values, solution.duals)

    def slope(nudged: Layout) -> float:
        arrays = replace(setup, layout=nudged).build(solved.model.slabs.ladder).arrays
        return (lagrangian(arrays, solution.values, solution.duals) - still) / _SHIFT

    gradient = slope(replace(layout, length=layout.length + _SHIFT)) * motion.length
    targets = setup.problem.landmarks.targets
    for mark, nudge in enumerate(_SHIFT * np.eye(len(targets))):
        fraction = layout.fractions[mark : mark + 1]
        pose = plan.centreline.at(fraction * layout.length)[0]
        ahead = np.array([np.cos(pose[HEADING]), np.sin(pose[HEADING])])
        away = pose[:2] - targets[mark, :2]
        left = away[1] * ahead[0] - away[0] * ahead[1]
        # How far the mark slides along the road as the pose at its fraction moves.
        if not 1e-6 < fraction[0] < 1 - 1e-6:
            slide = np.zeros(3)
        elif layout.crossed[mark]:
            across = np.array([np.cos(targets[mark, HEADING]), np.sin(targets[mark, HEADING])])
            slide = -np.array([*across, 0]) / max(across @ ahead, 0.1)
        else:
            slide = -np.array([*ahead, left]) / max(1 + pose[CURVATURE] * left, 0.1)
        weights = np.zeros(3)
        if setup.problem.landmarks.slides_matter[mark]:
            weights += slide * slope(replace(layout, fractions=layout.fractions + nudge / layout.length))
        if setup.problem.landmarks.distances_matter[mark] and layout.distances[mark] > 1e-6:
            recede = (np.array([*away, 0]) + (away @ ahead) * slide) / layout.distances[mark]
            weights += recede * slope(replace(layout, distances=layout.distances + nudge))
        gradient += motion.pull_back(fraction, weights[None])
    return gradient


def cost_gradient(
    plan: Plan, motion: Motion, stationing: Stationing, rungs: Floats, setup: Setup, solved: Solved
) -> Floats:
    """(curves, 3): the change of cost per metre of x, y and radius."""
    by_pose, by_curvature, by_widening = _pose_weights(stationing, rungs, solved)
    weights = np.zeros((len(stationing.fractions), 3))
    weights[1::2] = by_pose
    weights[2::2, HEADING] += by_curvature / stationing.step
    weights[:-2:2, HEADING] -= by_curvature / stationing.step
    gradient = motion.pull_back(stationing.fractions, weights) + _layout_gradient(plan, motion, setup, solved)
    gradient -= (by_curvature @ stationing.curvature) / stationing.length * motion.length
    if by_widening.any():
        widening, middles = stationing.cutter.widening, stationing.fractions[1::2]
        gradient += motion.through(lambda pieces: float(np.vdot(by_widening, widening.at(pieces, middles))))
    if setup.clear is not None:
        gradient += setup.clear.gradient(
            motion, solved.solution.duals[np.transpose(solved.model.profile.rows[-2:])]
        )
    return gradient.reshape(-1, 3)
