"""GeoPackage in the baseline's CRS, and GeoJSON in WGS84."""

import json
import math
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import shapely
from pyproj import CRS

from hao_core.arrays import Floats
from warehouse.crs.converting import convert
from warehouse.crs.reference import WGS84, Reference, unit_of
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.export_frame import ExportFrame
from warehouse.delivery.map_layers import layers


def _moved(geometries: Any, grid: ExportFrame, crs: CRS | None) -> Any:
    """A GIS takes the unit from the CRS, so coordinates are in that, whatever the baseline's file used."""
    target = Reference(crs, unit_of(crs) if crs else grid.unit)

    def move(points: Floats) -> Floats:
        flat = convert(points[:, :2], Reference(grid.crs, 1.0), target)
        return np.column_stack([flat, points[:, 2:] / grid.height_unit])

    return shapely.transform(np.array(geometries), move, include_z=None)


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
                shapely.to_wkb(_moved(geometries, delivery.grid, crs)),
                [np.array(column, object if isinstance(column[0], str) else float) for column in columns],
                layer.fields,
                layer=layer.name,
                driver="GPKG",
                geometry_type=layer.geometry_type,
                crs=crs.to_wkt() if crs else None,
                dataset_options={"VERSION": "1.2"},  # older QGIS and ArcGIS warn of later ones
            )
        shutil.copyfile(scratch, path)


def write_geojson(delivery: Delivery, path: Path) -> None:
    """Flat, since RFC 7946 would take a third coordinate for height above the ellipsoid."""
    features = []
    for layer in layers(delivery):
        flat = shapely.force_2d([row[0] for row in layer.rows])
        degrees = shapely.orient_polygons(_moved(flat, delivery.grid, CRS(WGS84)))
        for geometry, row in zip(shapely.transform(degrees, lambda xy: xy.round(9)), layer.rows, strict=True):
            values = [None if isinstance(value, float) and math.isnan(value) else value for value in row[1:]]
            properties = {"layer": layer.name} | dict(zip(layer.fields, values, strict=True))
            shape = json.loads(shapely.to_geojson(geometry))
            features.append({"type": "Feature", "properties": properties, "geometry": shape})
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, allow_nan=False, separators=(",", ":")), encoding="utf-8")
