"""KML and KMZ, which are always in degrees on WGS 84."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import shapely

from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files import limits
from warehouse.files.text import decoded, first_bytes, text_blocks
from warehouse.files.unfinished import cut_short
from warehouse.files.xml_stream import Element, parse_xml
from warehouse.formats.base.format import ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.base.maps import MapFormat
from warehouse.lines.features import MapFeature, straight_path
from warehouse.surveys.map_layers import ShapeLayer, ShapeRecord, layers_of_records, refusing_bad_features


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


def _kml_records(path: Path, journal: Journal) -> Iterator[ShapeRecord]:
    for mark in _kml_root(path, journal).iterfind(".//{*}Placemark"):
        attributes = {"name": mark.findtext("{*}name")}
        for data in mark.iter("{*}Data", "{*}SimpleData"):
            attributes[str(data.get("name"))] = "".join(data.itertext()).strip()
        axes = 2 if "relative" in (mark.findtext(".//{*}altitudeMode") or "") else 3
        for element in mark.iter("{*}coordinates"):
            words = re.sub(r"\s*,\s*", ",", element.text or "").split()
            if rows := [[*map(float, word.split(",")[:axes]), 0.0][:3] for word in words]:
                yield mark.getparent().findtext("{*}name") or path.stem, _through(rows), attributes


def _tuples(element: Element) -> list[list[str]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    return [point.split(",") for point in text.split()]


def _kml_features(path: Path, journal: Journal) -> list[MapFeature]:
    root = _kml_root(path, journal)
    reference, features = Reference().on(parse_crs(WGS84)), []
    for mark in root.iterfind(".//{*}Placemark"):
        lines = [_tuples(line) for line in mark.iter("{*}LineString")]
        # The tracks of a MultiTrack are pauses in one walk, like the segments of a GPX track.
        for track in list(mark.iter("{*}MultiTrack")) or mark.iter("{*}Track"):
            lines.append([(point.text or "").split() for point in track.iter("{*}coord")])
        points = straight_path(path, [spot for point in mark.iter("{*}Point") for spot in _tuples(point)])
        polygons = [
            [straight_path(path, _tuples(ring)) for ring in polygon.iter("{*}LinearRing")]
            for polygon in mark.iter("{*}Polygon")
        ]
        attributes = {"name": mark.findtext("{*}name")}
        for data in mark.iter("{*}Data", "{*}SimpleData"):
            attributes[str(data.get("name"))] = "".join(data.itertext()).strip()
        layer = mark.getparent().findtext("{*}name") or path.stem
        features.append(
            MapFeature(
                layer, reference, attributes, [straight_path(path, p) for p in lines], polygons, points
            )
        )
    return features


class KmlFormat(MapFormat):
    name = "KML file"

    def recognizes(self, head: FileHead) -> bool:
        return head.has_root("kml") or head.has_member(".kml")

    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        return _kml_features(request.path, request.journal)

    def layers(self, path: Path, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
        with refusing_bad_features(path):
            records = list(_kml_records(path, journal))
        return layers_of_records(Reference(height_unit=1.0).on(parse_crs(WGS84)), records)
