"""A horizontal alignment from its intersection points and radii: the paper's section 3."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.errors import InputError
from hao_core.geometry.centreline import LENGTH, Centreline, advance

# Each leg starts with a tangent, and each curve is a spiral, an arc and a spiral. Unused pieces have
# no length, so that a piece keeps its index while the search moves the points.
PIECES_PER_CURVE = 4
TANGENTS, ARCS = slice(0, None, PIECES_PER_CURVE), slice(2, None, PIECES_PER_CURVE)


@compiled
def _shift(radius: float, spiral: float, outer: float) -> tuple[float, float]:
    """How far a clothoid moves its arc off the tangent, and the arc's centre along it."""
    if spiral == 0.0:
        return 0.0, 0.0
    x, y, angle, _ = advance(
        np.array([0.0, 0.0, 0.0, outer, (1 - outer * radius) / (radius * spiral), spiral]), spiral
    )
    return y - radius * (1 - math.cos(angle)), x - radius * math.sin(angle)


@compiled
def lay_out(points: Floats, radii: Floats, spirals: Floats, outer: Floats) -> Floats:
    """The pieces. atan2 replaces the paper's (2) and (6) to (9), which fail on a straight line."""
    pieces = np.zeros((PIECES_PER_CURVE * len(radii) + 1, 6))
    heading = math.atan2(points[1, 1] - points[0, 1], points[1, 0] - points[0, 0])
    used = 0.0
    for leg in range(len(radii) + 1):
        east, north = points[leg + 1, 0] - points[leg, 0], points[leg + 1, 1] - points[leg, 1]
        first = PIECES_PER_CURVE * leg
        pieces[first, 0] = points[leg, 0] + used * math.cos(heading)
        pieces[first, 1] = points[leg, 1] + used * math.sin(heading)
        pieces[first, 2] = heading
        pieces[first, LENGTH] = math.hypot(east, north) - used
        if leg == len(radii):
            break
        onward = math.atan2(points[leg + 2, 1] - points[leg + 1, 1], points[leg + 2, 0] - points[leg + 1, 0])
        turn = (onward - heading + math.pi) % (2 * math.pi) - math.pi
        radius, spiral_in, spiral_out = radii[leg], spirals[leg, 0], spirals[leg, 1]
        shift_in, lead_in = _shift(radius, spiral_in, outer[leg, 0])
        shift_out, lead_out = _shift(radius, spiral_out, outer[leg, 1])
        skew = 0.0 if shift_in == shift_out else (shift_out - shift_in) / max(math.sin(abs(turn)), 1e-9)
        pieces[first, LENGTH] -= (radius + shift_in) * math.tan(abs(turn) / 2) + lead_in + skew  # (3)
        used = (radius + shift_out) * math.tan(abs(turn) / 2) + lead_out - skew
        curvature = math.copysign(1 / radius, turn)
        eased = spiral_in * (1 + outer[leg, 0] * radius) + spiral_out * (1 + outer[leg, 1] * radius)
        for index, start, end, length in (
            (first + 1, curvature * radius * outer[leg, 0] + 0.0, curvature, spiral_in),
            (first + 2, curvature, curvature, radius * abs(turn) - eased / 2),
            (first + 3, curvature, curvature * radius * outer[leg, 1], spiral_out),
        ):
            x, y, angle, _ = advance(pieces[index - 1], pieces[index - 1, LENGTH])
            pieces[index, 0], pieces[index, 1], pieces[index, 2], pieces[index, 3] = x, y, angle, start
            pieces[index, 4] = (end - start) / length if length > 0 else 0.0
            pieces[index, LENGTH] = length
        heading += turn
    return pieces


