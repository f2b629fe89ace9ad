"""The standards for tangents and curves: the paper's (13). The least radius is a bound; see bounds.py."""

from collections.abc import Iterator

import numpy as np

from hao_core.constraints.base import LONGER, Constraint, PlanRule, Slack, closest_to
from hao_core.geometry.centreline import LENGTH
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, TANGENTS, Plan
from hao_core.geometry.switchbacks import in_switchbacks
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.results.design import Compliance
from hao_core.study.settings import Settings

_EXEMPT = -1.0  # m: a length that nothing in a kept range falls short of


class CurveStandards(Constraint):
    """Curves in a kept range stay as they are, whatever the standards."""

    def __init__(self, settings: Settings, restrictions: CurveRestrictions) -> None:
        self._settings, self._restrictions = settings, restrictions

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        """Each leg keeps a tangent, the last one too. An arc between spirals must also have a length."""
        standards, curves = self._settings.standards, len(plan.radii)
        kept = ~self._restrictions.free(plan.variables)
        arcs = np.flatnonzero((plan.spirals.any(axis=1) | (standards.min_arc > 0)) & ~kept)
        pieces = np.concatenate([PIECES_PER_CURVE * np.arange(curves + 1), PIECES_PER_CURVE * arcs + 2])
        shortest = np.concatenate([np.zeros(curves + 1), np.full(len(arcs), standards.min_arc)])
        shortest[1:curves] = standards.min_tangent
        shortest[np.flatnonzero(np.append(True, kept) & np.append(kept, True))] = _EXEMPT
        keys = ["standards.min_tangent" if 0 < leg < curves else "" for leg in range(curves + 1)]
        rows = Slack.of_pieces(shortest, pieces, {LONGER: 1.0})

        def slack(moved: Plan) -> Slack:
            return Slack(moved.centreline.pieces[pieces, LENGTH] - shortest, *rows[1:])

        yield PlanRule(keys + ["standards.min_arc"] * len(arcs), slack)

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        standards = self._settings.standards
        lengths = plan.centreline.pieces[:, LENGTH]
        middles = plan.middles
        free = self._restrictions.free(plan.variables)
        between, at = free[:-1] | free[1:], middles[ARCS][free]
        turning = self._settings.switchbacks
        ordinary = free & ~in_switchbacks(plan, turning.radius) if turning else free
        yield closest_to(
            "standards.min_radius", standards.min_radius, plan.radii[ordinary], middles[ARCS][ordinary]
        )
        tangents = plan.tangents[1:-1][between], middles[TANGENTS][1:-1][between]
        yield closest_to("standards.min_tangent", standards.min_tangent, *tangents)
        if standards.min_arc:
            yield closest_to("standards.min_arc", standards.min_arc, lengths[ARCS][free], at)
        if self._settings.transitions and free.any():
            asked, built = self._restrictions.spirals_asked(plan.radii[free]), plan.spirals[free].min(axis=1)
            worst = np.argmin(built - asked, keepdims=True)
            yield closest_to("transitions", float(asked[worst[0]]), built[worst], at[worst])


class MostCurves(Constraint):
    """It has no rule, since a descent never changes the number of curves."""

    def __init__(self, most: int) -> None:
        self._most = most

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        count = len(plan.radii)
        yield Compliance(
            key="standards.max_curves",
            limit=self._most,
            worst=count,
            station=None,
            unit="curves",
            met=count <= self._most,
            binding=count >= self._most,
        )
