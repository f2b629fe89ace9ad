"""The rules of good alignment. Breaches are always listed, and a study can make each rule binding."""

import math
from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Bools, Floats, Ints, runs
from hao_core.constraints.base import LONGER, SHARPER, Constraint, PlanRule, Slack, breach_count
from hao_core.geometry.centreline import CURVATURE, LENGTH
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, Plan
from hao_core.geometry.spline import Profile
from hao_core.geometry.switchbacks import in_switchbacks
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.results.design import Compliance, RuleBreach
from hao_core.standards.sight import stopping_distance
from hao_core.study.settings import Settings

IN_PLAN = ("broken_back_curves", "compound_curves", "short_curves")
TURNING_POINTS = ("hidden_curves", "curves_in_sags")  # of the profile: a high point, and a low one

_TOUCHING = 1.0  # m of straight, up to which two curves are one compound curve
_PER_SPEED = 3.0  # m of straight or of curve for each km/h
_RATIO = 1.5  # of the radii of a compound curve
_SMALL_TURN, _LONGEST_ASKED = math.radians(5), 150.0  # the length is that at this turn, and doubles at none
_FLATTER = 20  # times the usual largest radius, for a long curve at a small deflection
_SHARP = 1.5  # times the least radius
_LEVEL = 0.01  # percent


def _curve_ends(plan: Plan) -> Floats:
    """(curves, 2) stations, spirals included."""
    stations = plan.stations
    return np.column_stack([stations[1:-1:PIECES_PER_CURVE], stations[PIECES_PER_CURVE::PIECES_PER_CURVE]])


def closed_ranges(settings: Settings, plan: Plan, rule: str) -> Floats:
    """(n, 2) stations between which one of the `TURNING_POINTS` must not lie."""
    standards = settings.standards
    sharp = _curve_ends(plan)[
        (plan.radii < _SHARP * standards.min_radius) & (np.abs(plan.turns) >= _SMALL_TURN)
    ]
    if rule == "curves_in_sags":
        return sharp
    sight = standards.needed_sight or stopping_distance(standards.speed, standards.speed_tables)
    return np.concatenate([sharp[:, :1] + [-sight, 0], sharp[:, 1:] + [0, sight]])


def _turning_points(profile: Profile, sign: int) -> Floats:
    """The stations of the high points; with a `sign` of -1, of the low ones."""
    grades, knots = sign * profile.grades, profile.knots
    turns = np.flatnonzero((grades[:-1] > _LEVEL) & (grades[1:] < -_LEVEL))
    shares = grades[turns] / (grades[turns] - grades[turns + 1])
    stations: Floats = (knots.starts[turns] + shares * (knots.ends - knots.starts)[turns]) * profile.length
    return stations


