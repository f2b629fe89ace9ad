"""The centreline stays inside a region, along its whole length."""

from collections.abc import Iterator

import numpy as np

from hao_core.constraints.base import Constraint, PlanRule, Slack, closest_to
from hao_core.corridor.boundary import Boundary
from hao_core.geometry.plan import PIECES_PER_CURVE, Plan
from hao_core.results.design import Compliance

_ROWS = (3, 1, 2, 1)  # for a tangent, spiral, arc and spiral: each row holds its own part of the piece


def inside(key: str, boundary: Boundary, plan: Plan, exact: bool = False) -> PlanRule:
    curves = len(plan.radii)
    present = np.ones((curves + 1, PIECES_PER_CURVE), bool)
    present[:-1, 1::2] = plan.spirals > 0
    parts = [
        (piece, part / rows, (part + 1) / rows)
        for piece in np.flatnonzero(present.ravel()[: PIECES_PER_CURVE * curves + 1]).tolist()
        for rows in [_ROWS[piece % PIECES_PER_CURVE]]
        for part in range(rows)
    ]
    pieces, spans = np.array([piece for piece, _, _ in parts]), np.array([span for _, *span in parts])

    def slack(moved: Plan) -> Slack:
        depth, inward, share = boundary.clearances(moved.centreline, pieces, spans, exact)
        return Slack.of_points(depth, pieces, share, inward)

    return PlanRule([key] * len(pieces), slack)


class InsideCorridor(Constraint):
    def __init__(self, boundary: Boundary) -> None:
        self._boundary = boundary

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        yield inside("corridor", self._boundary, plan)

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        """It is stated as the distance that is left to the corridor's edge."""
        slack, starts = inside("corridor", self._boundary, plan, exact=True).slack(plan), plan.stations
        stations = starts[slack.pieces] + slack.shares * np.diff(starts)[slack.pieces]
        yield closest_to("corridor", 0.0, slack.values, stations)
