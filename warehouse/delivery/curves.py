"""A design's curves in the terms of a curve table. Lengths and distances from the start are in metres."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import LENGTH, Centreline
from hao_core.geometry.plan import PIECES_PER_CURVE
from hao_core.results.design import Design, HorizontalPoint
from hao_core.sections.shaping.superelevation import Tilting

NO_LENGTH = 1e-5  # m: a shorter piece is only rounding, and CAD rejects it


@dataclass(frozen=True)
class HorizontalCurve:
    """`turn` is in radians, positive to the left. The tangents run from the PI to the curve's two ends."""

    number: int
    point: HorizontalPoint
    turn: float
    tangent_in: float
    tangent_out: float
    start: float
    arc_start: float
    arc_end: float
    end: float

    @property
    def key_points(self) -> list[tuple[float, str]]:
        point = self.point
        # A spiral between two radii runs from a curve to a spiral (CS), and on to a curve (SC).
        first, last = "CS" if point.spiral_in_radius else "TS", "SC" if point.spiral_out_radius else "ST"
        entry = [(self.start, first), (self.arc_start, "SC")] if point.spiral_in else [(self.start, "PC")]
        leave = [(self.arc_end, "CS"), (self.end, last)] if point.spiral_out else [(self.end, "PT")]
        return [(distance, f"{name}{self.number}") for distance, name in entry + leave]


@dataclass(frozen=True)
class VerticalCurve:
    """A PVI with its parabola. Grades are fractions."""

    number: int
    distance: float
    elevation: float
    length: float
    grade_in: float
    grade_out: float

    @property
    def start(self) -> float:
        return self.distance - self.length / 2

    @property
    def end(self) -> float:
        return self.distance + self.length / 2

    @property
    def k(self) -> float:
        change = 100 * abs(self.grade_out - self.grade_in)
        return self.length / change if change else math.inf

    @property
    def key_points(self) -> list[tuple[float, str]]:
        if not self.length:
            return [(self.distance, f"PVI{self.number}")]
        return [(self.start, f"BVC{self.number}"), (self.end, f"EVC{self.number}")]


@dataclass(frozen=True)
class TiltedCurve:
    """A curve's superelevation, as a fraction that is positive where the road turns left.

    Its six `distances` are where the crown ends, the outer half is level, and the full rate starts; and then
    the same in reverse. The two for the crown are NaN where the next curve's runoff comes first.
    """

    number: int
    rate: float
    distances: tuple[float, ...]

    @property
    def key_points(self) -> list[tuple[float, str]]:
        names = ("NC", "LC", "FS", "FS", "LC", "NC")
        return [(at, f"{name}{self.number}") for at, name in zip(self.distances, names, strict=True)]


def tilted_curves(tilting: Tilting | None, road: Centreline) -> list[TiltedCurve]:
    """On a curve that is too short for its full rate, the rate is the most that it reaches."""
    if tilting is None:
        return []
    rates, turns, level, lengths = tilting.runoffs(road.pieces)
    numbers = np.flatnonzero(rates)
    rates, turns, level, lengths = rates[numbers, None], turns[numbers], level[numbers], lengths[numbers]
    reached = np.minimum(np.diff(level) / lengths.sum(axis=1, keepdims=True), 1)
    inwards = lengths * np.array([1, -1])
    full, crowned = level + reached * inwards, level - inwards * tilting.crown / rates
    overlaps = crowned[:-1, 1] > crowned[1:, 0]
    crowned[:-1, 1][overlaps] = crowned[1:, 0][overlaps] = np.nan
    marks = np.column_stack([crowned[:, 0], level[:, 0], full, level[:, 1], crowned[:, 1]]).tolist()
    signed = (turns * (rates * reached)[:, 0]).tolist()
    return [
        TiltedCurve(n + 1, rate, tuple(at))
        for n, rate, at in zip(numbers.tolist(), signed, marks, strict=True)
    ]


def horizontal_curves(design: Design) -> list[HorizontalCurve]:
    plan = design.plan
    pieces = plan.centreline.pieces
    ends = np.cumsum(pieces[:, LENGTH]).tolist()
    curves = []
    for index, point in enumerate(design.horizontal[1:-1]):
        first, corner = PIECES_PER_CURVE * index, (point.x, point.y)
        tangents = (math.dist(corner, pieces[first + piece, :2]) for piece in (1, PIECES_PER_CURVE))
        marks = ends[first : first + PIECES_PER_CURVE]
        curves.append(HorizontalCurve(index + 1, point, float(plan.turns[index]), *tangents, *marks))
    return curves


def grades(design: Design) -> list[float]:
    """From each vertical point to the next, as fractions."""
    run, rise = np.diff([(point.station, point.elevation) for point in design.vertical], axis=0).T
    return list(map(float, rise / run))


def vertical_curves(design: Design) -> list[VerticalCurve]:
    slopes = grades(design)
    return [
        VerticalCurve(n, point.station, point.elevation, point.curve_length, slopes[n - 1], slopes[n])
        for n, point in enumerate(design.vertical[1:-1], 1)
    ]


def real_pieces(line: Centreline) -> Floats:
    """Without the empty pieces that a plan keeps for the search."""
    return line.pieces[line.pieces[:, LENGTH] > NO_LENGTH]
