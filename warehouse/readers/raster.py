"""Elevation grids, read tile by tile so that only the corridor is held."""

import math
from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio.windows import Window

from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.terrain.grid import TILE, Grid
from warehouse.readers.off_terrain import off_terrain

_DEEPEST, _HIGHEST = -1000.0, 9000.0  # m: anything beyond is an undeclared no-data value


def read_raster(path: Path, reach: Region) -> Grid:
    """The cells that bear on `reach`. All others are NaN, so that a change to them changes nothing."""
    try:
        with rasterio.open(path, driver="GTiff") as source:
            if source.crs and (source.crs.is_geographic or source.crs.linear_units_factor[1] != 1):
                raise InputError(f"{path}: the grid's CRS is not in metres. Reproject it to one that is.")
            if not shapely.box(*source.bounds).intersects(reach):
                raise off_terrain(path, tuple(source.bounds), reach)
            return _read_tiles(source, reach)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{path}: cannot be read as a GeoTIFF ({error}). Export it again.") from error


def _read_tiles(source: rasterio.DatasetReader, reach: Region) -> Grid:
    centres = source.transform * rasterio.Affine.translation(0.5, 0.5)
    in_cells = shapely.affinity.affine_transform(reach, (~centres).to_shapely()).buffer(1.5)
    shapely.prepare(in_cells)
    left, top, right, bottom = in_cells.bounds
    left, top = max(math.floor(left), 0), max(math.floor(top), 0)
    columns, rows = np.meshgrid(
        np.arange(left, min(right, source.width), TILE, dtype=int),
        np.arange(top, min(bottom, source.height), TILE, dtype=int),
    )
    wanted = shapely.intersects(in_cells, shapely.box(columns, rows, columns + TILE, rows + TILE))
    tiles = np.full((wanted.sum(), TILE + 1, TILE + 1), np.nan)
    down, across = np.indices(tiles.shape[1:])
    for tile, row, column in zip(tiles, rows[wanted], columns[wanted], strict=True):
        z = source.read(1, window=Window(column, row, TILE + 1, TILE + 1), masked=True).astype(float)
        tile[: z.shape[0], : z.shape[1]] = z.filled(np.nan) * source.scales[0] + source.offsets[0]
        near = shapely.contains_xy(in_cells, column + across, row + down)
        tile[~(near & (tile > _DEEPEST) & (tile < _HIGHEST))] = np.nan
    affine = np.array(centres * rasterio.Affine.translation(left, top)).reshape(3, 3)[:2]
    return Grid(tiles, np.argwhere(wanted), affine)
