"""The layers of a map file with their Z, which the readers of lines do not keep."""

import json
import re
import sqlite3
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files import limits
from warehouse.files.code_pages import spelt_as
from warehouse.files.text import decoded, first_bytes, read_text, text_blocks
from warehouse.files.unfinished import cut_short
from warehouse.files.xml_stream import Element, parse_xml
from warehouse.formats.registry import Kind

_MOST_FEATURES = 5_000_000
_Record = tuple[str, Any, dict[str, Any]]  # a layer's name, a shape, and its attributes


@dataclass(frozen=True, eq=False)
class ShapeLayer:
    """`shapes` is an array of shapely's, and each of `fields` has a value for each."""

    name: str
    reference: Reference
    shapes: Any
    fields: dict[str, Any]


def holds_raster(path: Path, names: Sequence[str] = ()) -> bool:
    """Whether a GeoPackage has a raster; if there are `names`, one so named."""
    from warehouse.formats.gis.layers import sqlite_address  # a second GDAL, and slow to load

    query = "SELECT lower(table_name) FROM gpkg_contents WHERE data_type IN ('tiles', '2d-gridded-coverage')"
    try:
        with closing(sqlite3.connect(sqlite_address(path.absolute()), uri=True)) as database:
            tables = {name for (name,) in database.execute(query)}
    except sqlite3.Error as error:
        raise cut_short(path, f"it is not a whole GeoPackage ({error})") from error
    return bool(tables & {name.lower() for name in names} if names else tables)


def _gis_layers(path: Path, names: Sequence[str], journal: Journal) -> Iterator[ShapeLayer]:
    from warehouse.formats.gis.features import opened_layers  # a second GDAL, and slow to load

    with opened_layers(path) as layers:
        wanted = {spelt_as(name, [layer.name for layer in layers]).casefold() for name in names}
        named = [layer for layer in layers if layer.name.casefold() in wanted]
        for layer in named if named and len(named) == len(wanted) else layers:
            limits.check_count(path, layer.info()["features"], _MOST_FEATURES, "features in a layer")
            journal.note(*layer.notes)
            meta, _, shapes, fields = layer.read(datetime_as_string=True)
            crs = parse_crs(meta["crs"])
            reference = Reference().on(None if crs is None or crs.name.startswith("Undefined") else crs)
            columns = dict(zip(meta["fields"], fields, strict=True))
            yield ShapeLayer(layer.name, reference, shapely.from_wkb(shapes, on_invalid="ignore"), columns)


def _geojson_records(path: Path, journal: Journal) -> tuple[Reference, list[_Record]]:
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


def _through(rows: list[list[float]]) -> Any:
    return shapely.Point(rows[0]) if len(rows) == 1 else shapely.LineString(rows)


def _kml_root(path: Path, journal: Journal) -> Element:
    if first_bytes(path, 2) != b"PK":
        return parse_xml(path, text_blocks(path, limits.LINE_FILE_BYTES, journal))
    try:
        with zipfile.ZipFile(path) as archive:
            member = next(m for m in archive.infolist() if m.filename.lower().endswith(".kml"))
            limits.check_size(path, limits.LINE_FILE_BYTES, member.file_size)
            data = archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise cut_short(path, str(error)) from error
    return parse_xml(path, [decoded(path, data, journal)])


def _kml_records(path: Path, journal: Journal) -> Iterator[_Record]:
    for mark in _kml_root(path, journal).iterfind(".//{*}Placemark"):
        attributes = {"name": mark.findtext("{*}name")}
        for data in mark.iter("{*}Data", "{*}SimpleData"):
            attributes[str(data.get("name"))] = "".join(data.itertext()).strip()
        axes = 2 if "relative" in (mark.findtext(".//{*}altitudeMode") or "") else 3
        for element in mark.iter("{*}coordinates"):
            words = re.sub(r"\s*,\s*", ",", element.text or "").split()
            if rows := [[*map(float, word.split(",")[:axes]), 0.0][:3] for word in words]:
                yield mark.getparent().findtext("{*}name") or path.stem, _through(rows), attributes


def _gpx_records(path: Path, journal: Journal) -> Iterator[_Record]:
    root = parse_xml(path, text_blocks(path, limits.LINE_FILE_BYTES, journal))
    for name, tag in (("waypoints", "wpt"), ("tracks", "trkpt"), ("routes", "rtept")):
        for point in root.iter(f"{{*}}{tag}"):
            spot = point.get("lon"), point.get("lat"), point.findtext("{*}ele") or "nan"
            yield name, shapely.Point([*map(float, spot)]), {}


def read_map(path: Path, kind: Kind, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
    """Other layers than `names` may be left unread."""
    if kind in (Kind.GEOPACKAGE, Kind.SHAPEFILE):
        return list(_gis_layers(path, names, journal))
    try:
        if kind is Kind.GEOJSON:
            reference, records = _geojson_records(path, journal)
        else:
            reference = Reference(height_unit=1.0).on(parse_crs(WGS84))
            records = list((_kml_records if kind is Kind.KML else _gpx_records)(path, journal))
    except InputError:
        raise
    except (
        LookupError,
        TypeError,
        AttributeError,
        ValueError,
        RecursionError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(
            f"{path}: has a feature that cannot be read ({error!r}). Export it again."
        ) from error
    groups: dict[str, list[_Record]] = defaultdict(list)
    for record in records:
        groups[record[0]].append(record)
    layers = []
    for name, members in groups.items():
        keys = dict.fromkeys(key for _, _, attributes in members for key in attributes)
        fields = {key: [attributes.get(key) for _, _, attributes in members] for key in keys}
        layers.append(ShapeLayer(name, reference, np.array([m[1] for m in members], object), fields))
    return layers
