"""Reads GeoJSON. GDAL's reader would fetch a CRS that the file links to, so it is not used."""

import json
from collections.abc import Sequence
from pathlib import Path

import shapely

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files import limits
from warehouse.files.text import read_text
from warehouse.files.unfinished import cut_short
from warehouse.formats.base.format import ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.base.maps import MapFormat
from warehouse.lines.features import MapFeature, features_of_mapping
from warehouse.surveys.map_layers import ShapeLayer, ShapeRecord, layers_of_records, refusing_bad_features


def _geojson_records(path: Path, journal: Journal) -> tuple[Reference, list[ShapeRecord]]:
    try:
        top = json.loads(read_text(path, limits.LINE_FILE_BYTES, journal))
    except json.JSONDecodeError as error:
        raise cut_short(path, f"it is not whole JSON ({error})") from error
    stated = (top.get("crs") or {}).get("properties") or {}
    crs = parse_crs(str(stated.get("name", stated.get("code", ""))) if stated else WGS84)
    features = top.get("features", [top if "geometry" in top else {"geometry": top}])
    name = str(top.get("name", path.stem))
    return Reference().on(crs), [
        (name, shapely.geometry.shape(feature["geometry"]), dict(feature.get("properties") or {}))
        for feature in features
        if feature["geometry"]
    ]


def _geojson_features(path: Path, journal: Journal) -> list[MapFeature]:
    try:
        top = json.loads(read_text(path, limits.LINE_FILE_BYTES, journal))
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


class GeoJsonFormat(MapFormat):
    name = "GeoJSON file"

    def recognizes(self, head: FileHead) -> bool:
        return head.text.startswith("{")

    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        return _geojson_features(request.path, request.journal)

    def layers(self, path: Path, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
        with refusing_bad_features(path):
            reference, records = _geojson_records(path, journal)
        return layers_of_records(reference, records)
