"""Bounds on X: the paper's (14) and (15), locks, and points that can only slide along a line."""

from collections.abc import Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.restrictions.curves import CurveRestriction, FixedTangent

STEP = 0.01  # m to which X is rounded, for the cache and for staking out


def _meeting(first: FixedTangent, second: FixedTangent) -> Floats | None:
    directions = np.column_stack([first.away, -second.away])
    if abs(np.linalg.det(directions)) < 1e-6:
        return None
    point: Floats = first.origin + first.away * np.linalg.solve(directions, second.origin - first.origin)[0]
    return point


class PlanBounds:
    """`lowest` and `highest` are (curves, 3), on the rounding step, and in each point's own axes.

    Those are east and north; for a point on a fixed tangent, along it and across it.
    """

    def __init__(self, restrictions: Sequence[CurveRestriction], radii: Floats) -> None:
        """`radii` is (curves, 2): the least and the largest."""
        count = len(restrictions)
        self._origins, self.axes = np.zeros((count, 3)), np.tile(np.eye(3), (count, 1, 1))
        lowest, highest = np.full((count, 3), -np.inf), np.full((count, 3), np.inf)
        lowest[:, 2], highest[:, 2] = radii.T  # (14)
        for curve, restriction in enumerate(restrictions):
            lowest[curve, :2], highest[curve, :2] = self._room(curve, restriction)
            if restriction.radius is not None:
                lowest[curve, 2] = highest[curve, 2] = restriction.radius
        self.lowest = np.round(np.ceil(lowest / STEP - 1e-4) * STEP, 2)
        self.highest = np.round(np.floor(highest / STEP + 1e-4) * STEP, 2)
        # Bounds closer than the step pin their value where it is.
        pinned = (self.lowest > self.highest) | (lowest == highest)
        self.lowest[pinned] = self.highest[pinned] = lowest[pinned]
        self._is_turned = bool(self._origins.any() or (self.axes != np.eye(3)).any())

    def _room(self, curve: int, restriction: CurveRestriction) -> Floats:
        box, position = restriction.box, restriction.position
        if position is None and len(restriction.fixed_tangents) > 1:
            position = _meeting(restriction.fixed_tangents[0], restriction.fixed_tangents[-1])
        if position is not None:
            return np.array([position, position])
        corners = np.array([[-np.inf] * 2, [np.inf] * 2])
        if box is not None:  # (15)
            corners = np.array([(box.x_min, box.y_min), (box.x_max, box.y_max)])
        if not restriction.fixed_tangents:
            return corners
        fixed_tangent = restriction.fixed_tangents[0]
        east, north = fixed_tangent.away
        self._origins[curve, :2] = fixed_tangent.origin
        self.axes[curve, :2, :2] = [(east, north), (-north, east)]
        runs = np.sort(
            (corners - fixed_tangent.origin) / np.where(fixed_tangent.away == 0, 1e-12, fixed_tangent.away),
            axis=0,
        )
        return np.array([(max(runs[0].max(), STEP), 0), (runs[1].min(), 0)])

    def own(self, variables: Floats) -> Floats:
        """X in each point's own axes."""
        if not self._is_turned:
            return variables
        turned: Floats = np.einsum("cij,cj->ci", self.axes, variables - self._origins)
        return turned

    def on_map(self, own: Floats) -> Floats:
        if not self._is_turned:
            return own
        variables: Floats = np.einsum("cij,ci->cj", self.axes, own) + self._origins
        return variables

    def along_own(self, derivatives: Floats) -> Floats:
        """Derivatives along the own axes, from those with respect to flat X in the last axis."""
        if not self._is_turned:
            return derivatives
        by_curve = derivatives.reshape(*derivatives.shape[:-1], -1, 3)
        turned: Floats = np.einsum("cij,...cj->...ci", self.axes, by_curve).reshape(derivatives.shape)
        return turned

    def rounded(self, own: Floats) -> Floats:
        inside: Floats = np.minimum(np.maximum(own.round(2), self.lowest), self.highest)
        return inside

    def snapped(self, variables: Floats) -> Floats:
        """X on the rounding step and within its bounds."""
        return self.on_map(self.rounded(self.own(variables)))

    def slack(self, variables: Floats) -> Floats:
        """(2, curves, 3): how far X is above its lower bounds, and below its upper ones."""
        own = self.own(variables)
        return np.array([own - self.lowest, self.highest - own])
