"""The constraints on a plan: the paper's (13) to (15), and the corridor along the whole centreline."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.corridor.boundary import Clearances
from hao_core.geometry.centreline import LENGTH
from hao_core.geometry.motion import Motion
from hao_core.geometry.plan import PIECES_PER_CURVE, Plan
from hao_core.problem import Problem

STEP = 0.01  # m to which X is rounded, for the cache and for staking out
_LARGEST_RADIUS = 100  # times the least: past that a curve is all but straight
_PARTS = (3, 1, 2, 1)  # stretches of a tangent, spiral, arc and spiral, each with its own clearance


def rounded(variables: Floats) -> Floats:
    return np.round(variables, 2)


@dataclass(frozen=True, eq=False)
class Room:
    """How much is to spare in each constraint, in metres; negative where it is broken."""

    values: Floats
    clearances: Clearances


class PlanLimits:
    """`lowest` and `highest` are (curves, 3) bounds on X, which lie on the rounding step."""

    def __init__(self, problem: Problem, least_length: float = 0.0) -> None:
        baseline, settings = problem.baseline, problem.settings
        standards, curves = settings.standards, len(baseline.radii)
        self._boundary, self._least_length = problem.boundary, least_length
        lowest, highest = np.full((curves, 3), -np.inf), np.full((curves, 3), np.inf)
        lowest[:, 2] = standards.min_radius  # (14)
        highest[:, 2] = np.maximum(_LARGEST_RADIUS * standards.min_radius, baseline.radii)
        for box in settings.corridor.boxes:  # (15)
            lowest[box.point - 1, :2], highest[box.point - 1, :2] = (
                (box.x_min, box.y_min),
                (box.x_max, box.y_max),
            )
        self.lowest, self.highest = (
            rounded(np.ceil(lowest / STEP - 1e-4) * STEP),
            rounded(np.floor(highest / STEP + 1e-4) * STEP),
        )
        # A box thinner than the step pins its point where it is.
        thin = self.lowest > self.highest
        self.lowest[thin] = self.highest[thin] = lowest[thin]

        # (13), on the last leg too. An arc between spirals must also have a length.
        tangents = PIECES_PER_CURVE * np.arange(curves + 1)
        between_spirals = PIECES_PER_CURVE * np.flatnonzero(baseline.spirals.any(axis=1)) + 2
        self._measured = np.concatenate([tangents, between_spirals])
        self._shortest = np.zeros(len(self._measured))
        self._shortest[1:curves] = standards.min_tangent

        present = np.ones((curves + 1, PIECES_PER_CURVE), bool)
        present[:-1, 1::2] = baseline.spirals > 0
        stretches = [
            (piece, part / _PARTS[piece % PIECES_PER_CURVE], (part + 1) / _PARTS[piece % PIECES_PER_CURVE])
            for piece in np.flatnonzero(present.ravel()[: PIECES_PER_CURVE * curves + 1])
            for part in range(_PARTS[piece % PIECES_PER_CURVE])
        ]
        self._pieces = np.array([piece for piece, _, _ in stretches])
        self._spans = np.array([span for _, *span in stretches])
        self.keys = [
            "standards.min_tangent" if 0 < row < curves else "" for row in range(len(self._measured))
        ]
        self.keys += ["corridor"] * len(self._pieces) + [""]
        # The leg of each constraint but the last, which is on the whole length.
        self.leg_of = np.concatenate([self._measured, self._pieces]) // PIECES_PER_CURVE

    def snapped(self, variables: Floats) -> Floats:
        """X on the rounding step and within its bounds."""
        return np.clip(rounded(variables), self.lowest, self.highest)

    def room(self, plan: Plan) -> Room:
        clearances = self._boundary.clearances(plan.centreline, self._pieces, self._spans)
        lengths = plan.centreline.pieces[self._measured, LENGTH] - self._shortest
        return Room(
            np.concatenate([lengths, clearances.depth, [plan.length - self._least_length]]), clearances
        )

    def jacobian(self, room: Room, motion: Motion) -> Floats:
        inward = motion.along(self._pieces, room.clearances.share, room.clearances.inward)
        return np.concatenate([motion.piece_lengths[self._measured], inward, motion.length[None]])

    def admit(self, plan: Plan) -> bool:
        in_bounds = ((plan.variables >= self.lowest) & (plan.variables <= self.highest)).all()
        return bool(in_bounds and self.room(plan).values.min() >= 0)

    def least_clearance(self, plan: Plan) -> tuple[float, float]:
        """How close the road comes to the corridor's edge, and at which station."""
        clearances, lengths = self.room(plan).clearances, plan.centreline.pieces[:, LENGTH]
        at = int(clearances.depth.argmin())
        piece = self._pieces[at]
        return float(clearances.depth[at]), float(
            lengths[:piece].sum() + clearances.share[at] * lengths[piece]
        )
