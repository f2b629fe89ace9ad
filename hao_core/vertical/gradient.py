"""The gradient of the cost with respect to X, from a solution's prices and no further solve."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import CURVATURE, HEADING, Centreline, X, Y
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import SectionSeries
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.solver import ProfileSolution

_SHIFT, _TURN = 1e-4, 1e-6  # m, and radians or radians per metre


def _pose_weights(sections: SectionSeries, solution: ProfileSolution) -> tuple[Floats, Floats, Floats]:
    """How the cost changes with each section's x, y and heading, with its curvature, and with its widening.

    Each section keeps its height above the ground, and the ground's own change is priced apart.
    """
    (heights, weights), ground_prices = solution.section_weights(), solution.ground_prices()

    def cost(moved: SectionSeries) -> Floats:
        by_station: Floats = np.einsum("ikq,ikq->i", moved.areas(moved.ground[:, None] + heights), weights)
        return by_station + ground_prices * (moved.ground - sections.ground)

    still, poses, widening = cost(sections), sections.poses, sections.widening
    by_pose, by_widening = np.empty((len(still), 3)), np.zeros(widening.shape)
    for axis, step in ((X, _SHIFT), (Y, _SHIFT), (HEADING, _TURN)):
        by_pose[:, axis] = (cost(sections.moved(poses + step * np.eye(4)[axis], widening)) - still) / step
    for side in range(2 if widening.any() else 0):
        by_widening[:, side] = (
            cost(sections.moved(poses, widening + _SHIFT * np.eye(2)[side])) - still
        ) / _SHIFT
    by_curvature = (cost(replace(sections, curvature=sections.curvature + _TURN)) - still) / _TURN
    return by_pose, by_curvature, by_widening


def _station_gradient(
    road: Centreline, derivatives: PlanJacobian, inner: ProfileProblem, solution: ProfileSolution
) -> Floats:
    """Through the length and the reference points, each nudged in turn."""
    point_stations = inner.point_stations

    def slope(nudged: PointStations) -> float:
        return solution.change_with(nudged) / _SHIFT

    gradient = slope(replace(point_stations, length=point_stations.length + _SHIFT)) * derivatives.length
    targets = inner.problem.reference_points.targets
    for mark, nudge in enumerate(_SHIFT * np.eye(len(targets))):
        fraction = point_stations.fractions[mark : mark + 1]
        pose = road.at(fraction * point_stations.length)[0]
        ahead = np.array([np.cos(pose[HEADING]), np.sin(pose[HEADING])])
        away = pose[:2] - targets[mark, :2]
        left = away[1] * ahead[0] - away[0] * ahead[1]
        # How far the mark slides along the road as the pose at its fraction moves.
        if not 1e-6 < fraction[0] < 1 - 1e-6:
            slide = np.zeros(3)
        elif point_stations.crossed[mark]:
            across = np.array([np.cos(targets[mark, HEADING]), np.sin(targets[mark, HEADING])])
            slide = -np.array([*across, 0]) / max(across @ ahead, 0.1)
        else:
            slide = -np.array([*ahead, left]) / max(1 + pose[CURVATURE] * left, 0.1)
        weights = np.zeros(3)
        if inner.problem.reference_points.slides_matter[mark]:
            weights += slide * slope(
                replace(point_stations, fractions=point_stations.fractions + nudge / point_stations.length)
            )
        if inner.problem.reference_points.distances_matter[mark] and point_stations.distances[mark] > 1e-6:
            recede = (np.array([*away, 0]) + (away @ ahead) * slide) / point_stations.distances[mark]
            weights += recede * slope(replace(point_stations, distances=point_stations.distances + nudge))
        gradient += derivatives.pull_back(fraction, weights[None])
    return gradient


def cost_gradient(
    derivatives: PlanJacobian, sections: SectionSeries, inner: ProfileProblem, solution: ProfileSolution
) -> Floats:
    """(curves, 3): the change of cost per metre of x, y and radius."""
    by_pose, by_curvature, by_widening = _pose_weights(sections, solution)
    weights = np.zeros((len(sections.fractions), 3))
    weights[1::2] = by_pose
    weights[2::2, HEADING] += by_curvature / sections.step
    weights[:-2:2, HEADING] -= by_curvature / sections.step
    gradient = derivatives.pull_back(sections.fractions, weights)
    gradient += _station_gradient(sections.road, derivatives, inner, solution)
    gradient -= (by_curvature @ sections.curvature) / sections.length * derivatives.length
    if by_widening.any():
        widening, middles = sections.sampler.widening, sections.fractions[1::2]
        gradient += derivatives.through(
            lambda pieces: float(np.vdot(by_widening, widening.at(pieces, middles)))
        )
    if inner.clear is not None:
        gradient += inner.clear.gradient(derivatives, solution.bound_prices())
    return gradient.reshape(-1, 3)
