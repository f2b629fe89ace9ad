"""A line in plan, as a chain of pieces whose curvature is constant or changes linearly."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats
from hao_core.compiling import compiled

# The columns of a piece. A pose has the first four. Headings are radians anticlockwise from east,
# and curvature is positive to the left.
X, Y, HEADING, CURVATURE, RATE, LENGTH = range(6)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@compiled
def advance(piece: Floats, run: float) -> tuple[float, float, float, float]:
    """The pose after `run` metres of a line, an arc or a clothoid."""
    heading, curvature, rate = piece[HEADING], piece[CURVATURE], piece[RATE]
    if rate == 0.0:
        half_turn = curvature * run / 2
        chord = run if abs(half_turn) < 1e-9 else run * math.sin(half_turn) / half_turn
        east, north = chord * math.cos(heading + half_turn), chord * math.sin(heading + half_turn)
    else:
        east = north = 0.0
        for node in range(len(_NODES)):
            along = run * (_NODES[node] + 1) / 2
            angle = heading + along * (curvature + rate * along / 2)
            east += _WEIGHTS[node] * run / 2 * math.cos(angle)
            north += _WEIGHTS[node] * run / 2 * math.sin(angle)
    turned = run * (curvature + rate * run / 2)
    return piece[X] + east, piece[Y] + north, heading + turned, curvature + rate * run


@compiled
def poses_at(pieces: Floats, stations: Floats) -> Floats:
    poses = np.empty((len(stations), 4))
    index, begin, previous = 0, 0.0, -np.inf
    for row in range(len(stations)):
        station = stations[row]
        if station < previous:
            index, begin = 0, 0.0
        previous = station
        # Walking, unlike bisection, copes with the negative tangents that a search passes through.
        while index < len(pieces) - 1 and station > begin + pieces[index, LENGTH]:
            begin += pieces[index, LENGTH]
            index += 1
        poses[row, 0], poses[row, 1], poses[row, 2], poses[row, 3] = advance(pieces[index], station - begin)
    return poses


@dataclass(frozen=True, eq=False)
class Centreline:
    """`pieces` is (n, 6): x, y, heading, curvature and its rate of change at the start, and length."""

    pieces: Floats

    @classmethod
    def through(cls, points: Floats) -> "Centreline":
        """Straight lines through (n, 2) points."""
        legs = np.diff(points, axis=0)
        heading = np.unwrap(np.arctan2(legs[:, 1], legs[:, 0]))
        return cls(np.column_stack([points[:-1], heading, np.zeros((len(legs), 2)), np.hypot(*legs.T)]))

    @cached_property
    def length(self) -> float:
        return float(self.pieces[:, LENGTH].sum())

    def at(self, stations: ArrayLike) -> Floats:
        """(n, 4) poses: x, y, heading and curvature."""
        return poses_at(self.pieces, np.atleast_1d(np.asarray(stations, float)))

    def polyline(self, tolerance: float = 0.002) -> Floats:
        """(n, 2) points whose chords stay within `tolerance` of the line."""
        return self.at(self.chord_stations(tolerance))[:, :2]

    def chord_stations(self, tolerance: float) -> Floats:
        stations, begin = [np.zeros(1)], 0.0
        for _, _, _, curvature, rate, length in self.pieces:
            if length > 1e-9:
                sharpest = max(abs(curvature), abs(curvature + rate * length))
                chords = max(1, math.ceil(length * math.sqrt(sharpest / (8 * tolerance))))
                stations.append(begin + np.linspace(0, length, chords + 1)[1:])
            begin += length
        return np.concatenate(stations)


def beside(poses: Floats, offsets: Floats) -> tuple[Floats, Floats]:
    """x and y, each (poses, offsets), square to the line. Offsets are positive to the left."""
    heading = poses[:, HEADING, None]
    return poses[:, X, None] - np.sin(heading) * offsets, poses[:, Y, None] + np.cos(heading) * offsets
