"""The gradient of the cost with respect to X, from a solution's prices and no further solve."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, HEADING, LENGTH, Centreline
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.spline import GRADE
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.areas import LEFT
from hao_core.sections.series import SectionSeries
from hao_core.sections.shaping.template import SHAPE_COLUMNS, SIGHT_OFFSET, WIDENING
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.solver import ProfileSolution

_SHIFT, _TURN = 1e-4, 1e-6  # m, and radians or radians per metre
# Of a section's x, y, heading and mean curvature, of its berms' offsets, and of its widening on each side.
_NUDGES = np.array([_SHIFT, _SHIFT, _TURN, _TURN, _SHIFT, _SHIFT, _SHIFT])
_BERM, _WIDER = 4, 5


@compiled
def _copies(
    poses: Floats, shape: Floats, curvature: Floats, areas: Floats, axes: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """The sections once for each nudge, and the offsets that their works reach to."""
    count, total = len(poses), len(poses) * len(axes)
    moved, shaped = np.empty((total, 4)), np.empty((total, 2, SHAPE_COLUMNS))
    bent, reach = np.empty(total), np.zeros((total, 2))
    for copy, axis in enumerate(axes):
        for i in range(count):
            row, nudge = copy * count + i, _NUDGES[axis]
            for column in range(4):
                moved[row, column] = poses[i, column] + (nudge if column == axis else 0.0)
            bent[row] = curvature[i] + (nudge if axis == CURVATURE else 0.0)
            for side in range(2):
                for column in range(SHAPE_COLUMNS):
                    shaped[row, side, column] = shape[i, side, column]
                if axis == _BERM and shape[i, side, SIGHT_OFFSET] > shape[i, 1 - side, SIGHT_OFFSET]:
                    shaped[row, side, SIGHT_OFFSET] += nudge
                if axis == _WIDER + side:
                    shaped[row, side, WIDENING] += nudge
                for k in range(areas.shape[1]):
                    reach[row, side] = max(reach[row, side], areas[i, k, LEFT + side] + 0.01)
    return moved, shaped, bent, reach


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


def _section_weights(sections: SectionSeries, solution: ProfileSolution) -> Floats:
    """How the cost changes at each section with each of the things in `_NUDGES`.

    Each section keeps its height above the ground, and the ground's own change is priced apart. Cross
    slopes are held: they move far less earth than the road's place does.
    """
    (heights, still, prices), sampler = solution.priced_sections(), sections.sampler
    has_berms = sampler.shaper.berms is not None and sections.shape[..., SIGHT_OFFSET].any()
    is_widened = sampler.shaper.widening.applies and sections.widening.any()
    axes = np.flatnonzero([True] * _BERM + [has_berms, is_widened, is_widened])
    nudges = _NUDGES[axes]
    # The nudged copies are measured as one series, and only as far out as their slopes go.
    poses, shape, curvature, reach = _copies(sections.poses, sections.shape, sections.curvature, still, axes)
    tops = sampler.tops(poses, shape, None if sampler.walls else sampler.counts_for(reach))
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
        shape,
        tops,
        ground.ravel(),
        shares=None if sections.shares is None else np.tile(sections.shares, (len(nudges), 1)),
    )
    areas = moved.areas((ground[..., None] + heights).reshape(len(poses), -1))
    weights = np.zeros((len(still), len(_NUDGES)))
    weights[:, axes] = _slopes(areas, still, prices, sections.step, rise * solution.ground_prices(), nudges)
    return weights


def _shape_gradient(derivatives: PlanJacobian, sections: SectionSeries, weights: Floats) -> Floats:
    road, shaper, gradient = sections.road, sections.sampler.shaper, np.zeros(len(derivatives.length))
    if weights[:, _WIDER:].any():
        by_piece = shaper.widening.gradient(road.pieces, sections.fractions[1::2], weights[:, _WIDER:])
        gradient += derivatives.of_pieces(by_piece)
    if shaper.berms is not None and weights[:, _BERM].any():
        offsets = sections.shape[..., SIGHT_OFFSET]
        prices = weights[:, _BERM, None] * (offsets > offsets[:, ::-1])
        gradient += derivatives.pull_back(*shaper.berms.gradient_weights(road, sections.stations, prices))
    return gradient


def _anchored_gradient(
    derivatives: PlanJacobian, road: Centreline, solution: ProfileSolution
) -> Floats | float:
    """Through the limits that hold where a piece of the plan starts, and so slide along the profile."""
    anchored = [(limit, prices) for limit, prices in solution.limit_prices() if limit.pieces is not None]
    if not anchored:
        return 0.0
    by_entry = np.zeros(road.pieces.shape)
    for limit, prices in anchored:
        pulls = -prices * solution.profile.at(limit.stations, limit.order + 1)
        later = np.bincount(np.asarray(limit.pieces), pulls, len(by_entry) + 1)[::-1].cumsum()[-2::-1]
        by_entry[:, LENGTH] += later - pulls @ limit.stations / road.length
    return derivatives.of_pieces(by_entry)


def _crossing_gradient(derivatives: PlanJacobian, length: float, solution: ProfileSolution) -> Floats | float:
    """Through the limits that hold where the road crosses a line."""
    gradient: Floats | float = 0.0
    for limit, prices in solution.limit_prices():
        if limit.moves is not None and len(prices):
            grades = solution.profile.at(limit.stations, GRADE)[:, None] / 100
            weights = prices[:, None] * (limit.moves[:, 1] - grades * limit.moves[:, 0])
            gradient += derivatives.pull_back(limit.stations / length, np.pad(weights, ((0, 0), (0, 1))))
    return gradient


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
    by_section = _section_weights(sections, solution)
    by_pose, by_curvature = by_section[:, :CURVATURE], by_section[:, CURVATURE]
    weights = np.zeros((len(sections.fractions), 3))
    weights[1::2] = by_pose
    weights[2::2, HEADING] += by_curvature / sections.step
    weights[:-2:2, HEADING] -= by_curvature / sections.step
    gradient = derivatives.pull_back(sections.fractions, weights)
    gradient += _station_gradient(sections.road, derivatives, inner, solution)
    gradient -= (by_curvature @ sections.curvature) / sections.length * derivatives.length
    gradient += _shape_gradient(derivatives, sections, by_section)
    gradient += _anchored_gradient(derivatives, sections.road, solution)
    if inner.problem.site.crossings or inner.problem.site.streams:
        gradient += _crossing_gradient(derivatives, sections.length, solution)
    if inner.clear is not None:
        gradient += inner.clear.gradient(derivatives, solution.bound_prices())
    return gradient.reshape(-1, 3)
