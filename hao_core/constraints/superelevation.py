"""Reverse curves leave room to turn the road from one cross slope to the other."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.constraints.base import LONGER, Constraint, PlanRule, Slack, closest_to
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, TANGENTS, Plan
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.results.design import Compliance
from hao_core.sections.shaping.superelevation import Tilting
from hao_core.study.settings import Settings

_KEY = "superelevation.runoff"
_UNBOUND = 1e3  # m of slack between curves that turn the same way


class RunoffRoom(Constraint):
    """The road passes through level between them, and never returns to its crown."""

    def __init__(self, settings: Settings, restrictions: CurveRestrictions) -> None:
        self._tilting, self._restrictions = Tilting(settings), restrictions
        self._greatest = settings.standards.superelevation

    def _movable(self, plan: Plan) -> Bools:
        free = self._restrictions.free(plan.variables)
        return free[:-1] | free[1:]

    def _spare(self, plan: Plan, movable: Bools) -> Floats:
        rates, turns, level, _ = self._tilting.runoffs(plan.centreline.pieces)
        reverses = (turns[:-1] != turns[1:]) & (rates[:-1] * rates[1:] > 0) & movable
        return np.where(reverses, level[1:, 0] - level[:-1, 1], _UNBOUND)

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        legs, movable = PIECES_PER_CURVE * np.arange(1, len(plan.radii)), self._movable(plan)
        rows = Slack.of_pieces(np.zeros(len(legs)), legs, {LONGER: 1.0})
        yield PlanRule([_KEY] * len(legs), lambda moved: Slack(self._spare(moved, movable), *rows[1:]))

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        spare = self._spare(plan, self._movable(plan))
        reverses = spare != _UNBOUND
        yield closest_to(_KEY, 0.0, spare[reverses], plan.middles[TANGENTS][1:-1][reverses])
        rates = 100 * self._tilting.runoffs(plan.centreline.pieces).rates
        check = closest_to("standards.superelevation", self._greatest, rates, plan.middles[ARCS], sign=-1)
        yield check.model_copy(update={"unit": "%"})
