"""Restrictions on the baseline's curves, and the matching of a candidate's curves to them."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.errors import InputError
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import PIECES_PER_CURVE, EasedPlan, Plan
from hao_core.study.corridor import Box
from hao_core.study.settings import Settings

NEW = -1  # the origin of a curve that takes nothing from the baseline's


@dataclass(frozen=True, eq=False)
class FixedTangent:
    """A point lies on the ray from `origin` along the unit vector `away`. `side` is that of its fixed leg:
    0 before the curve, 1 after it. With `stops`, the curve must also end beyond the origin."""

    origin: Floats
    away: Floats
    side: int
    stops: bool = False


@dataclass
class CurveRestriction:
    box: Box | None = None
    position: Floats | None = None
    radius: float | None = None
    kept: bool = False
    fixed_tangents: list[FixedTangent] = field(default_factory=list)


def _direction(heading: float) -> Floats:
    return np.array([math.cos(heading), math.sin(heading)])


class CurveRestrictions:
    """`by_curve` has the baseline's curves with restrictions, and `legs` its legs that keep their line.

    `headings` are those that the first and last leg must have, or None.
    """

    def __init__(self, settings: Settings, baseline: Plan, given: Centreline) -> None:
        self._baseline, self._counts_vary = baseline, settings.standards.max_curves is not None
        self.by_curve: dict[int, CurveRestriction] = {}
        self.legs: set[int] = set()
        self.kept_stations: list[tuple[float, float]] = []
        for box in settings.corridor.boxes:
            self._restriction("corridor.boxes", box.point).box = box
        for kept in settings.keep:
            ends = given.at(np.clip([kept.from_station, kept.to_station], 0, given.length))[:, :2]
            self._keep(*nearest_stations(baseline.centreline, ends))
        self._lock(settings)
        self._spirals, self._outer_curvatures = self._movable_spirals()
        bearings = settings.ends.start_bearing, settings.ends.end_bearing
        self.headings = [
            None if bearing is None else own if bearing == "baseline" else math.radians(90 - bearing)
            for bearing, own in zip(bearings, baseline.centreline.pieces[[0, -1], HEADING], strict=True)
        ]
        self._spiral = settings.transitions.length if settings.transitions else 0.0
        self._parameter = settings.spiral_parameter
        if (most := settings.standards.max_curves) is not None and most < len(self.by_curve):
            raise InputError(
                f"standards.max_curves = {most}, but boxes, locks and kept ranges hold "
                f"{len(self.by_curve)} curves. Raise it."
            )

    def _movable_spirals(self) -> tuple[Floats, Floats]:
        """The spirals and outer curvatures that candidates take from each baseline curve, and then from none.

        Curves that move apart cannot share a clothoid. Each gets half of the length that eases the change.
        """
        baseline = self._baseline
        spirals, outer = baseline.spirals.copy(), baseline.outer_curvatures.copy()
        kept = {curve for curve, restriction in self.by_curve.items() if restriction.kept}
        for curve, side in np.argwhere(outer):
            if curve not in kept:
                spirals[curve, side] *= (1 - outer[curve, side] * baseline.radii[curve]) / 2
                outer[curve, side], other = 0.0, curve + 2 * side - 1
                if 0 <= other < len(spirals) and other not in kept and not spirals[other, 1 - side]:
                    spirals[other, 1 - side] = spirals[curve, side]
        return np.vstack([spirals, [0, 0]]), np.vstack([outer, [0, 0]])

    def _restriction(self, key: str, point: int) -> CurveRestriction:
        if point > (curves := len(self._baseline.radii)):
            raise InputError(
                f"{key} has point = {point}, but the baseline has {curves} intersection "
                "points. Count them from 1, without the two ends."
            )
        return self.by_curve.setdefault(point - 1, CurveRestriction())

    def _lock(self, settings: Settings) -> None:
        for number, lock in enumerate(settings.locks, 1):
            restriction = self._restriction("locks", lock.point)
            x, y, radius = self._baseline.variables[lock.point - 1]
            if lock.hold != "radius":
                restriction.position = np.array([x, y])
            if lock.hold != "position":
                restriction.radius = float(radius)
                if radius < settings.standards.min_radius - 5e-4 and not restriction.kept:
                    raise InputError(
                        f"locks[{number}] holds a radius of {radius:g} m, and standards.min_radius is "
                        f'{settings.standards.min_radius:g} m. Set hold = "position", or use [[keep]].'
                    )

    def _keep(self, first: float, last: float) -> None:
        """Curves in the range stay whole. Those next to it can only slide along the legs that reach it."""
        baseline, curves = self._baseline, len(self._baseline.radii)
        stations, line = baseline.stations, baseline.centreline
        starts, ends = stations[::PIECES_PER_CURVE], stations[1::PIECES_PER_CURVE]  # of the tangents
        first_leg = int(np.clip(np.searchsorted(starts, first + 1e-3) - 1, 0, curves))
        last_leg = int(np.clip(np.searchsorted(ends, last - 1e-3), first_leg, curves))
        self.kept_stations.append((first, last))
        self.legs.update(range(first_leg, last_leg + 1))
        for curve in range(first_leg, last_leg):
            restriction = self._restriction("keep", curve + 1)
            restriction.position = baseline.points[curve + 1]
            restriction.radius = baseline.radii[curve]
            restriction.kept = True
        if first_leg > 0:
            *origin, heading, _ = line.at(min(first, ends[first_leg]))[0]
            self._restriction("keep", first_leg).fixed_tangents.append(
                FixedTangent(np.array(origin), -_direction(heading), 1, True)
            )
        if last_leg < curves:
            *origin, heading, _ = line.at(max(last, starts[last_leg]))[0]
            self._restriction("keep", last_leg + 1).fixed_tangents.append(
                FixedTangent(np.array(origin), _direction(heading), 0, True)
            )

    @property
    def are_numbered(self) -> bool:
        """Whether a curve's place in the order gives its restrictions, so that none may pass another."""
        return not self._counts_vary and bool(self.by_curve or self._baseline.spirals.any())

    def has_own_curves(self, count: int) -> bool:
        """Whether a candidate's curves are the baseline's, in order. Tidying may have taken some away."""
        return not self._counts_vary and count == len(self._baseline.radii)

    def are_matched_by_place(self, count: int) -> bool:
        """Whether curves come and go, and some of the baseline's have something to pass on."""
        return not self.has_own_curves(count) and bool(self.by_curve or self._spirals.any())

    def origins(self, variables: Floats) -> Ints:
        """For each curve, the baseline's curve whose restrictions and spirals it takes.

        Where curves come and go, that is the nearest one; restricted curves choose first.
        """
        count, baseline = len(variables), self._baseline
        if self.has_own_curves(count):
            return np.arange(count)
        if not self.are_matched_by_place(count):
            return np.full(count, NEW)
        from scipy.optimize import linear_sum_assignment

        origins, held = np.full(count, NEW), np.array(sorted(self.by_curve), int)
        for curves in (held, np.setdiff1d(np.flatnonzero(self._spirals.any(axis=1)), held)):
            free = np.flatnonzero(origins == NEW)
            apart = np.linalg.norm(baseline.points[curves + 1, None] - variables[free, :2], axis=2)
            theirs, ours = linear_sum_assignment(np.sqrt(apart))
            origins[free[np.sort(ours)]] = curves[theirs]
        return origins

    def of(self, variables: Floats) -> list[CurveRestriction]:
        """For each curve of a candidate, with the end bearings as fixed tangents."""
        restrictions = [
            self.by_curve.get(int(origin), CurveRestriction()) for origin in self.origins(variables)
        ]
        for side, heading in enumerate(self.headings):
            if heading is not None and restrictions:
                fixed_tangent = FixedTangent(
                    self._baseline.points[-side], (1 - 2 * side) * _direction(heading), side
                )
                restrictions[-side] = replace(
                    restrictions[-side], fixed_tangents=[*restrictions[-side].fixed_tangents, fixed_tangent]
                )
        return restrictions

    def free(self, variables: Floats) -> Bools:
        """For each curve, whether it lies outside the kept ranges, and so must meet the standards."""
        if not self.kept_stations:
            return np.ones(len(variables), bool)
        return np.array([not curve.kept for curve in self.of(variables)], bool)

    def keeps_legs(self, variables: Floats) -> bool:
        """Whether no new curve has come between the two ends of a fixed leg."""
        order = [
            -1,
            *np.where((origins := self.origins(variables)) == NEW, -2, origins),
            len(self._baseline.radii),
        ]
        return self.legs <= {after for before, after in pairwise(order) if after == before + 1}

    def spirals_asked(self, radii: Floats) -> Floats:
        lengths: Floats = np.maximum(self._spiral, self._parameter / radii)
        return lengths

    def plan(self, variables: Floats) -> Plan:
        """The baseline's spirals stay, unless the study asks for longer ones outside a kept range."""
        baseline, origins = self._baseline, self.origins(variables)
        points = np.concatenate([baseline.points[:1], variables[:, :2], baseline.points[-1:]])
        spirals, outer = self._spirals[origins], self._outer_curvatures[origins]
        if not (self._spiral or self._parameter):
            return Plan(points, variables[:, 2], spirals, outer)
        eased = self.free(variables).astype(float)
        least = np.maximum(spirals, self._spiral * eased[:, None])
        return EasedPlan(points, variables[:, 2], least, self._parameter * eased, outer)
