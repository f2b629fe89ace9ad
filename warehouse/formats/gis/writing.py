"""Writes a GeoPackage, in the baseline's CRS."""

import shutil
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
from pyproj import CRS

from warehouse.delivery.delivery import Delivery
from warehouse.delivery.map_layers import layers, on_map


def write_geopackage(delivery: Delivery, path: Path) -> None:
    source = delivery.frame.source_crs
    crs = CRS.from_wkt(source) if source else delivery.grid.crs
    # GDAL reads "!" and ".zip" in a path as an archive, so it never sees the user's folder.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        scratch = Path(folder) / "layers.gpkg"
        for layer in layers(delivery):
            geometries, *columns = zip(*layer.rows, strict=True)
            pyogrio.raw.write(
                scratch,
                shapely.to_wkb(on_map(geometries, delivery.grid, crs)),
                [np.array(column, object if isinstance(column[0], str) else float) for column in columns],
                layer.fields,
                layer=layer.name,
                driver="GPKG",
                geometry_type=layer.geometry_type,
                crs=crs.to_wkt() if crs else None,
                dataset_options={"VERSION": "1.2"},  # older QGIS and ArcGIS warn of later ones
            )
        shutil.copyfile(scratch, path)
