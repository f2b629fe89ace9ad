"""From scattered points to a surface, with holes left where nothing was surveyed."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.terrain.grid import Grid
from hao_core.terrain.tin import Tin
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference
from warehouse.files import limits
from warehouse.ingest.terrain.lattice import as_grid
from warehouse.ingest.terrain.triangles import in_fixed_order, in_metres, tin_within
from warehouse.surveys.survey import Cloud, Survey

MOST_TRIANGULATED = 1_500_000  # Qhull takes about 0.7 GB for a million points
MARGIN = 200.0  # m beyond the reach from which the points of a sparse survey may be needed
_DENSE = 5.0  # m between points; closer ones need no margin
_LEAST_GAP = 15.0  # m: lidar under trees has gaps of nearly this
_CONFLICT = 0.05  # m


def _gather(surveys: Sequence[Survey], work: Reference, reach: Region, journal: Journal) -> Floats:
    """The points within reach and, if they are sparse, the next ones beyond it."""
    wider = reach.buffer(MARGIN)
    shapely.prepare([reach, wider])
    inside, around, count = [np.empty((0, 3))], [np.empty((0, 3))], 0
    for survey in surveys:
        assert isinstance(survey.content, Cloud)
        blanks = 0
        for chunk in survey.content.chunks():
            points = in_metres(chunk, survey.reference, work)
            points = points[shapely.intersects_xy(wider, points[:, 0], points[:, 1])]
            near, known = shapely.intersects_xy(reach, points[:, 0], points[:, 1]), ~np.isnan(points[:, 2])
            inside.append(points[near & known])
            blanks, count = blanks + int((near & ~known).sum()), count + len(inside[-1])
            around = [*around, points[~near & known]] if count * _DENSE**2 < reach.area else []
            limits.check_count(
                survey.path, count + sum(map(len, around)), limits.POINTS_HELD, "points near the road"
            )
        if blanks:
            journal.note(f"{survey.path.name}: {blanks:,} points with a no-data height are left out.")
    if around:
        outer, count = np.concatenate(around), len(np.unique(np.concatenate(inside)[:, :2], axis=0))
        # Points along lines are close together however far off the next line is.
        of_lines = any(isinstance(s.content, Cloud) and s.content.follows_lines for s in surveys)
        margin = wider if of_lines else reach.buffer(min(3 * math.sqrt(reach.area / max(count, 1)), MARGIN))
        inside.append(outer[shapely.intersects_xy(margin, outer[:, 0], outer[:, 1])])
    return np.concatenate(inside)


def _distinct(points: Floats, name: str, journal: Journal) -> Floats:
    """In order of x and y. Of two heights at one spot the lower is kept, as the likelier to be ground."""
    points = points[np.lexsort(points.T[::-1])]
    repeat = np.append(False, (points[1:, :2] == points[:-1, :2]).all(axis=1))
    clashes = np.flatnonzero(repeat[1:] & (np.diff(points[:, 2]) > _CONFLICT))
    if len(clashes):
        x, y, z = points[clashes[0]]
        journal.note(
            f"{name}: {len(clashes):,} points repeat another at a different height, and the lower is used. "
            f"The first is at ({x:.2f}, {y:.2f}) m, with {z:.2f} and {points[clashes[0] + 1, 2]:.2f} m."
        )
    distinct: Floats = points[~repeat]
    return distinct


def _thinned(points: Floats) -> tuple[Floats, float]:
    """The point nearest the middle of each cell, for the least cell that leaves few enough; and that cell."""
    cell = 0.25
    while True:
        places = np.floor(points[:, :2] / cell).astype(np.int64)
        places -= places.min(axis=0)
        keys = places[:, 0] * (places[:, 1].max() + 1) + places[:, 1]
        count = np.count_nonzero(np.diff(np.sort(keys))) + 1
        if count <= MOST_TRIANGULATED:
            break
        cell *= 2 ** (math.ceil(2 * math.log2(count / MOST_TRIANGULATED)) / 4)
    order = np.lexsort([((points[:, :2] / cell % 1 - 0.5) ** 2).sum(axis=1), keys])
    return points[np.sort(order[np.diff(keys[order], prepend=-1) != 0])], cell


def clip_clouds(
    surveys: Sequence[Survey],
    work: Reference,
    reach: Region,
    max_edge: float | None,
    key: str,
    journal: Journal,
) -> Grid | Tin | None:
    """Tiles are triangulated together, so that there is no gap between them."""
    name, points = surveys[0].path.name, _gather(surveys, work, reach, journal)
    if len(points) < 3:
        return None
    journal.working(f"Triangulating {name}", 0.0)
    points = _distinct(points, name, journal)
    surface: Grid | Tin | None = None if max_edge else as_grid(points)
    if surface is None:
        if len(points) > MOST_TRIANGULATED:
            count, (points, cell) = len(points), _thinned(points)
            journal.note(
                f"{name}: its {count:,} points near the road are thinned to one in each {cell:.2f} m square."
            )
        journal.working(f"Triangulating {name}", 0.3)
        surface = _triangulated(points, reach, max_edge, surveys[0], key, journal)
    journal.working(f"Triangulating {name}", 1.0)
    return surface


def _triangulated(
    points: Floats, reach: Region, max_edge: float | None, survey: Survey, key: str, journal: Journal
) -> Tin | None:
    try:
        # From a nearby origin: Qhull squares the coordinates, and would lose the centimetres.
        faces = Delaunay(points[:, :2] - points[0, :2]).simplices
    except QhullError as error:
        raise InputError(
            f"{survey.path}: its points near the road lie in one line, so they make no surface. "
            "Survey to both sides of the road."
        ) from error
    x, y = points[faces, 0], points[faces, 1]
    longest = np.hypot(x - np.roll(x, 1, axis=1), y - np.roll(y, 1, axis=1)).max(axis=1)
    within = shapely.intersects_xy(reach, x.mean(axis=1), y.mean(axis=1))
    if max_edge is None:
        max_edge = max(
            _LEAST_GAP, math.ceil(4 * np.quantile(longest[within] if within.any() else longest, 0.9))
        )
    if (within & (longest > max_edge)).any():
        journal.note(
            f"{survey.path.name}: there is no ground where its points are over {max_edge:g} m apart. "
            f"{key}.max_edge changes that."
        )
    tin = tin_within(points, faces[longest <= max_edge], reach)
    return tin and in_fixed_order(tin)
