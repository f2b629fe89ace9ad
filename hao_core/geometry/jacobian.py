"""How the centreline moves with X, by small differences of the closed-form geometry."""

from collections.abc import Callable

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.geometry.centreline import LENGTH, advance, poses_at
from hao_core.geometry.plan import Plan, lay_out

STEP = 1e-5  # m


@compiled
def _nudged(points: Floats, radii: Floats, spirals: Floats, nudged_spirals: Floats, outer: Floats) -> Floats:
    """The pieces as they are, then once for each entry of X moved by STEP."""
    still = lay_out(points, radii, spirals, outer)
    layouts = np.empty((3 * len(radii) + 1, len(still), 6))
    layouts[0] = still
    for variable in range(3 * len(radii)):
        curve, axis = divmod(variable, 3)
        moved_points, moved_radii, moved_spirals = points.copy(), radii.copy(), spirals.copy()
        if axis == 2:
            moved_radii[curve] += STEP
            moved_spirals[curve] = nudged_spirals[curve]
        else:
            moved_points[curve + 1, axis] += STEP
        layouts[variable + 1] = lay_out(moved_points, moved_radii, moved_spirals, outer)
    return layouts


@compiled
def _pull_back(layouts: Floats, fractions: Floats, weights: Floats) -> Floats:
    still = poses_at(layouts[0], fractions * layouts[0, :, LENGTH].sum())
    gradient = np.zeros(len(layouts) - 1)
    for variable in range(len(gradient)):
        pieces = layouts[variable + 1]
        moved = poses_at(pieces, fractions * pieces[:, LENGTH].sum())
        for row in range(len(fractions)):
            turned = moved[row, 2] - still[row, 2]
            if abs(turned) > np.pi:  # a first leg that points due west can flip every heading by 2 pi
                turned -= np.sign(turned) * 2 * np.pi
            gradient[variable] += (
                weights[row, 0] * (moved[row, 0] - still[row, 0])
                + weights[row, 1] * (moved[row, 1] - still[row, 1])
                + weights[row, 2] * turned
            )
    return gradient / STEP


@compiled
def _along_directions(layouts: Floats, indices: Ints, shares: Floats, directions: Floats) -> Floats:
    jacobian = np.empty((len(indices), len(layouts) - 1))
    for row in range(len(indices)):
        piece = layouts[0, indices[row]]
        x, y, _, _ = advance(piece, shares[row] * piece[LENGTH])
        for variable in range(len(layouts) - 1):
            piece = layouts[variable + 1, indices[row]]
            moved_x, moved_y, _, _ = advance(piece, shares[row] * piece[LENGTH])
            jacobian[row, variable] = directions[row, 0] * (moved_x - x) + directions[row, 1] * (moved_y - y)
    return jacobian / STEP


class PlanJacobian:
    """Derivatives with respect to X, flattened to x1, y1, r1, x2 and so on."""

    def __init__(self, plan: Plan) -> None:
        # Map coordinates have too many digits to take small differences of.
        self._layouts = _nudged(
            plan.points - plan.points[0],
            plan.radii,
            plan.spirals,
            plan.spirals_at(plan.radii + STEP),
            plan.outer_curvatures,
        )
        lengths = self._layouts[:, :, LENGTH]
        self.piece_lengths: Floats = (lengths[1:] - lengths[0]).T / STEP
        self.length: Floats = self.piece_lengths.sum(axis=0)

    def pull_back(self, fractions: Floats, weights: Floats) -> Floats:
        """The gradient of a sum of (n, 3) weights times x, y and heading at fractions of the length."""
        return _pull_back(self._layouts, fractions, weights)

    def through(self, measure: Callable[[Floats], float]) -> Floats:
        """The gradient of any function of the pieces that does not depend on where they lie."""
        values = np.array([measure(pieces) for pieces in self._layouts])
        gradient: Floats = (values[1:] - values[0]) / STEP
        return gradient

    def along(self, pieces: Ints, shares: Floats, directions: Floats) -> Floats:
        """The Jacobian of points, each a share of the way along a piece, in (n, 2) directions."""
        return _along_directions(self._layouts, pieces, shares, directions)
