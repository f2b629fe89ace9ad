"""Switchbacks may be tighter than other curves, and must be flatter."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.base import LONGER, TURNED, Constraint, PlanRule, Slack, closest_to
from hao_core.constraints.profile_limit import AS_MOST, Bound, Limit
from hao_core.geometry.centreline import HEADING, LENGTH
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, Plan
from hao_core.geometry.spline import GRADE, Knots, Profile
from hao_core.geometry.switchbacks import SWITCHBACK_TURN, in_switchbacks, switchbacks
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.results.design import Compliance
from hao_core.study.standards import Switchbacks

_NEARLY_TIGHT = 1.1  # times the least radius of other curves


class SwitchbackLimits(Constraint):
    def __init__(self, limits: Switchbacks, min_radius: float, restrictions: CurveRestrictions) -> None:
        self._radius, self._grade = limits.radius, limits.max_grade
        self._min_radius, self._restrictions = min_radius, restrictions

    def _tight(self, plan: Plan) -> list[list[int]]:
        """Those that gain from the smaller radius, and so must stay switchbacks. The others may open out."""
        return [
            [first, last]
            for first, last in switchbacks(plan, self._radius).tolist()
            if plan.radii[first : last + 1].min() < _NEARLY_TIGHT * self._min_radius
        ]

    def radius_bounds(self, plan: Plan, bounds: Floats) -> None:
        for first, last in self._tight(plan):
            bounds[first : last + 1, 0] = self._radius

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        """A row sees one piece, so the two legs of a switchback share what it has to spare of its turn."""
        if not (tight := self._tight(plan)):
            return
        runs = np.array(tight) + np.array([0, 1])
        legs, headings = PIECES_PER_CURVE * runs, plan.centreline.pieces[:, HEADING]
        turns = np.diff(headings[legs])
        gains = (self._min_radius * np.sign(turns) * np.array([-1, 1])).ravel()
        spare = np.repeat(self._min_radius * (np.abs(turns) - SWITCHBACK_TURN) / 2, 2)
        gaps = PIECES_PER_CURVE * np.array(
            [leg for first, after in runs for leg in range(first + 1, after)], int
        )

        def turning(moved: Plan) -> Slack:
            turned = moved.centreline.pieces[legs.ravel(), HEADING] - headings[legs.ravel()]
            turned = (turned + np.pi) % (2 * np.pi) - np.pi
            return Slack.of_pieces(spare + gains * turned, legs.ravel(), {TURNED: gains})

        def close(moved: Plan) -> Slack:
            return Slack.of_pieces(self._radius - moved.centreline.pieces[gaps, LENGTH], gaps, {LONGER: -1.0})

        yield PlanRule([""] * legs.size, turning)
        yield PlanRule([""] * len(gaps), close)

    def admits(self, plan: Plan) -> bool:
        is_fault = (plan.radii < self._min_radius - 1e-6) & ~in_switchbacks(plan, self._radius)
        return not (is_fault & self._restrictions.free(plan.variables)).any()

    def limits_along(self, plan: Plan, length: float, knots: Knots, guide: Profile | None) -> Iterator[Limit]:
        if self._grade is None:
            return
        pieces = (PIECES_PER_CURVE * switchbacks(plan, self._radius) + np.array([2, 3])).ravel()
        edges, lines = plan.stations[pieces] / plan.length, knots.on_grades
        inside = np.where(np.searchsorted(edges, lines) % 2 == 1, self._grade, np.inf)
        at_edges = edges, np.full(len(edges), self._grade), pieces
        for places, steepest, anchors in ((lines, inside, None), at_edges) if len(edges) else (at_edges,):
            lower, upper = (Bound.by_key("switchbacks.max_grade", sign * steepest) for sign in (-1, 1))
            yield Limit(GRADE, places * length, lower, upper, soft=True, wording=AS_MOST, pieces=anchors)

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        curves = in_switchbacks(plan, self._radius) & self._restrictions.free(plan.variables)
        yield closest_to("switchbacks.radius", self._radius, plan.radii[curves], plan.middles[ARCS][curves])
