"""KML, KMZ and GPX, which are always in degrees on WGS 84."""

import re
import zipfile
import zlib
from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.files.limits import LINE_FILE_BYTES, check_size
from warehouse.files.text import decoded, first_bytes, text_blocks
from warehouse.files.unfinished import cut_short
from warehouse.files.xml_stream import Element, local_name, parse_xml
from warehouse.lines.features import MapFeature, straight_path


def _unpacked(path: Path, journal: Journal) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            member = next(member for member in archive.infolist() if member.filename.lower().endswith(".kml"))
            check_size(path, LINE_FILE_BYTES, member.file_size)
            data = archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise cut_short(path, str(error)) from error
    return decoded(path, data, journal)


def _tuples(element: Element) -> list[list[str]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    return [point.split(",") for point in text.split()]


def read_kml(path: Path, journal: Journal) -> list[MapFeature]:
    is_packed = first_bytes(path, 2) == b"PK"
    root = parse_xml(
        path, [_unpacked(path, journal)] if is_packed else text_blocks(path, LINE_FILE_BYTES, journal)
    )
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


def read_gpx(path: Path, journal: Journal) -> list[MapFeature]:
    """The segments of a track are pauses in one walk, so they make one line."""
    root = parse_xml(path, text_blocks(path, LINE_FILE_BYTES, journal))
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
