"""Makes the pieces of a centreline from their end points, and cuts and rescales chains of them."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import CURVATURE, HEADING, LENGTH, RATE, Centreline, advance


def end_of(piece: Floats) -> Floats:
    """The pose at the far end."""
    return np.array(advance(piece, piece[LENGTH]))


def wrapped(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi


def direction(start: Floats, end: Floats) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def arc_between(start: Floats, end: Floats, turn: float = 0.0) -> Floats:
    """The arc that turns by `turn` radians to the left; a line if that is 0."""
    chord = math.dist(start, end)
    length = chord if abs(turn) < 1e-9 else chord * turn / 2 / math.sin(turn / 2)
    return np.array([*start, direction(start, end) - turn / 2, turn / length if length else 0.0, 0.0, length])


def clothoid_between(start: Floats, end: Floats, curvatures: tuple[float, float], length: float) -> Floats:
    """Aimed so that its chord points at `end`, which it reaches only if the length is right."""
    piece = np.array([0.0, 0.0, 0.0, curvatures[0], (curvatures[1] - curvatures[0]) / length, length])
    piece[HEADING] = direction(start, end) - direction(np.zeros(2), end_of(piece))
    piece[:2] = start
    return piece


def chained(pieces: list[Floats] | Floats) -> Centreline:
    """Without the pieces of no length, and with headings that do not jump by a whole turn."""
    rows = np.array([piece for piece in pieces if piece[LENGTH] > 1e-6]).reshape(-1, 6)
    for row in range(1, len(rows)):
        arriving = end_of(rows[row - 1])[HEADING]
        rows[row, HEADING] = arriving + wrapped(rows[row, HEADING] - arriving)
    return Centreline(rows)


def scaled(line: Centreline, factor: float, swap_axes: bool = False) -> Centreline:
    pieces = line.pieces * np.array([factor, factor, 1, 1 / factor, factor**-2, factor])
    if swap_axes:
        pieces[:, :2] = pieces[:, 1::-1].copy()
        pieces[:, HEADING] = math.pi / 2 - pieces[:, HEADING]
        pieces[:, [CURVATURE, RATE]] *= -1
    return Centreline(pieces)


def part_of(line: Centreline, first: float, last: float) -> Centreline:
    """The line between two distances along it."""
    kept, begin = [], 0.0
    for piece in line.pieces:
        low, high = max(first - begin, 0.0), min(last - begin, piece[LENGTH])
        if high > low:
            kept.append(np.array([*advance(piece, low), piece[RATE], high - low]))
        begin += piece[LENGTH]
    return chained(kept)


def backwards(line: Centreline) -> Centreline:
    ends = [(end_of(piece), piece) for piece in line.pieces[::-1]]
    return chained([np.array([*e[:2], e[HEADING] + math.pi, -e[CURVATURE], *p[RATE:]]) for e, p in ends])
