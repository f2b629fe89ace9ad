"""The finished surface as a GeoTIFF, with no data beyond the works."""

import math
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine
from rasterio.windows import Window

from warehouse.crs.reference import unit_of
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.surface import FINISHED

_TILE, _NO_DATA = 256, -9999.0
_CELLS = ((3000.0, 0.25), (30_000.0, 0.5), (math.inf, 1.0))  # m: the longest road for each size of cell


def write_geotiff(delivery: Delivery, path: Path) -> None:
    """Only the tiles that the road touches are stored. A GIS takes coordinates in the CRS's own unit."""
    # A road that is all one structure has no earthwork, and so gives its own surface.
    tin, grid = delivery.surfaces.get(FINISHED) or next(iter(delivery.surfaces.values())), delivery.grid
    cell = next(size for longest, size in _CELLS if delivery.road.length <= longest)
    unit = unit_of(grid.crs) if grid.crs else grid.unit
    west = np.floor(tin.vertices[:, 0].min() / cell) * cell
    north = np.ceil(tin.vertices[:, 1].max() / cell) * cell
    places = np.abs(tin.vertices[:, :2] - [west, north]) / cell
    width, height = np.floor(places.max(axis=0)).astype(int) + 1
    corners = (places // _TILE).astype(int)[tin.faces]
    boxes = np.unique(np.column_stack([corners.min(axis=1), corners.max(axis=1)]), axis=0).tolist()
    tiles = {
        (row, column) for x0, y0, x1, y1 in boxes for row in range(y0, y1 + 1) for column in range(x0, x1 + 1)
    }
    options = {"tiled": True, "compress": "deflate", "zlevel": 1, "predictor": 3, "sparse_ok": True}
    with rasterio.open(
        path,
        "w",
        "GTiff",
        width,
        height,
        1,
        grid.crs and grid.crs.to_wkt(),
        Affine(cell / unit, 0, west / unit, 0, -cell / unit, north / unit),
        "float32",
        _NO_DATA,
        blockxsize=_TILE,
        blockysize=_TILE,
        **options,
    ) as raster:
        raster.units = [{"us-ft": "US survey foot"}.get(grid.height_name, grid.height_name)]
        for row, column in sorted(tiles):
            rows = np.arange(row * _TILE, min((row + 1) * _TILE, height))
            columns = np.arange(column * _TILE, min((column + 1) * _TILE, width))
            heights = tin.elevation(*np.meshgrid(west + (columns + 0.5) * cell, north - (rows + 0.5) * cell))
            cells = np.nan_to_num(heights / grid.height_unit, nan=_NO_DATA).astype(np.float32)
            raster.write(cells, 1, window=Window(columns[0], rows[0], len(columns), len(rows)))
