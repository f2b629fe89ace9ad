"""The intersection points and radii of a line that is drawn as a chain of lines, arcs and clothoids."""

import math
from dataclasses import dataclass, replace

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
    """A spiral, an arc and a spiral from the pose `start`; with no curvature, a corner.

    The spirals run from `curvature_in` and to `curvature_out`.
    """

    start: Floats
    curvature: float = 0.0
    spiral_in: float = 0.0
    arc: float = 0.0
    spiral_out: float = 0.0
    curvature_in: float = 0.0
    curvature_out: float = 0.0

    @property
    def turn(self) -> float:
        outer = (self.curvature_in * self.spiral_in + self.curvature_out * self.spiral_out) / 2
        return self.curvature * (self.arc + (self.spiral_in + self.spiral_out) / 2) + outer

    def end(self) -> Floats:
        pose, k = self.start, self.curvature
        for first, last, length in (
            (self.curvature_in, k, self.spiral_in),
            (k, k, self.arc),
            (k, self.curvature_out, self.spiral_out),
        ):
            if length:
                pose = end_of(np.array([*pose[:3], first, (last - first) / length, length]))
        return pose

    def intersection(self) -> Floats:
        if abs(self.turn) < 1e-7:
            return (self.start[:2] + self.end()[:2]) / 2
        # Laid out from the origin, since the sine of a small turn magnifies the rounding of map coordinates.
        x, y = replace(self, start=np.zeros(3)).end()[:2]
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
        head = replace(self, arc=first, spiral_out=0.0, curvature_out=0.0)
        rest = replace(self, start=head.end(), spiral_in=0.0, curvature_in=0.0, arc=self.arc - first)
        return [head, *rest.split()] if head.turn and rest.turn else [self]


def _one_way_pieces(line: Centreline) -> list[Floats]:
    """A clothoid that reverses is split where it is straight."""
    pieces = []
    for piece in line.pieces:
        first, last = piece[CURVATURE], piece[CURVATURE] + piece[RATE] * piece[LENGTH]
        if first * last < 0 and min(abs(first), abs(last)) > _STRAIGHT:
            run = -first / piece[RATE]
            onward = [*advance(piece, run)[:3], 0.0, piece[RATE], piece[LENGTH] - run]
            pieces += [np.array([*piece[:LENGTH], run]), np.array(onward)]
        else:
            pieces.append(piece)
    return pieces


def _curves(line: Centreline) -> list[_Curve]:
    curves: list[_Curve] = []
    before: Floats | None = None
    for piece in _one_way_pieces(line):
        length, first = piece[LENGTH], piece[CURVATURE]
        last = first + piece[RATE] * length
        continues = False
        if before is not None:
            arriving = end_of(before)
            corner = abs(wrapped(piece[HEADING] - arriving[HEADING]))
            if corner * min(length, before[LENGTH]) / 2 > _ROUNDING and corner > 2e-5:
                curves.append(_Curve(piece[:3]))
            elif abs(first) > _STRAIGHT:
                is_open = bool(curves) and not curves[-1].spiral_out
                continues = is_open and math.isclose(arriving[CURVATURE], first, rel_tol=1e-3)
        before = piece
        if max(abs(first), abs(last)) <= _STRAIGHT:
            continue
        outer = min(first, last, key=abs) if min(abs(first), abs(last)) > _STRAIGHT else 0.0
        if abs(last) > abs(first):
            curves.append(_Curve(piece[:3], last, spiral_in=length, curvature_in=outer))
            continue
        so_far = replace(curves.pop(), curvature=first) if continues else _Curve(piece[:3], first)
        if piece[RATE]:
            curves.append(replace(so_far, spiral_out=length, curvature_out=outer))
        else:
            curves.append(replace(so_far, arc=so_far.arc + length))
    return [part for curve in curves for part in curve.split()]


def trace(line: Centreline, corner_radius: float) -> tuple[Plan, Bools]:
    """The plan, and which of its curves stand for corners of the line. Those may overlap their neighbours."""
    curves = _curves(line)
    plan = Plan(
        [line.pieces[0, :2], *(curve.intersection() for curve in curves), end_of(line.pieces[-1])[:2]],
        [1 / abs(curve.curvature) if curve.curvature else corner_radius for curve in curves],
        np.array([(curve.spiral_in, curve.spiral_out) for curve in curves]),
        np.abs([(curve.curvature_in, curve.curvature_out) for curve in curves]),
    )
    return plan, np.array([not curve.curvature for curve in curves], bool)
