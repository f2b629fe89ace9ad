"""Cuts a triangulated surface to the corridor's reach."""

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.corridor.region import Region
from hao_core.terrain.tin import Tin
from warehouse.crs.converting import convert
from warehouse.crs.reference import Reference
from warehouse.surveys.survey import Faces, Survey, is_ground

_BATCH = 200_000  # polygons made at a time


def in_metres(points: Floats, own: Reference, work: Reference) -> Floats:
    """(n, 3) points of a file. One with no real height gets NaN."""
    unit = own.height_unit or 1.0
    heights = np.where(is_ground(points[:, 2], unit), points[:, 2] * unit, np.nan)
    return np.column_stack([convert(points[:, :2], own, work), heights])


def tin_within(vertices: Floats, faces: Ints, reach: Region) -> Tin | None:
    """The faces that touch `reach`, and their vertices alone."""
    shapely.prepare(reach)
    faces = faces[np.isfinite(vertices.sum(axis=1))[faces].all(axis=1)]
    near = shapely.intersects_xy(reach, vertices[:, 0], vertices[:, 1])[faces].any(axis=1)
    others = np.flatnonzero(~near)
    low, high = np.reshape(reach.bounds, (2, 2))
    for first in range(0, len(others), _BATCH):
        batch = others[first : first + _BATCH]
        corners = vertices[faces[batch], :2]
        maybe = ((corners.max(axis=1) >= low) & (corners.min(axis=1) <= high)).all(axis=1)
        if maybe.any():
            near[batch[maybe]] = shapely.intersects(reach, shapely.polygons(corners[maybe]))
    used, renumbered = np.unique(faces[near], return_inverse=True)
    return Tin(vertices[used], renumbered) if len(used) else None


def in_fixed_order(tin: Tin) -> Tin:
    """Sorts points and faces, since a program numbers them anew at each export of the same ground."""
    order = np.lexsort(tin.vertices.T[::-1])
    faces = np.sort(np.argsort(order)[tin.faces], axis=1)
    return Tin(tin.vertices[order], faces[np.lexsort(faces.T[::-1])])


def clip_faces(survey: Survey, work: Reference, reach: Region) -> Tin | None:
    assert isinstance(survey.content, Faces)
    tin = tin_within(in_metres(survey.content.vertices, survey.reference, work), survey.content.faces, reach)
    return tin and in_fixed_order(tin)
