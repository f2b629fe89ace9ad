"""Rasters, read tile by tile so that only the corridor is held."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from rasterio.windows import Window

from hao_core.arrays import Floats, Ints
from hao_core.corridor.region import Region
from hao_core.terrain.grid import TILE, Grid
from warehouse.common.journal import Journal
from warehouse.crs.converting import convert, on_one_grid, rescale
from warehouse.crs.reference import Reference
from warehouse.files import limits
from warehouse.ingest.terrain.collars import ZeroCells, ZeroRule
from warehouse.surveys.raster_file import opened_raster
from warehouse.surveys.survey import Raster, Survey, is_ground

_ON_THE_LATTICE = 1e-3  # of a cell


def _cells(survey: Survey) -> Raster:
    assert isinstance(survey.content, Raster)
    return survey.content


def shift_between(first: Survey, second: Survey) -> Ints | None:
    """The column and row of the second raster's first cell in the first, if the two share one lattice."""
    if first.reference != second.reference:
        return None
    width, height = _cells(second).width, _cells(second).height
    own = np.array([[0, width, 0], [0, 0, height], [1, 1, 1]])
    shifts = (np.linalg.solve(_cells(first).centres, _cells(second).centres @ own) - own)[:2]
    whole: Ints = np.rint(shifts[:, 0]).astype(int)
    return whole if np.abs(shifts - whole[:, None]).max() < _ON_THE_LATTICE else None


def _tiles_in(region: Region, low: Floats, high: Floats, survey: Survey) -> tuple[Ints, Ints]:
    """The tiling's first column and row of cells, and the positions of its tiles that touch the region."""
    limits.check_count(survey.path, region.area, limits.CELLS_HELD, "cells within reach of the corridor")
    shapely.prepare(region)
    first = np.maximum(np.floor(region.bounds[:2]), low).astype(int)
    last = np.minimum(region.bounds[2:], high)
    columns, found = np.arange(first[0], last[0], TILE), [np.empty((0, 2), int)]
    for index, row in enumerate(np.arange(first[1], last[1], TILE)):
        hits = np.flatnonzero(
            shapely.intersects(region, shapely.box(columns, row, columns + TILE, row + TILE))
        )
        found.append(np.column_stack([np.full(len(hits), index), hits]))
    return first, np.concatenate(found)


def _mosaic(surveys: Sequence[Survey], reach: Region, rule: ZeroRule, journal: Journal) -> Grid | None:
    """In the rasters' own x and y, as `reach` is. Cells that do not bear on it are NaN."""
    centres = _cells(surveys[0]).centres
    to_cells = np.linalg.inv(centres)
    region = shapely.transform(reach, lambda xy: xy @ to_cells[:2, :2].T + to_cells[:2, 2]).buffer(1.5)
    shifts = np.array([shift_between(surveys[0], survey) for survey in surveys])
    sizes = np.array([(_cells(survey).width, _cells(survey).height) for survey in surveys])
    low, high = shifts.min(axis=0), (shifts + sizes).max(axis=0)
    region = region.intersection(shapely.box(*low - 1, *high + 1))
    if region.is_empty:
        return None
    first, positions = _tiles_in(region, low, high, surveys[0])
    origins = first + TILE * positions[:, ::-1]
    tiles = np.full((len(positions), TILE + 1, TILE + 1), np.nan)
    in_doubt = []
    for survey, shift, size in zip(surveys, shifts, sizes, strict=True):
        begins, ends = np.maximum(origins - shift, 0), np.minimum(origins - shift + TILE + 1, size)
        unit, wanted = survey.reference.height_unit or 1.0, np.flatnonzero((ends > begins).all(axis=1))
        zeros = ZeroCells(survey.path, unit, rule)
        with opened_raster(survey.path) as source:
            for done, index in enumerate(wanted, 1):
                window = Window(*begins[index], *ends[index] - begins[index])
                z = source.read(1, window=window, masked=True).astype(float).filled(np.nan)
                z = z * source.scales[0] + source.offsets[0]
                column, row = begins[index] + shift - origins[index]
                part = tiles[index, row : row + z.shape[0], column : column + z.shape[1]]
                z = np.where(is_ground(z, unit), z * unit, np.nan)
                np.copyto(part, z, where=~np.isnan(z) & (z != 0))
                zeros.add(z, part)
                if done % 64 == 0 or done == len(wanted):
                    journal.reading(survey.path, done / len(wanted))
            if not zeros.settle(source, journal):
                in_doubt.append(zeros)
    for zeros in in_doubt:
        zeros.fill_gaps(journal)
    down, across = np.indices(tiles.shape[1:])
    for tile, (column, row) in zip(tiles, origins, strict=True):
        tile[~shapely.contains_xy(region, column + across, row + down)] = np.nan
    affine = np.column_stack([centres[:2, :2], centres[:2] @ [*first, 1]])
    return None if np.isnan(tiles).all() else Grid(tiles, positions, affine)


def clip_rasters(
    surveys: Sequence[Survey], work: Reference, reach: Region, rule: ZeroRule, journal: Journal
) -> Grid | None:
    """Rasters on one lattice become one grid with no seam, in which a later one overrides."""
    own, outline = surveys[0].reference, shapely.get_coordinates(reach.envelope)
    if on_one_grid(own, work, outline):
        grid = _mosaic(surveys, shapely.transform(reach, lambda xy: rescale(xy, work, own)), rule, journal)
        return grid and Grid(grid.tiles, grid.positions, rescale(grid.affine.T, own, work).T)
    grid = _mosaic(
        surveys, shapely.transform(reach.segmentize(50), lambda xy: convert(xy, work, own)), rule, journal
    )
    return grid and _projected(grid, surveys[0], work, reach)


def _projected(grid: Grid, survey: Survey, work: Reference, reach: Region) -> Grid:
    """Sampled at under half the size of a cell, so that the new grid adds little smoothing of its own."""
    spot = convert(shapely.get_coordinates(reach)[:1], work, survey.reference)
    steps = convert(spot + np.vstack([[0, 0], grid.affine[:, :2].T]), survey.reference, work)
    spacing = max(2.0 ** math.floor(math.log2(np.hypot(*(steps[1:] - steps[0]).T).min() / 2)), 0.25)
    region = shapely.transform(reach, lambda xy: xy / spacing).buffer(1.5)
    first, positions = _tiles_in(region, np.full(2, -np.inf), np.full(2, np.inf), survey)
    tiles = np.empty((len(positions), TILE + 1, TILE + 1))
    nodes = np.indices(tiles.shape[1:])[::-1].reshape(2, -1).T
    for tile, position in zip(tiles, positions, strict=True):
        points = convert((first + TILE * position[::-1] + nodes) * spacing, work, survey.reference)
        tile[:] = grid.elevation(*points.T).reshape(tile.shape)
    return Grid(tiles, positions, spacing * np.column_stack([np.eye(2), first]))
