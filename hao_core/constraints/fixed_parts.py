"""Parts of the baseline that stay: boxes, locks, end bearings and kept ranges.

Most of this is held by bounds on the intersection points; see restrictions/bounds.py.
"""

import math
from collections.abc import Iterator

import numpy as np

from hao_core.constraints.base import Constraint, PlanRule, Slack, closest_to
from hao_core.geometry.centreline import HEADING, LENGTH, Centreline, advance
from hao_core.geometry.locating import distances_from
from hao_core.geometry.pieces import wrapped
from hao_core.geometry.plan import ARCS, PIECES_PER_CURVE, Plan
from hao_core.restrictions.curves import CurveRestrictions
from hao_core.results.design import Compliance

_SAME_BEARING = 1e-3  # degrees


class FixedPoints(Constraint):
    """A box is stated as the distance that is left to its edge, and a lock as the distance moved."""

    def __init__(self, restrictions: CurveRestrictions) -> None:
        self._restrictions = restrictions

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        boxed, locked, at = {}, {}, plan.middles[ARCS]
        for index, (curve, (x, y, radius)) in enumerate(
            zip(self._restrictions.of(plan.variables), plan.variables, strict=True)
        ):
            if box := curve.box:
                boxed[index] = min(x - box.x_min, box.x_max - x, y - box.y_min, box.y_max - y)
            if not curve.kept and (curve.position is not None or curve.radius is not None):
                locked[index] = max(
                    0.0 if curve.position is None else math.dist(curve.position, (x, y)),
                    0.0 if curve.radius is None else abs(curve.radius - radius),
                )
        if boxed:
            yield closest_to("corridor.boxes", 0.0, np.array([*boxed.values()]), at[[*boxed]])
        if locked:
            yield closest_to("locks", 0.0, np.array([*locked.values()]), at[[*locked]], sign=-1)
        yield from self._bearings(plan.centreline)

    def _bearings(self, road: Centreline) -> Iterator[Compliance]:
        for end, name in enumerate(("start_bearing", "end_bearing")):
            if (asked := self._restrictions.headings[end]) is not None:
                off = math.degrees(wrapped(asked - road.pieces[-end, HEADING]))
                bearing = (90 - math.degrees(asked)) % 360
                yield Compliance(
                    key=f"ends.{name}",
                    limit=bearing,
                    worst=(bearing + round(off, 6)) % 360,
                    station=end * road.length,
                    unit="°",
                    met=abs(off) < _SAME_BEARING,
                    binding=True,
                )


class KeptRanges(Constraint):
    def __init__(self, restrictions: CurveRestrictions, baseline: Centreline) -> None:
        self._restrictions, self._baseline = restrictions, baseline

    def plan_rules(self, plan: Plan) -> Iterator[PlanRule]:
        """A curve that is next to a kept range must end before it."""
        curves = self._restrictions.of(plan.variables)
        found = [
            (index, tangent)
            for index, curve in enumerate(curves)
            for tangent in curve.fixed_tangents
            if tangent.stops and not curve.kept
        ]
        if not found:
            return
        tangents = [tangent for _, tangent in found]
        pieces = np.array([PIECES_PER_CURVE * (index + tangent.side) for index, tangent in found])
        shares, away = np.array([1.0 - t.side for t in tangents]), np.array([t.away for t in tangents])

        def slack(moved: Plan) -> Slack:
            distances = [
                (advance(piece, share * piece[LENGTH])[:2] - tangent.origin) @ tangent.away
                for piece, share, tangent in zip(
                    moved.centreline.pieces[pieces], shares, tangents, strict=True
                )
            ]
            return Slack.of_points(np.array(distances), pieces, shares, away)

        yield PlanRule(["keep"] * len(found), slack)

    def check_plan(self, plan: Plan) -> Iterator[Compliance]:
        for number, (first, last) in enumerate(self._restrictions.kept_stations, 1):
            kept = self._baseline.at(np.linspace(first, last, 50))[:, :2]
            yield closest_to(f"keep[{number}]", 0.0, *distances_from(plan.centreline, kept), sign=-1)
