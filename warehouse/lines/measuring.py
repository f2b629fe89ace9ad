"""Rough distances and directions along a line whose coordinates may be degrees."""

import math

import numpy as np

from hao_core.arrays import Floats
from warehouse.crs.reference import Reference, could_be_degrees

_METRES_IN_A_DEGREE = 111_200.0
_LONGEST_STEP_IN_DEGREES = 0.002  # as metres or feet, steps this short would be no road


def steps_of(points: Floats) -> Floats:
    """The length of each leg between (n, 2) points."""
    steps: Floats = np.hypot(*np.diff(points, axis=0).T)
    return steps


def angle_between(first: Floats, second: Floats) -> Floats:
    """Degrees from 0 to 180, between two vectors or two arrays of them."""
    cross = first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
    angle: Floats = np.degrees(np.arctan2(np.abs(cross), (first * second).sum(axis=-1)))
    return angle


def metres_per_unit(points: Floats, reference: Reference) -> Floats:
    """Along x and along y, near the middle of the points. A file that names no unit is taken as metres."""
    placed = points[points.any(axis=1)]
    if len(placed) > 1:
        middle = np.median(placed, axis=0)
        is_unstated = reference.crs is None and reference.unit is None
        looks_so = is_unstated and np.median(steps_of(placed)) < _LONGEST_STEP_IN_DEGREES
        if (reference.in_degrees or looks_so) and could_be_degrees(middle[None]):
            shrink = max(abs(math.cos(math.radians(middle[1]))), 0.2)
            return np.array([_METRES_IN_A_DEGREE * shrink, _METRES_IN_A_DEGREE])
    return np.full(2, reference.unit or 1.0)


def spot(point: Floats) -> str:
    """A point as the file writes it, for a note."""
    digits = 6 if np.abs(point[:2]).max() <= 360 else 2
    return "({:.{digits}f}, {:.{digits}f})".format(*point[:2], digits=digits)
