"""The lines that a file of any kind offers."""

from itertools import groupby
from pathlib import Path

import numpy as np

from hao_core.errors import InputError
from warehouse.readers import limits
from warehouse.readers.journal import Journal
from warehouse.readers.kinds import Kind, kind_of
from warehouse.readers.landxml.alignments import read_alignments
from warehouse.readers.lines.cad import read_cad
from warehouse.readers.lines.drawn import Choices, Drawn
from warehouse.readers.lines.features import Feature, how_to_choose, selected
from warehouse.readers.lines.from_table import line_from_table
from warehouse.readers.lines.geojson import read_geojson
from warehouse.readers.lines.gps import read_gpx, read_kml
from warehouse.readers.lines.joining import joined, shape_of
from warehouse.readers.sources import ShapeSource
from warehouse.readers.tables.table import read_table

_READERS = {Kind.GEOJSON: read_geojson, Kind.KML: read_kml, Kind.GPX: read_gpx, Kind.DXF: read_cad}
_MEET_IN_DEGREES, _MEET_ON_A_GRID = 2e-7, 0.02


def read_features(path: Path, kind: Kind, name: str | None, key: str) -> list[Feature]:
    if kind in (Kind.GEOPACKAGE, Kind.SHAPEFILE):
        from warehouse.readers.lines.gis import read_gis  # a second GDAL, and slow to load

        return read_gis(path, kind, name, key)
    if kind not in _READERS:
        raise InputError(
            f"{path}: is a {kind.value}, which holds no {key}. Name a LandXML, CSV, GeoJSON, GeoPackage, "
            "shapefile, KML, GPX or DXF file."
        )
    return _READERS[kind](path)


def lines_of(path: Path, features: list[Feature]) -> list[Drawn]:
    """Lines are joined within a layer, and never across layers."""
    lines = []
    for layer, group in groupby(sorted(features, key=lambda f: f.layer), key=lambda f: f.layer):
        members = list(group)
        if paths := [line for feature in members for line in feature.paths if len(line)]:
            reference = members[0].reference.fitted_to(np.concatenate(paths)[:, :2])
            for run in joined(paths, _MEET_IN_DEGREES if reference.in_degrees else _MEET_ON_A_GRID):
                limits.check_count(path, len(run), limits.LINE_VERTICES, "points in one line")
                if np.ptp(run[:, :2], axis=0).max() > 1e-5:
                    lines.append(Drawn(path, layer, reference, shape_of(run)))
    return lines


def open_lines(path: Path, source: ShapeSource, key: str, journal: Journal) -> Choices:
    kind = kind_of(path)
    if source.where and kind in (Kind.LANDXML, Kind.TABLE, Kind.WORKBOOK):
        raise InputError(f"{path}: is a {kind.value}, which has no attributes. Remove {key}.where.")
    if kind is Kind.LANDXML:
        return read_alignments(path, source.name, key, journal)
    if kind in (Kind.TABLE, Kind.WORKBOOK):
        table = read_table(path, key, limits.LINE_FILE_BYTES, journal, source.name, source.columns)
        return Choices([line_from_table(path, table, key)])
    features = [feature for feature in read_features(path, kind, source.name, key) if feature.paths]
    features = selected(path, features, source, key)
    lines = lines_of(path, features)
    if not lines:
        raise InputError(f"{path}: holds no line. Draw the road as a line, not as points or a polygon.")
    return Choices(lines, how_to_choose(features, key))
