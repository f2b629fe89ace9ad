"""The road's surface as triangles between its cross-sections, from one limit of the works to the other."""

import math

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.centreline import HEADING
from hao_core.geometry.locating import room_beside
from hao_core.terrain.tin import Tin
from warehouse.delivery.road import Road

FINISHED, SUBGRADE = "finished", "subgrade"
_TOLERANCE = 0.003  # m, across a section
_SPACINGS = (1.0, 2.0, 5.0)  # m between sections: the least that gives no more than so many
_SECTIONS = 3000
_SHORT_OF = 0.99  # of the room inside a curve, so that no two sections meet
_LEAN = 0.005  # m by which the wall of a boxed pavement leans, since a TIN has no upright faces


def _faces(offsets: Floats, counts: Ints) -> Ints:
    """Joins each section to the next, taking the points of both from left to right."""
    firsts, section = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    points = np.setdiff1d(np.arange(len(offsets)), firsts)
    # Each point but a section's first ends one triangle in the strip behind it, and one in that ahead.
    point, is_ahead = np.tile(points, 2), np.repeat([False, True], len(points))
    strip = section[point] - is_ahead
    order = np.lexsort((is_ahead, offsets[point], strip))
    order = order[(strip[order] >= 0) & (strip[order] < len(counts) - 1)]
    point, is_ahead, strip = point[order], is_ahead[order], strip[order]
    behind, ahead = (
        np.maximum.accumulate(np.where(own, point, firsts[strip + side]))
        for side, own in enumerate((~is_ahead, is_ahead))
    )
    return np.column_stack([point - 1, point, np.where(is_ahead, behind, ahead)])


def _mesh(poses: Floats, points: Floats, counts: Ints) -> Tin:
    offsets, heights = points.T.copy()
    upright = np.flatnonzero(np.diff(offsets) == 0)
    offsets[upright + (offsets[upright] > 0)] += np.sign(offsets[upright]) * _LEAN
    poses = poses.repeat(counts, axis=0)
    x, y = (
        poses[:, 0] + offsets * np.sin(poses[:, HEADING]),
        poses[:, 1] - offsets * np.cos(poses[:, HEADING]),
    )
    faces = _faces(offsets, counts)
    (ax, bx), (ay, by) = ((axis[faces[:, 1:]] - axis[faces[:, :1]]).T for axis in (x, y))
    areas = (ax * by - ay * bx) / 2
    faces[areas < 0] = faces[areas < 0, ::-1]
    return Tin(np.column_stack([x, y, heights]), faces[np.abs(areas) > 1e-6])


def surfaces(road: Road) -> dict[str, Tin]:
    """The finished surface, and the subgrade if the study has pavement layers. Faces run anticlockwise.

    Where two parts of the road share a slope, each has the half that is nearer to it.
    """
    spacing = next((step for step in _SPACINGS if road.length <= _SECTIONS * step), _SPACINGS[-1])
    distances = np.linspace(0, road.length, math.ceil(road.length / spacing) + 1)
    names = (FINISHED, SUBGRADE) if road.problem.settings.road.pavement else (FINISHED,)
    poses, parts = road.centreline.at(distances), []
    for sections in road.sections_in_parts(distances):
        wanted = sections.extents / _SHORT_OF + 1e-6
        room = _SHORT_OF * room_beside(
            sections.poses, sections.distances, poses, distances, wanted, road.length
        )
        room = np.maximum(room, 0.01)
        parts.append(
            [sections.outlines(getattr(sections, name), room).simplified(_TOLERANCE) for name in names]
        )
    return {
        name: _mesh(poses, *map(np.concatenate, zip(*(part[index] for part in parts), strict=True)))
        for index, name in enumerate(names)
    }
