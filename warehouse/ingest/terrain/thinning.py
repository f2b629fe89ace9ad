"""A coarse copy of a large terrain, for which only some of its cells are read."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from rasterio.windows import Window

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.terrain.grid import Grid
from warehouse.common.journal import Journal
from warehouse.crs.converting import convert
from warehouse.crs.reference import Reference
from warehouse.ingest.terrain.layering import Placed, ground_within
from warehouse.surveys.raster_file import opened_raster
from warehouse.surveys.survey import Raster, Survey, is_ground


def _in_cells(points: Floats, survey: Survey, work: Reference) -> Floats:
    """(n, 2) columns and rows, with 0 at the centre of the first cell."""
    assert isinstance(survey.content, Raster)
    to_cells = np.linalg.inv(survey.content.centres)
    cells: Floats = convert(points, work, survey.reference) @ to_cells[:2, :2].T + to_cells[:2, 2]
    return cells


def _part(survey: Survey, work: Reference, region: Region) -> Region:
    """What the raster has of the region, in its cells."""
    assert isinstance(survey.content, Raster)
    outline = shapely.transform(
        region.simplify(10).segmentize(500), lambda xy: _in_cells(xy, survey, work) + 0.5
    )
    if not np.isfinite(outline.bounds).all():
        return shapely.Polygon()
    return shapely.make_valid(outline).intersection(
        shapely.box(0, 0, survey.content.width, survey.content.height)
    )


def cells_within(placed: Sequence[Placed], work: Reference, region: Region) -> float:
    return sum(
        _part(one.survey, work, region).area for one in placed if isinstance(one.survey.content, Raster)
    )


def _sampled(one: Placed, work: Reference, region: Region, points: Floats, spacing: float) -> Floats:
    survey = one.survey
    if (part := _part(survey, work, region)).is_empty:
        return np.full(len(points), np.nan)
    first, last = np.floor(part.bounds[:2]), np.ceil(part.bounds[2:])
    step = math.dist(*_in_cells(points[0] + np.array([[0, 0], [spacing, 0]]), survey, work))
    counts = np.ceil((last - first) / max(step, 1.0)).astype(int)
    with opened_raster(survey.path) as source:
        z = source.read(1, window=Window(*first, *last - first), out_shape=tuple(counts[::-1]), masked=True)
        z = z.astype(float).filled(np.nan) * source.scales[0] + source.offsets[0]
    unit = survey.reference.height_unit or 1.0
    z = np.where(is_ground(z, unit) & ((z != 0) | (one.zeros != "no-data")), z * unit, np.nan)
    # The border is repeated, so that tiles meet with no seam.
    grid = Grid.from_array(np.pad(z, 1, "edge"), origin=(-0.5, -0.5), spacing=1)
    cells = (_in_cells(points, survey, work) + 0.5 - first) * counts / (last - first)
    return np.where(((cells >= 0) & (cells <= counts)).all(axis=1), grid.elevation(*cells.T.copy()), np.nan)


def thinned_within(
    placed: Sequence[Placed], work: Reference, region: Region, cells: float, journal: Journal
) -> Grid:
    """With about so many `cells`. A later survey overrides the earlier ones."""
    west, south, east, north = region.bounds
    spacing = math.sqrt((east - west) * (north - south) / cells)
    x, y = np.meshgrid(np.arange(west, east + spacing, spacing), np.arange(south, north + spacing, spacing))
    ground = np.full(x.shape, np.nan)
    for done, one in enumerate(placed):
        journal.working("Reading the terrain coarsely", done / len(placed))
        box = shapely.box(*one.survey.corners.ravel())
        corners = convert(
            shapely.get_coordinates(box.segmentize(box.length / 40)), one.survey.reference, work
        )
        near = np.ones(x.shape, bool)
        if np.isfinite(corners).all():
            (left, bottom), (right, top) = corners.min(axis=0) - spacing, corners.max(axis=0) + spacing
            near = ((left <= x[0]) & (x[0] <= right)) & ((bottom <= y[:, :1]) & (y[:, :1] <= top))
        if not near.any():
            continue
        if isinstance(one.survey.content, Raster):
            levels = _sampled(one, work, region, np.column_stack([x[near], y[near]]), spacing)
        elif other := ground_within([one], work, region, Journal()):
            levels = other.elevation(x[near], y[near])
        else:
            continue
        ground[near] = np.where(np.isnan(levels), ground[near], levels)
    return Grid.from_array(ground, origin=(west, south), spacing=spacing)