class Plan:
    """Tangents and curves, in metres.

    `points` is (n + 2, 2): the start, the n intersection points and the end, as x east and y north.
    `radii` is (n,). `spirals` is (n, 2): the length of clothoid before and after each arc, or none.
    `outer_curvatures` is (n, 2): 1 / radius at the far end of each clothoid. It is 0 where that end is
    straight, and more for a clothoid between two radii, which belongs to the sharper of the two curves.
    """

    def __init__(
        self,
        points: ArrayLike,
        radii: ArrayLike,
        spirals: ArrayLike | None = None,
        outer_curvatures: ArrayLike | None = None,
    ) -> None:
        self.points: Floats = np.array(points, float)
        self.radii: Floats = np.array(radii, float).reshape(-1)
        curves = len(self.radii)
        self.spirals: Floats = np.zeros((curves, 2)) if spirals is None else np.array(spirals, float)
        if self.points.shape != (curves + 2, 2) or self.spirals.size != 2 * curves:
            raise InputError(
                f"{curves} radii need {curves + 2} points of x and y, and {curves} pairs of spirals if any; "
                f"got shapes {self.points.shape} and {self.spirals.shape}. The two ends have no radius."
            )
        self.spirals = self.spirals.reshape(curves, 2)
        self.outer_curvatures: Floats = np.zeros((curves, 2))
        if outer_curvatures is not None:
            self.outer_curvatures[:] = np.reshape(outer_curvatures, (curves, 2))

    @cached_property
    def centreline(self) -> Centreline:
        return Centreline(lay_out(self.points, self.radii, self.spirals, self.outer_curvatures))

    @property
    def length(self) -> float:
        return self.centreline.length

    @property
    def tangents(self) -> Floats:
        """The straight left on each leg. It is negative where curves overlap: the paper's (13)."""
        return self.centreline.pieces[TANGENTS, LENGTH]

    @property
    def turns(self) -> Floats:
        """The deflection at each intersection point, in radians, positive to the left."""
        return np.diff(self.centreline.pieces[TANGENTS, 2])

    @property
    def variables(self) -> Floats:
        """The paper's X (10), as (n, 3): x, y and radius."""
        return np.column_stack([self.points[1:-1], self.radii])

    def spirals_at(self, radii: Floats) -> Floats:
        """The spirals that these curves would have with other radii."""
        return self.spirals

    def moved(self, variables: Floats) -> "Plan":
        """The plan with the same ends and spirals, and another X."""
        points = self.points.copy()
        points[1:-1] = variables[:, :2]
        return self._with(points, variables[:, 2])

    def _with(self, points: Floats, radii: Floats) -> "Plan":
        return Plan(points, radii, self.spirals, self.outer_curvatures)

    def with_curves(self, points: Floats, curves: Ints | slice) -> "Plan":
        """A plan through `points`, with the radii and spirals of these curves."""
        return Plan(points, self.radii[curves], self.spirals[curves], self.outer_curvatures[curves])

    def reversed(self) -> "Plan":
        return Plan(
            self.points[::-1], self.radii[::-1], self.spirals[::-1, ::-1], self.outer_curvatures[::-1, ::-1]
        )

    @property
    def stations(self) -> Floats:
        """Where each piece starts, and then the end of the road."""
        return np.append(0.0, self.centreline.pieces[:, LENGTH].cumsum())

    @property
    def middles(self) -> Floats:
        """The station of the middle of each piece."""
        stations = self.stations
        return (stations[:-1] + stations[1:]) / 2


class EasedPlan(Plan):
    """Its spirals follow its radii: A² / R for (n,) `parameters` A², but no shorter than (n, 2) `least`."""

    def __init__(
        self, points: Floats, radii: Floats, least: Floats, parameters: Floats, outer: Floats
    ) -> None:
        self._least, self._parameters = least, parameters
        super().__init__(points, radii, self.spirals_at(radii), outer)

    def spirals_at(self, radii: Floats) -> Floats:
        return np.maximum(self._least, (self._parameters / radii)[:, None])

    def _with(self, points: Floats, radii: Floats) -> Plan:
        return EasedPlan(points, radii, self._least, self._parameters, self.outer_curvatures)
