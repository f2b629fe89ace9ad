"""The gradient of the cost with respect to X, from a solution's prices and no further solve."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, HEADING, Centreline
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.areas import LEFT
from hao_core.sections.series import SectionSeries
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.solver import ProfileSolution

_SHIFT, _TURN = 1e-4, 1e-6  # m, and radians or radians per metre
# Of a section's x, y, heading and mean curvature, and of its widening to the left and right.
_NUDGES = np.array([_SHIFT, _SHIFT, _TURN, _TURN, _SHIFT, _SHIFT])


@compiled
def _copies(
    poses: Floats, widening: Floats, curvature: Floats, areas: Floats, nudges: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The sections once for each nudge, and the offsets that their works reach to."""
    count, total = len(poses), len(poses) * len(nudges)
    moved, wider, bent, reach = (
        np.empty((total, 4)),
        np.empty((total, 2)),
        np.empty(total),
        np.zeros((total, 2)),
    )
    for axis in range(len(nudges)):
        for i in range(count):
            row = axis * count + i
            for column in range(4):
                moved[row, column] = poses[i, column] + (nudges[axis] if column == axis else 0.0)
            bent[row] = curvature[i] + (nudges[axis] if axis == CURVATURE else 0.0)
            for side in range(2):
                wider[row, side] = widening[i, side] + (nudges[axis] if axis == CURVATURE + 1 + side else 0.0)
                for k in range(areas.shape[1]):
                    reach[row, side] = max(reach[row, side], areas[i, k, LEFT + side] + 0.01)
    return moved, wider, bent, reach


@compiled
def _slopes(
    areas: Floats, still: Floats, prices: Floats, step: float, lifts: Floats, nudges: Floats
) -> Floats:
    slopes = np.empty((len(still), len(nudges)))
    for axis in range(len(nudges)):
        for i in range(len(still)):
            change = 0.0
            for k in range(still.shape[1]):
                for q in range(still.shape[2]):
                    change += (areas[axis * len(still) + i, k, q] - still[i, k, q]) * prices[i, k, q]
            slopes[i, axis] = (change * step + lifts[axis, i]) / nudges[axis]
    return slopes


def _pose_weights(sections: SectionSeries, solution: ProfileSolution) -> tuple[Floats, Floats, Floats]:
    """How the cost changes with each section's x, y and heading, with its curvature, and with its widening.

    Each section keeps its height above the ground, and the ground's own change is priced apart.
    """
    (heights, still, prices), sampler = solution.priced_sections(), sections.sampler
    nudges = _NUDGES if sampler.widening.applies and sections.widening.any() else _NUDGES[:4]
    # The nudged copies are measured as one series, and only as far out as their slopes go.
    poses, widening, curvature, reach = _copies(
        sections.poses, sections.widening, sections.curvature, still, nudges
    )
    tops = sampler.tops(poses, widening, sampler.counts_for(reach))
    rise = sampler.ground(tops).reshape(len(nudges), -1) - sampler.ground(sections.tops)
    rise[np.isnan(rise)] = 0
    ground = sections.ground + rise
    moved = SectionSeries(
        sampler,
        sections.road,
        sections.step,
        sections.fractions,
        poses,
        curvature,
        widening,
        tops,
        ground.ravel(),
    )
    areas = moved.areas((ground[..., None] + heights).reshape(len(poses), -1))
    slopes = _slopes(areas, still, prices, sections.step, rise * solution.ground_prices(), nudges)
    return slopes[:, :CURVATURE], slopes[:, CURVATURE], slopes[:, CURVATURE + 1 :]


def _station_gradient(
    road: Centreline, derivatives: PlanJacobian, inner: ProfileProblem, solution: ProfileSolution
) -> Floats:
    """Through the length and the reference points, each nudged in turn."""
    point_stations = inner.point_stations

    def slope(nudged: PointStations) -> float:
        return solution.change_with(nudged) / _SHIFT

    gradient = slope(replace(point_stations, length=point_stations.length + _SHIFT)) * derivatives.length
    targets = inner.problem.reference_points.targets
    for mark in range(len(targets)):
        nudge = _SHIFT * (np.arange(len(targets)) == mark)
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
        by_piece = sections.sampler.widening.gradient(
            sections.road.pieces, sections.fractions[1::2], by_widening
        )
        gradient += derivatives.of_pieces(by_piece)
    if inner.clear is not None:
        gradient += inner.clear.gradient(derivatives, solution.bound_prices())
    return gradient.reshape(-1, 3)
