"""Writes GeoJSON, in WGS84."""

import json
import math
from pathlib import Path

import shapely
from pyproj import CRS

from warehouse.crs.reference import WGS84
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.map_layers import layers, on_map


def write_geojson(delivery: Delivery, path: Path) -> None:
    """Flat, since RFC 7946 would take a third coordinate for height above the ellipsoid."""
    features = []
    for layer in layers(delivery):
        flat = shapely.force_2d([row[0] for row in layer.rows])
        degrees = shapely.orient_polygons(on_map(flat, delivery.grid, CRS(WGS84)))
        for geometry, row in zip(shapely.transform(degrees, lambda xy: xy.round(9)), layer.rows, strict=True):
            values = [None if isinstance(value, float) and math.isnan(value) else value for value in row[1:]]
            properties = {"layer": layer.name} | dict(zip(layer.fields, values, strict=True))
            shape = json.loads(shapely.to_geojson(geometry))
            features.append({"type": "Feature", "properties": properties, "geometry": shape})
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, allow_nan=False, separators=(",", ":")), encoding="utf-8")
