"""Moves a few neighbouring curves of a plan, by least squares, until it follows a line."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import cKDTree

from hao_core.arrays import Bools, Floats, Ints
from hao_core.geometry.centreline import CURVATURE, HEADING, LENGTH, Centreline, poses_at
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, TANGENTS, Plan, lay_out

_SPARE = 0.05  # m of tangent asked for beyond the standard, since a penalty is never met exactly
_STIFFNESSES = (3.0, 300.0)
_MOST_SAMPLES = 160
_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class DraftPlan:
    """A plan, and for each of its points the sample of the line that it is nearest to."""

    plan: Plan
    anchors: Ints

    def without(self, curve: int) -> "DraftPlan":
        plan = self.plan
        points, anchors = np.delete(plan.points, curve + 1, 0), np.delete(self.anchors, curve + 1)
        return DraftPlan(plan.with_curves(points, np.delete(np.arange(len(plan.radii)), curve)), anchors)

    def short_legs(self, min_tangent: float) -> Bools:
        """Also those beside a curve whose spirals do not fit."""
        short: Bools = self.plan.tangents < least_tangents(len(self.plan.radii) + 1, min_tangent) - 1e-3
        short[:-1] |= self.plan.centreline.pieces[ARCS, LENGTH] < -1e-3
        return short


def least_tangents(legs: int, min_tangent: float) -> Floats:
    """The standard holds between two curves, so not on the first leg or the last."""
    least = np.full(legs, float(min_tangent))
    least[[0, -1]] = 0
    return least


def _apart(poses: Floats, points: Floats) -> tuple[Floats, Floats]:
    """How far ahead of each pose its point is, and how far to the left."""
    east, north = (points - poses[:, :2]).T
    cos, sin = np.cos(poses[:, HEADING]), np.sin(poses[:, HEADING])
    return east * cos + north * sin, north * cos - east * sin


def _poses(pieces: Floats, stations: Floats) -> Floats:
    order = np.argsort(stations)
    poses = np.empty((len(stations), 4))
    poses[order] = poses_at(pieces, stations[order])
    return poses


def _feet(pieces: Floats, points: Floats) -> Floats:
    """The station of the road nearest to each point."""
    length = max(float(pieces[:, LENGTH].sum()), 1.0)
    scan = np.linspace(0, length, 4 * len(points) + 50)
    stations: Floats = scan[cKDTree(poses_at(pieces, scan)[:, :2]).query(points)[1]]
    for _ in range(2):
        poses = _poses(pieces, stations)
        ahead, left = _apart(poses, points)
        stations = np.clip(stations + ahead / np.maximum(1 - poses[:, CURVATURE] * left, 0.5), 0, length)
    return stations


def distances_to(road: Centreline, points: Floats) -> Floats:
    gaps: Floats = np.hypot(*_apart(_poses(road.pieces, _feet(road.pieces, points)), points))
    return gaps


def _middles(pieces: Floats) -> Floats:
    """The middle of each arc."""
    lengths = pieces[:, LENGTH]
    return poses_at(pieces, (np.cumsum(lengths) - lengths / 2)[ARCS].copy())[:, :2]


class Window:
    """Points `first` to `last` of a draft are free. The ends of the road never move."""

    def __init__(self, draft: DraftPlan, first: int, last: int, line: Floats) -> None:
        curves = len(draft.plan.radii)
        self._draft, self._first, self._last = draft, max(first, 1), min(last, curves)
        # Moving a point changes its neighbours' curves, and so the tangents beyond those.
        self._low, self._high = max(self._first - 3, 0), min(self._last + 3, curves + 1)
        self.legs = slice(max(self._first - 2, 0), min(self._last + 2, curves + 1))
        self.samples = slice(draft.anchors[self.legs.start], draft.anchors[self.legs.stop] + 1)
        self._origin = line[self.samples.start]
        self._line = line[self.samples] - self._origin
        self._tree = cKDTree(self._line)
        self._targets = self._line[:: math.ceil(len(self._line) / _MOST_SAMPLES)]
        self._free = slice(self._first - self._low - 1, self._last - self._low)

    def _pieces(self, plan: Plan, variables: Floats | None = None) -> Floats:
        points = plan.points[self._low : self._high + 1] - self._origin
        radii = plan.radii[self._low : self._high - 1].copy()
        if variables is not None:
            rows = variables.reshape(-1, 3)
            points[1:-1][self._free], radii[self._free] = rows[:, :2], np.exp(rows[:, 2])
        curves = slice(self._low, self._high - 1)
        return lay_out(points, radii, plan.spirals[curves], plan.outer_curvatures[curves])

    def deviations(self, draft: DraftPlan) -> Floats:
        return distances_to(Centreline(self._pieces(draft.plan)), self._line)

    def adjusted(self, min_radius: float, min_tangent: float) -> DraftPlan:
        plan, curves = self._draft.plan, slice(self._first - 1, self._last)
        if self._first > self._last:
            return self._draft
        start = plan.variables[curves] - [*self._origin, 0]
        lowest, highest = np.full(start.shape, -np.inf), np.full(start.shape, np.inf)
        lowest[:, 2] = np.log(np.minimum(start[:, 2], min_radius))
        highest[:, 2] = np.log(np.maximum(1.01 * start[:, 2], 1000 * min_radius))
        start[:, 2] = np.maximum(np.log(start[:, 2]), lowest[:, 2] + 1e-3)
        least = least_tangents(len(plan.radii) + 1, min_tangent)[self.legs] + _SPARE
        x = start.ravel()
        for stiffness in _STIFFNESSES:
            x = self._solve(x, (lowest.ravel(), highest.ravel()), least, stiffness)
            if (self._tangents(self._pieces(plan, x)) >= least - _SPARE).all():
                break
        variables, anchors = plan.variables, self._draft.anchors.copy()
        variables[curves] = x.reshape(-1, 3) + np.array([*self._origin, 0])
        variables[curves, 2] = np.maximum(np.exp(x[2::3]), np.minimum(plan.radii[curves], min_radius))
        nearest = self._tree.query(_middles(self._pieces(plan, x))[self._free])[1] + self.samples.start
        bounds = anchors[self._first - 1], anchors[self._last + 1]
        anchors[self._first : self._last + 1] = np.sort(np.clip(nearest, *bounds))
        return DraftPlan(plan.moved(variables), anchors)

    def _tangents(self, pieces: Floats) -> Floats:
        return pieces[TANGENTS, LENGTH][self.legs.start - self._low : self.legs.stop - self._low]

    def _solve(self, start: Floats, bounds: tuple[Floats, Floats], least: Floats, stiffness: float) -> Floats:
        plan, free = self._draft.plan, self._free

        def pairing(x: Floats) -> tuple[Floats, Floats]:
            pieces = self._pieces(plan, x)
            return _feet(pieces, self._targets), self._line[self._tree.query(_middles(pieces)[free])[1]]

        def residuals(x: Floats, pairs: tuple[Floats, Floats] | None = None) -> Floats:
            stations, nearest = pairs or pairing(x)
            pieces = self._pieces(plan, x)
            arcs = pieces[2::PIECES_PER_CURVE, LENGTH][free]
            lacking = np.concatenate([least - self._tangents(pieces), -arcs])
            return np.concatenate(
                [
                    _apart(_poses(pieces, stations), self._targets)[1],
                    # These hold a curve that loops away from the line, where no sample would see it.
                    0.1 * np.hypot(*(_middles(pieces)[free] - nearest).T),
                    stiffness * np.maximum(lacking, 0),
                    1e-3 * (x - start),
                ]
            )

        def jacobian(x: Floats) -> Floats:
            # A small move changes which station is nearest only to second order.
            pairs = pairing(x)
            here = residuals(x, pairs)
            return np.column_stack([residuals(x + d, pairs) - here for d in _NUDGE * np.eye(len(x))]) / _NUDGE

        scale = np.tile([1.0, 1.0, 0.1], len(start) // 3)
        # Solved for the move, as the first trust region is sized by the start.
        move = least_squares(
            lambda move: residuals(start + move),
            np.zeros(len(start)),
            lambda move: jacobian(start + move),
            (bounds[0] - start, bounds[1] - start),
            x_scale=5 * scale,
            ftol=1e-3,
            max_nfev=40,
        )
        found: Floats = start + move.x
        return found
