"""GPX, which is always in degrees on WGS 84."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import shapely

from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files import limits
from warehouse.files.text import text_blocks
from warehouse.files.xml_stream import local_name, parse_xml
from warehouse.formats.base.format import ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.base.maps import MapFormat
from warehouse.lines.features import MapFeature, straight_path
from warehouse.surveys.map_layers import ShapeLayer, ShapeRecord, layers_of_records, refusing_bad_features


def _gpx_records(path: Path, journal: Journal) -> Iterator[ShapeRecord]:
    root = parse_xml(path, text_blocks(path, limits.LINE_FILE_BYTES, journal))
    for name, tag in (("waypoints", "wpt"), ("tracks", "trkpt"), ("routes", "rtept")):
        for point in root.iter(f"{{*}}{tag}"):
            spot = point.get("lon"), point.get("lat"), point.findtext("{*}ele") or "nan"
            yield name, shapely.Point([*map(float, spot)]), {}


def _gpx_features(path: Path, journal: Journal) -> list[MapFeature]:
    """The segments of a track are pauses in one walk, so they make one line."""
    root = parse_xml(path, text_blocks(path, limits.LINE_FILE_BYTES, journal))
    reference, features = Reference().on(parse_crs(WGS84)), []
    for number, way in enumerate(root.iter("{*}trk", "{*}rte"), 1):
        points = [(point.get("lon"), point.get("lat")) for point in way.iter("{*}trkpt", "{*}rtept")]
        attributes = {"name": way.findtext("{*}name"), "number": number}
        layer = "tracks" if local_name(way) == "trk" else "routes"
        features.append(MapFeature(layer, reference, attributes, [straight_path(path, points)], []))
    for number, mark in enumerate(root.iter("{*}wpt"), 1):
        attributes = {name: mark.findtext(f"{{*}}{name}") for name in ("name", "type", "sym", "desc")}
        spot = straight_path(path, [(mark.get("lon"), mark.get("lat"))])
        features.append(MapFeature("waypoints", reference, attributes | {"number": number}, [], [], spot))
    return features


class GpxFormat(MapFormat):
    name = "GPX file"

    def recognizes(self, head: FileHead) -> bool:
        return head.has_root("gpx")

    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        return _gpx_features(request.path, request.journal)

    def layers(self, path: Path, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
        with refusing_bad_features(path):
            records = list(_gpx_records(path, journal))
        return layers_of_records(Reference(height_unit=1.0).on(parse_crs(WGS84)), records)
