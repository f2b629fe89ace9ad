"""GeoJSON. GDAL's reader would fetch a CRS that the file links to, so it is not used."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files.limits import LINE_FILE_BYTES
from warehouse.files.text import read_text
from warehouse.files.unfinished import cut_short
from warehouse.lines.features import MapFeature, straight_path


def _parts(geometry: Any, kind: str) -> Iterator[Any]:
    if geometry is None:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member, kind)
    elif geometry["type"] == kind:
        yield geometry["coordinates"]
    elif geometry["type"] == f"Multi{kind}":
        yield from geometry["coordinates"]


def features_of_mapping(path: Path, layer: str, reference: Reference, feature: Any) -> MapFeature:
    geometry = feature["geometry"]
    paths = [straight_path(path, line) for line in _parts(geometry, "LineString")]
    polygons = [[straight_path(path, ring) for ring in rings] for rings in _parts(geometry, "Polygon")]
    points = straight_path(path, filter(None, _parts(geometry, "Point")))
    attributes = ({"id": feature["id"]} if "id" in feature else {}) | dict(feature.get("properties") or {})
    return MapFeature(layer, reference, attributes, paths, polygons, points)


def read_geojson(path: Path, journal: Journal) -> list[MapFeature]:
    try:
        top = json.loads(read_text(path, LINE_FILE_BYTES, journal))
        stated = (top.get("crs") or {}).get("properties") or {}
        reference = Reference().on(
            parse_crs(str(stated.get("name", stated.get("code", ""))) if stated else WGS84)
        )
        features = {"FeatureCollection": top.get("features"), "Feature": [top]}.get(
            top["type"], [{"geometry": top}]
        )
        layer = str(top.get("name", path.stem))
        return [features_of_mapping(path, layer, reference, feature) for feature in features]
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise cut_short(path, f"it is not whole JSON ({error})") from error
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: is JSON, but not GeoJSON ({error!r}). Export it as GeoJSON.") from error
