"""The paper's own ground: elevations at offsets from the baseline, station by station."""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise, product
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline, beside
from warehouse.files import limits

_STEP = 1.0  # m along the line between the rows of triangles, so that they follow its curves
_MOST_ROWS = 10  # between two sections on a straight
_LONGEST_SPAN = 100.0  # m, or five times the usual spacing: a longer one is a gap in the survey


@dataclass(frozen=True, eq=False)
class Section:
    """`distance` is along the line, and offsets are positive to the right, both in metres."""

    distance: float
    offsets: Floats
    elevations: Floats

    def in_order(self) -> "Section":
        step = -1 if self.offsets[0] > self.offsets[-1] else 1
        order = np.argsort(self.offsets[::step], kind="stable")
        # A wall has two heights at one offset. A millimetre between them keeps both.
        offsets = self.offsets[::step][order]
        offsets = offsets + 1e-3 * (np.diff(offsets, prepend=-np.inf) == 0)
        return Section(self.distance, offsets, self.elevations[::step][order])


def surface_through(
    path: Path, line: Centreline, sections: list[Section], longest_span: float | None = None
) -> tuple[Floats, Ints, Floats]:
    """Vertices, faces, and the two points of the line between which there is ground.

    The ground is linear along a section, and between two over the offsets that both have.
    """
    on_line = [section.in_order() for section in sections if -1 <= section.distance <= line.length + 1]
    on_line.sort(key=lambda section: section.distance)
    stations = [list(parts) for _, parts in groupby(on_line, key=lambda section: section.distance)]
    distances = [parts[0].distance for parts in stations]
    vertices, faces, count = [], [], 0
    if len(stations) > 1:
        longest_span = longest_span or max(_LONGEST_SPAN, 5 * float(np.median(np.diff(distances))))
    for near, far in (pair for both in pairwise(stations) for pair in product(*both)):
        if far.distance - near.distance <= (longest_span or 0) and (strip := _strip(line, near, far)):
            vertices.append(strip[0])
            faces.append(strip[1] + count)
            count += len(strip[0])
            limits.check_count(path, count, limits.POINTS_HELD, "points between its sections")
    if not sum(map(len, faces)):
        raise InputError(
            f"{path}: has cross-sections at {len(stations)} stations, and no ground between them. "
            "It needs two or more stations, each with two or more offsets."
        )
    return np.concatenate(vertices), np.concatenate(faces), line.at([distances[0], distances[-1]])[:, :2]


def _strip(line: Centreline, near: Section, far: Section) -> tuple[Floats, Ints] | None:
    left, right = max(near.offsets[0], far.offsets[0]), min(near.offsets[-1], far.offsets[-1])
    if left >= right:
        return None
    offsets = np.unique(np.concatenate([near.offsets, far.offsets]).clip(left, right))
    span = far.distance - near.distance
    turned = np.abs(np.diff(line.at(np.linspace(near.distance, far.distance, 9))[:, 2])).sum()
    rows = min(math.ceil(span / _STEP), _MOST_ROWS + math.ceil(turned / 0.02))
    share = np.linspace(0, 1, rows + 1)[:, None]
    x, y = beside(line.at(near.distance + span * share[:, 0]), -offsets)
    first, last = (np.interp(offsets, section.offsets, section.elevations) for section in (near, far))
    vertices = np.stack([x, y, first + share * (last - first)], axis=-1).reshape(-1, 3)
    corner = np.arange(x.size).reshape(x.shape)[:-1, :-1].ravel()
    ahead = corner + len(offsets)
    faces = np.concatenate([np.c_[corner, corner + 1, ahead], np.c_[corner + 1, ahead + 1, ahead]])
    # Past the centre of a curve the section lines cross, and the faces between them turn over.
    one, other = (vertices[faces[:, k], :2] - vertices[faces[:, 0], :2] for k in (1, 2))
    return vertices, faces[one[:, 0] * other[:, 1] > one[:, 1] * other[:, 0]]