class GoodAlignmentRules(Constraint):
    """Kept curves are listed, but bind nothing. grade_signs.py enforces the rules on the profile."""

    def __init__(self, settings: Settings, restrictions: CurveRestrictions) -> None:
        self._settings, self._restrictions, self._asked = settings, restrictions, settings.good_alignment
        self._straight = _PER_SPEED * settings.standards.speed
        self._binding = [rule for rule in IN_PLAN if getattr(self._asked, rule)]

    def _same_way(self, plan: Plan) -> Bools:
        """For each curve but the last: whether the next turns its way, and not in one switchback."""
        turning = self._settings.switchbacks
        same: Bools = plan.turns[:-1] * plan.turns[1:] > 0
        if turning is not None:
            inside = in_switchbacks(plan, turning.radius)
            same &= ~(inside[:-1] & inside[1:] & (plan.tangents[1:-1] <= turning.radius + 1e-3))
        return same

    def _shortest(self, plan: Plan) -> Floats:
        return min(self._straight, _LONGEST_ASKED) * (2 - np.abs(plan.turns) / _SMALL_TURN)

    def _in_plan(self, plan: Plan, rule: str) -> tuple[Ints, Floats, Floats]:
        """(n, 2) first and last curves of each breach, its value, and the limit."""
        if rule == "short_curves":
            values, limits = np.diff(_curve_ends(plan))[:, 0], self._shortest(plan)
            found = np.flatnonzero((np.abs(plan.turns) < _SMALL_TURN) & (values < limits))
            return np.column_stack([found, found]), values[found], limits[found]
        values, limit, same = plan.tangents[1:-1], self._straight, self._same_way(plan)
        found = np.flatnonzero(same & (values > _TOUCHING) & (values < limit))
        if rule == "compound_curves":
            ratios, limit = np.exp(np.abs(np.diff(np.log(plan.radii)))), _RATIO
            found, values = np.flatnonzero(same & (values <= _TOUCHING) & (ratios > limit + 1e-9)), ratios
        return np.column_stack([found, found + 1]), values[found], np.full(len(found), limit)

    def breaches(self, plan: Plan, profile: Profile) -> Iterator[RuleBreach]:
        ends = _curve_ends(plan)
        for rule in IN_PLAN:
            for (first, last), value, limit in zip(*self._in_plan(plan, rule), strict=True):
                yield RuleBreach(
                    rule=rule, from_station=ends[first, 0], to_station=ends[last, 1], value=value, limit=limit
                )
        for rule, sign in zip(TURNING_POINTS, (1, -1), strict=True):
            firsts, lasts = closed_ranges(self._settings, plan, rule).T
            for station in _turning_points(profile, sign).tolist():
                if ((firsts < station) & (station < lasts)).any():
                    yield RuleBreach(rule=rule, from_station=station, to_station=station)

    def _binding_breaches(self, plan: Plan, rule: str) -> Ints:
        """The first curve of each."""
        curves = self._in_plan(plan, rule)[0]
        firsts: Ints = (
            curves[self._restrictions.free(plan.variables)[curves].any(axis=1), 0]
            if len(curves)
            else curves[:, 0]
        )
        return firsts

    def admits(self, plan: Plan) -> bool:
        return not any(len(self._binding_breaches(plan, rule)) for rule in self._binding)

    def _joined(self, plan: Plan) -> Bools:
        """The pairs that become compound curves, since that is nearer than a straight of full length."""
        can_touch = self._settings.standards.min_tangent < _TOUCHING / 2
        near = self._straight / 2 if self._asked.broken_back_curves else _TOUCHING
        return self._same_way(plan) & (plan.tangents[1:-1] <= near) & can_touch

    def radius_bounds(self, plan: Plan, bounds: Floats) -> None:
        if self._asked.short_curves:
            bounds[:, 1] *= _FLATTER
        if self._asked.compound_curves:
            for first, last in runs(self._joined(plan)):
                run, spread = slice(first, last + 2), math.sqrt(_RATIO)
                middle = max(float(np.exp(np.log(plan.radii[run]).mean())), spread * bounds[run, 0].max())
                bounds[run] = middle / spread, middle * spread

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        free = self._restrictions.free(plan.variables) if self._binding else np.empty(0, bool)
        if self._asked.broken_back_curves or self._asked.compound_curves:
            yield self._straights(plan, free[:-1] | free[1:])
        if self._asked.short_curves:
            curves, straights = np.flatnonzero(free), plan.tangents
            room = np.diff(_curve_ends(plan))[:, 0] + 2 * np.minimum(straights[:-1], straights[1:])
            has_room = ((room > self._shortest(plan)) & (np.abs(plan.turns) > _SMALL_TURN / 5))[curves]
            yield PlanRule([""] * len(curves), lambda moved: self._lengths(moved, curves, has_room))

    def _straights(self, plan: Plan, movable: Bools) -> PlanRule:
        """Between curves that turn one way: either none to speak of, or one that is long enough."""
        joined, asked = self._joined(plan), self._asked.broken_back_curves
        pairs = np.flatnonzero(self._same_way(plan) & movable & (asked | ~joined))
        legs, signs = PIECES_PER_CURVE * (pairs + 1), np.where(joined[pairs], -1.0, 1.0)
        lengths = np.where(joined[pairs] | (not asked), _TOUCHING, self._straight)

        def slack(moved: Plan) -> Slack:
            return Slack.of_pieces(
                signs * (moved.centreline.pieces[legs, LENGTH] - lengths), legs, {LONGER: signs}
            )

        return PlanRule([""] * len(legs), slack)

    def _lengths(self, plan: Plan, curves: Ints, has_room: Bools) -> Slack:
        """Each curve is long enough, or turns far enough. One that is neither lengthens if it has room."""
        arcs, radii = plan.centreline.pieces[ARCS][curves], plan.radii[curves]
        longer = np.diff(_curve_ends(plan))[curves, 0] - self._shortest(plan)[curves]
        further = radii * (np.abs(plan.turns[curves]) - _SMALL_TURN)
        by_lengthening = (longer > further) | (has_room & (further < 0))
        eased = min(self._straight, _LONGEST_ASKED) / _SMALL_TURN
        by_length = np.where(by_lengthening, 1 + eased / radii, 1.0)
        by_curvature = np.where(by_lengthening, eased * arcs[:, LENGTH], _SMALL_TURN * radii**2)
        gains = {LONGER: by_length, SHARPER: by_curvature * np.sign(arcs[:, CURVATURE])}
        return Slack.of_pieces(
            np.where(by_lengthening, longer, further), PIECES_PER_CURVE * curves + 2, gains
        )

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        for rule in self._binding:
            yield breach_count(
                f"good_alignment.{rule}", _curve_ends(plan)[self._binding_breaches(plan, rule), 0].tolist()
            )

    def check_profile(self, plan: Plan, profile: Profile) -> Iterator[Compliance]:
        for rule in TURNING_POINTS:
            if getattr(self._asked, rule):
                yield breach_count(
                    f"good_alignment.{rule}",
                    [b.from_station for b in self.breaches(plan, profile) if b.rule == rule],
                )
