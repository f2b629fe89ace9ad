"""Surveys from what a drawing or a map holds: spot heights, contours, breaklines and faces."""

from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from hao_core.arrays import Floats, Ints
from hao_core.geometry.pieces import arc_between, chained
from warehouse.crs.reference import Reference
from warehouse.files import limits
from warehouse.study_file.sources import Zeros
from warehouse.surveys.survey import Cloud, Survey, cloud_survey, faces_survey, is_ground
from warehouse.surveys.zeros import doubt_note, false_zeros, true_zero_lines, zeros_note

_STEP = 2.0  # m between points along a line, so that triangles seldom cut across it
_DEGREE = 111_000.0  # m


@dataclass(frozen=True)
class SurveyOptions:
    """The study's settings for a survey: its key, what its zeros mean, and its unit."""

    key: str
    zeros: Zeros = "auto"
    unit: float | None = None


def _points_along(path: Path, line: Floats, step: float) -> Floats:
    """A line is (n, 3), or (n, 4) with the bulge of each arc."""
    if len(line) < 2:
        return line[:, :3]
    chain, lengths = None, np.hypot(*np.diff(line[:, :2], axis=0).T)
    if line[:, 3:].any():
        pieces = np.array([arc_between(a[:2], b[:2], 4 * np.arctan(a[3])) for a, b in pairwise(line)])
        chain, lengths = chained(pieces), pieces[:, 5]
    at = np.append(0, np.cumsum(lengths))
    limits.check_count(path, at[-1] / step, limits.LINE_VERTICES, "points on one line")
    parts = np.ceil(lengths / step).astype(int)
    between = [np.linspace(at[k], at[k + 1], parts[k] + 1)[1:-1] for k in np.flatnonzero(parts > 1)]
    if not between:
        return line[:, :3]
    stations = np.concatenate(between)
    added = np.column_stack([np.interp(stations, at, axis) for axis in line[:, :3].T])
    if chain is not None:
        added[:, :2] = chain.at(stations)[:, :2]
    return np.vstack([line[:, :3], added])


def linework_survey(
    path: Path,
    name: str | None,
    reference: Reference,
    spots: Floats,
    lines: list[Floats],
    options: SurveyOptions,
) -> Survey:
    step = _STEP / (_DEGREE if reference.in_degrees else options.unit or reference.unit or 1.0)
    flat = [line for line in lines if len(line) > 1 and not line[:, 2].any()]
    lines = [line for line in lines if line[:, 2].any()]
    parts = [spots, *(line[:, :3] for line in lines)]
    vertices = np.concatenate(parts)
    false, doubtful = false_zeros(vertices, options.zeros)
    notes = zeros_note(path, options.key, int(false.sum()), "points")
    notes += doubt_note(path, options.key, int(doubtful.sum()), "points")
    # A no-data height must not be spread along its line. Spot heights lose theirs later.
    blank = ~is_ground(vertices[:, 2], min(reference.height_unit or reference.unit or 1.0, 0.3))
    blank[: len(spots)] = False
    if blank.any():
        notes += (f"{path.name}: {blank.sum():,} points of lines have a no-data height, and are left out.",)
    kept, *of_lines = np.split(~(false | blank), np.cumsum([len(part) for part in parts[:-1]], dtype=int))
    lines = [line[good] for line, good in zip(lines, of_lines, strict=True) if good.any()]
    length = sum(np.hypot(*np.diff(line[:, :2], axis=0).T).sum() for line in lines + flat)
    limits.check_count(path, length / step, limits.POINTS_HELD, "points along its lines")
    points = np.vstack([spots[kept], *(_points_along(path, line, step) for line in lines)])
    known = points[np.abs(points[:, 2]) > 0]
    verdicts = true_zero_lines(flat, [line for line in lines if len(line) > 1], known, options.zeros)
    shore = [_points_along(path, line, step) for line, true in zip(flat, verdicts, strict=True) if true]
    notes += zeros_note(path, options.key, len(flat) - len(shore), "lines")
    survey = cloud_survey(path, name, reference, np.vstack([points, *shore]), notes)
    assert isinstance(survey.content, Cloud)
    return replace(survey, content=replace(survey.content, follows_lines=bool(lines)))


def mesh_survey(
    path: Path, name: str | None, reference: Reference, vertices: Floats, faces: Ints, options: SurveyOptions
) -> Survey:
    """A corner that was never levelled gets its height from those joined to it, so as to leave no hole."""
    false, doubtful = false_zeros(vertices, options.zeros)
    notes = doubt_note(path, options.key, int(doubtful.sum()), "corners of faces")
    if false.any():
        joined = np.unique(faces[false[faces].any(axis=1)])
        ring, origin = vertices[joined[~false[joined]]], vertices[0, :2]
        ring = ring[is_ground(ring[:, 2], 0.3)]
        vertices = vertices.copy()
        try:
            between = LinearNDInterpolator(ring[:, :2] - origin, ring[:, 2])
            vertices[false, 2] = between(vertices[false, :2] - origin)
        except (QhullError, ValueError):  # too few to lie between
            vertices[false, 2] = np.nan
        # Only a lone corner is mended. Among others like it, nothing was surveyed.
        vertices[np.intersect1d(faces[false[faces].sum(axis=1) == 3], np.flatnonzero(false)), 2] = np.nan
        fate = "given that of the ground around them, or else left out"
        notes += zeros_note(path, options.key, int(false.sum()), "corners of faces", fate)
    return replace(faces_survey(path, name, reference, vertices, faces), notes=notes)


def triangles_survey(path: Path, reference: Reference, triangles: Floats, options: SurveyOptions) -> Survey:
    """From (n, 3, 3) corners. Faces at 0 that lie under others are a plan of something, and not ground."""
    flat = np.flatnonzero(~triangles[..., 2].any(axis=1))
    under = np.empty(0, int)
    if len(flat):
        raised = shapely.STRtree(shapely.polygons(np.delete(triangles, flat, axis=0)[..., :2]))
        under = flat[
            np.unique(raised.query(shapely.points(triangles[flat, :, :2].mean(axis=1)), "intersects")[0])
        ]
    vertices, faces = np.unique(
        np.delete(triangles, under, axis=0).reshape(-1, 3), axis=0, return_inverse=True
    )
    survey = mesh_survey(path, None, reference, vertices, faces.reshape(-1, 3), options)
    notes = (f"{path.name}: {len(under):,} faces at a height of 0 lie under others, and are left out.",)
    return replace(survey, notes=survey.notes + notes * bool(len(under)))
