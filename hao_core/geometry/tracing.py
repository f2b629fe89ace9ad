"""The intersection points and radii of a line that is drawn as a chain of lines, arcs and clothoids."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.geometry.centreline import CURVATURE, HEADING, LENGTH, RATE, Centreline, advance
from hao_core.geometry.pieces import end_of, wrapped
from hao_core.geometry.plan import Plan

_WIDEST_TURN = math.radians(170)  # the tangents of half a circle never meet
_STRAIGHT = 1e-7  # 1/m
_ROUNDING = 0.005  # m by which a corner must move the line to be more than rounded coordinates


@dataclass(frozen=True)
class _Curve:
    """A spiral, an arc and a spiral from the pose `start`; with no curvature, a corner."""

    start: Floats
    curvature: float = 0.0
    spiral_in: float = 0.0
    arc: float = 0.0
    spiral_out: float = 0.0

    @property
    def turn(self) -> float:
        return self.curvature * (self.arc + (self.spiral_in + self.spiral_out) / 2)

    def end(self) -> Floats:
        pose, k = self.start, self.curvature
        for first, last, length in ((0, k, self.spiral_in), (k, k, self.arc), (k, 0, self.spiral_out)):
            if length:
                pose = end_of(np.array([*pose[:3], first, (last - first) / length, length]))
        return pose

    def intersection(self) -> Floats:
        if abs(self.turn) < 1e-7:
            return (self.start[:2] + self.end()[:2]) / 2
        # Laid out from the origin, since the sine of a small turn magnifies the rounding of map coordinates.
        x, y = _Curve(np.zeros(3), self.curvature, self.spiral_in, self.arc, self.spiral_out).end()[:2]
        heading = self.start[HEADING]
        ahead: Floats = (x - y / math.tan(self.turn)) * np.array([math.cos(heading), math.sin(heading)])
        return self.start[:2] + ahead

    def split(self) -> list["_Curve"]:
        if abs(self.turn) <= _WIDEST_TURN:
            return [self]
        parts = max(2, math.ceil(abs(self.turn) / _WIDEST_TURN))
        share = abs(self.turn / self.curvature) / parts
        first = min(max(share - self.spiral_in / 2, 0.0), self.arc)
        if not self.arc and not (self.spiral_in and self.spiral_out):
            return [self]
        head = _Curve(self.start, self.curvature, self.spiral_in, first)
        rest = _Curve(head.end(), self.curvature, 0.0, self.arc - first, self.spiral_out)
        return [head, *rest.split()] if head.turn and rest.turn else [self]


def _plain_pieces(line: Centreline) -> list[Floats]:
    """A clothoid between two radii has no place in a plan. Two arcs make the same turn and offset."""
    pieces = []
    for piece in line.pieces:
        first, change, half = piece[CURVATURE], piece[RATE] * piece[LENGTH], piece[LENGTH] / 2
        if change and min(abs(first), abs(first + change)) > _STRAIGHT:
            near = np.array([*piece[:3], first + change / 6, 0.0, half])
            pieces += [near, np.array([*advance(near, half)[:3], first + change * 5 / 6, 0.0, half])]
        else:
            pieces.append(piece)
    return pieces


def _curves(line: Centreline) -> list[_Curve]:
    curves: list[_Curve] = []
    before: Floats | None = None
    for piece in _plain_pieces(line):
        length, first = piece[LENGTH], piece[CURVATURE]
        last = first + piece[RATE] * length
        continues = False
        if before is not None:
            arriving = end_of(before)
            corner = abs(wrapped(piece[HEADING] - arriving[HEADING]))
            if corner * min(length, before[LENGTH]) / 2 > _ROUNDING and corner > 2e-5:
                curves.append(_Curve(piece[:3]))
            elif abs(first) > _STRAIGHT:
                continues = math.isclose(arriving[CURVATURE], first, rel_tol=1e-3)
        before = piece
        if max(abs(first), abs(last)) <= _STRAIGHT:
            continue
        if abs(first) <= _STRAIGHT:
            curves.append(_Curve(piece[:3], last, spiral_in=length))
            continue
        so_far = curves.pop() if continues else _Curve(piece[:3], first)
        arc, spiral_out = (0.0, length) if piece[RATE] else (length, 0.0)
        curves.append(_Curve(so_far.start, first, so_far.spiral_in, so_far.arc + arc, spiral_out))
    return [part for curve in curves for part in curve.split()]


def trace(line: Centreline, corner_radius: float) -> tuple[Plan, Bools]:
    """The plan, and which of its curves stand for corners of the line. Those may overlap their neighbours."""
    curves = _curves(line)
    plan = Plan(
        [line.pieces[0, :2], *(curve.intersection() for curve in curves), end_of(line.pieces[-1])[:2]],
        [1 / abs(curve.curvature) if curve.curvature else corner_radius for curve in curves],
        np.array([(curve.spiral_in, curve.spiral_out) for curve in curves]),
    )
    return plan, np.array([not curve.curvature for curve in curves], bool)
