"""The road's surface as triangles between its cross-sections, from one limit of the works to the other."""

import math
from collections import defaultdict

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.geometry.centreline import HEADING
from hao_core.geometry.locating import room_beside
from hao_core.sections.structures import BRIDGE, GROUND, TUNNEL
from hao_core.terrain.tin import Tin
from warehouse.delivery.road import Road
from warehouse.delivery.stations import SAME_SPOT

FINISHED, SUBGRADE = "finished", "subgrade"
_ON_STRUCTURES = {BRIDGE: "bridges", TUNNEL: "tunnels"}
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
    x = poses[:, 0] + offsets * np.sin(poses[:, HEADING])
    y = poses[:, 1] - offsets * np.cos(poses[:, HEADING])
    faces = _faces(offsets, counts)
    (ax, bx), (ay, by) = ((axis[faces[:, 1:]] - axis[faces[:, :1]]).T for axis in (x, y))
    areas = (ax * by - ay * bx) / 2
    faces[areas < 0] = faces[areas < 0, ::-1]
    return Tin(np.column_stack([x, y, heights]), faces[np.abs(areas) > 1e-6])


def earthwork_surfaces(road: Road) -> tuple[str, ...]:
    return (FINISHED, SUBGRADE) if road.problem.settings.road.pavement else (FINISHED,)


def _joined(tins: list[Tin]) -> Tin:
    firsts = np.cumsum([0, *(len(tin.vertices) for tin in tins[:-1])])
    faces = [tin.faces + first for tin, first in zip(tins, firsts, strict=True)]
    return (
        tins[0]
        if len(tins) == 1
        else Tin(np.concatenate([tin.vertices for tin in tins]), np.concatenate(faces))
    )


def surfaces(road: Road) -> dict[str, Tin]:
    """The finished surface, and the subgrade if the study has pavement layers. Faces run anticlockwise.

    Where two parts of the road share a slope, each has the half that is nearer to it. The road on bridges
    and in tunnels has its own surfaces, so that no volume is measured to it.
    """
    spacing = next((step for step in _SPACINGS if road.length <= _SECTIONS * step), _SPACINGS[-1])
    every = np.linspace(0, road.length, math.ceil(road.length / spacing) + 1)
    on_ground = every[road.kinds(every) == GROUND]
    poses = road.centreline.at(on_ground)
    found: dict[str, list[Tin]] = defaultdict(list)
    for kind, first, last in sorted(road.parts, key=lambda part: part[0] != GROUND):
        distances = np.linspace(first, last, math.ceil((last - first) / spacing) + 1)
        distances[[0, -1]] += SAME_SPOT / 100 * np.array([first > 0, -int(last < road.length)])
        names, parts = earthwork_surfaces(road) if kind == GROUND else (FINISHED,), []
        for sections in road.sections_in_parts(distances):
            room, wanted = None, sections.extents / _SHORT_OF + 1e-6
            if kind == GROUND and len(on_ground) > 1:
                room = room_beside(sections.poses, sections.distances, poses, on_ground, wanted, road.length)
                room = np.maximum(_SHORT_OF * room, 0.01)
            parts.append(
                [sections.outlines(getattr(sections, name), room).simplified(_TOLERANCE) for name in names]
            )
        for index, name in enumerate(names):
            outlines = map(np.concatenate, zip(*(part[index] for part in parts), strict=True))
            found[_ON_STRUCTURES.get(kind, name)].append(_mesh(road.centreline.at(distances), *outlines))
    return {name: _joined(tins) for name, tins in found.items()}
