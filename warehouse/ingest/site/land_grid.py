"""A raster of land prices, as one polygon for each patch of equal cells."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import rasterio.features
import shapely
from rasterio import Affine
from rasterio.windows import Window

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.site.features import polygons_in
from hao_core.study.table import Dimension
from warehouse.common.journal import Journal
from warehouse.crs.converting import convert
from warehouse.crs.matching import Side
from warehouse.files import limits
from warehouse.ingest.reading import Reading
from warehouse.ingest.site.shapes import reference_beside
from warehouse.study_file.sources import PricedSource
from warehouse.surveys.raster_file import open_raster, opened_raster

_MOST_PATCHES = 10_000


def _halved(prices: Floats, default: float) -> Floats:
    """Means of four cells, in which one with no data has the default price."""
    even = np.pad(prices, [(0, size % 2) for size in prices.shape], constant_values=np.nan)
    blocks = even.reshape(len(even) // 2, 2, -1, 2)
    means = np.nan_to_num(blocks, nan=default).mean(axis=(1, 3))
    return np.where(np.isnan(blocks).all(axis=(1, 3)), np.nan, means)


def _corners(prices: Floats) -> int:
    """The cells that differ from both the one above and the one before: at least one for each patch."""
    known = np.nan_to_num(prices, nan=-1.0)
    return int(((known[1:, 1:] != known[:-1, 1:]) & (known[1:, 1:] != known[1:, :-1])).sum())


def _read(path: Path, near: Region) -> tuple[Floats, Any]:
    """The cells that touch `near`, in the raster's own x and y, and their affine transform."""
    with opened_raster(path) as source:
        in_cells = shapely.affinity.affine_transform(near, (~source.transform).to_shapely())
        west, north, east, south = np.clip(in_cells.bounds, 0, [source.width, source.height] * 2)
        column, row = int(west), int(north)
        window = Window(column, row, math.ceil(east) - column, math.ceil(south) - row)
        limits.check_count(
            path, window.width * window.height, limits.PRICE_CELLS, "cells around the corridor"
        )
        if not window.width * window.height:
            return np.empty((0, 0)), None
        cells = source.read(1, window=window, masked=True).astype(float).filled(np.nan)
        transform = source.window_transform(window)
        cells = cells * source.scales[0] + source.offsets[0]
    cells[rasterio.features.geometry_mask([near], cells.shape, transform, all_touched=True)] = np.nan
    return cells, transform


def priced_cells(
    path: Path, source: PricedSource, key: str, reading: Reading, reach: Region, journal: Journal
) -> list[tuple[Any, float]]:
    """Polygons in metres, each with its price per m²."""
    if source.price is not None or source.price_field or source.where:
        raise InputError(
            f"{path}: is a raster, whose cells are the prices. Remove {key}.price, price_field and where."
        )
    side, work = open_raster(path, journal).side(key), reading.georeferencing.work
    stated = Side(key, path, side.reference.as_stated(source, key, path), side.points)
    own = reference_beside(stated, reading.georeferencing, reading.course.line, journal, f"{key} file")
    cells, transform = _read(path, shapely.transform(reach.segmentize(50), lambda xy: convert(xy, work, own)))
    for value in cells[(cells < 0) | np.isinf(cells)][:1]:
        raise InputError(
            f"{path}: has a price of {value:g}. If that stands for no data, say so in the raster."
        )
    if np.isnan(cells).all():
        return []
    prices, size = cells * reading.units.size(Dimension.PER_AREA), 1
    while _corners(prices) > _MOST_PATCHES:
        prices, size = _halved(prices, reading.study.costs.land), 2 * size
    if size > 1:
        journal.note(f"{path.name} varies finely, so its prices are averaged over {size} by {size} cells.")
    values, classes = np.unique(prices, return_inverse=True)
    coarse = Affine(*np.multiply(transform[:6], [size, size, 1] * 2))
    patches = rasterio.features.shapes(classes.astype(np.int32), ~np.isnan(prices), transform=coarse)
    outlines, indices = zip(
        *((shapely.geometry.shape(shape), int(index)) for shape, index in patches), strict=True
    )
    shapes = shapely.make_valid(shapely.transform(outlines, lambda xy: convert(xy, own, work)))
    shapely.prepare(reach)
    straddles = ~shapely.contains(reach, shapes)
    shapes[straddles] = [polygons_in(part) for part in shapely.intersection(shapes[straddles], reach)]
    return [(shape, float(values[index])) for shape, index in zip(shapes, indices, strict=True)]
