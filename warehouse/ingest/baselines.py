"""The lines that a file of any kind offers."""

from itertools import groupby
from pathlib import Path

import numpy as np

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.files import limits
from warehouse.formats.dxf.features import read_cad
from warehouse.formats.geojson import read_geojson
from warehouse.formats.gps import read_gpx, read_kml
from warehouse.formats.landxml.alignments import read_alignments
from warehouse.formats.registry import Kind, kind_of
from warehouse.formats.tables.reading.lines import line_from_table
from warehouse.formats.tables.table import read_table
from warehouse.lines.blocks import without_block_clutter
from warehouse.lines.drawn import CandidateLines, Drawn
from warehouse.lines.features import MapFeature, how_to_choose, selected
from warehouse.lines.joining import shape_of
from warehouse.lines.measuring import metres_per_unit, spot
from warehouse.lines.mending import WIDEST_GAP, mended_runs, mends_note, narrowest_gap
from warehouse.lines.tracks import cleaned_track
from warehouse.study_file.parsing import study_notes
from warehouse.study_file.sources import ShapeSource

_READERS = {Kind.GEOJSON: read_geojson, Kind.KML: read_kml, Kind.GPX: read_gpx, Kind.DXF: read_cad}
_MEET_IN_DEGREES, _MEET_ON_A_GRID = 2e-7, 0.02
_MOST_CLEANED = 200  # lines of one layer; more are a map, from which no one line is taken


def read_features(
    path: Path,
    kind: Kind,
    name: str | None,
    key: str,
    journal: Journal | None = None,
    *,
    with_points: bool = False,
) -> list[MapFeature]:
    """Layers of points, which may be large, are read only `with_points`."""
    journal = journal or Journal()
    if kind in (Kind.GEOPACKAGE, Kind.SHAPEFILE):
        from warehouse.formats.gis.features import read_gis  # a second GDAL, and slow to load

        return read_gis(path, name, key, journal, with_points)
    if kind not in _READERS:
        raise InputError(
            f"{path}: is a {kind.value}, which holds no {key}. Name a LandXML, CSV, GeoJSON, GeoPackage, "
            "shapefile, KML, GPX or DXF file."
        )
    return _READERS[kind](path, journal)


def _layer_lines(path: Path, members: list[MapFeature]) -> list[Drawn]:
    # A tick or an arrow at an end of the road must not be joined to it.
    symbols = [] if all(f.in_symbol for f in members) else [f.block for f in members if f.in_symbol]
    members = [feature for feature in members if not (symbols and feature.in_symbol)]
    left_out = (f"{path.name}: the small blocks {listed(symbols)} are taken for symbols, and left out.",)
    paths = [line for feature in members for line in feature.paths if len(line)]
    if not paths:
        return []
    points = np.concatenate(paths)[:, :2]
    # One wild fix must not make a file in degrees pass for one on a grid.
    reference = members[0].reference.fitted_to(np.quantile(points, [0.1, 0.9], axis=0))
    within = _MEET_IN_DEGREES if reference.in_degrees else _MEET_ON_A_GRID
    runs, lines = mended_runs(paths, within, metres_per_unit(points, reference)), []
    blocks = {vertex.tobytes(): f.block for f in members if f.block for p in f.paths for vertex in p[:, :2]}
    for run, mends in runs:
        limits.check_count(path, len(run), limits.LINE_VERTICES, "points in one line")
        if np.ptp(run[:, :2], axis=0).max() <= 1e-5:
            continue
        shape, notes = shape_of(run), mends_note(path.name, mends) + left_out * bool(symbols)
        if isinstance(shape, np.ndarray) and len(runs) <= _MOST_CLEANED:
            shape, dropped = cleaned_track(path.name, shape, reference)
            notes += dropped
        own = reference.fitted_to(shape) if isinstance(shape, np.ndarray) else reference
        inside = dict.fromkeys(blocks.get(vertex.tobytes()) for vertex in run[:, :2]) if blocks else {}
        lines.append(
            Drawn(path, members[0].layer, own, shape, notes=notes, blocks=tuple(filter(None, inside)))
        )
    return lines


def lines_of(path: Path, features: list[MapFeature]) -> list[Drawn]:
    """Lines are joined within a layer, and never across layers."""
    layers = groupby(sorted(features, key=lambda f: f.layer), key=lambda f: f.layer)
    return [line for _, members in layers for line in _layer_lines(path, list(members))]


def _gap_advice(lines: list[Drawn], key: str) -> str:
    """Where the lines of one layer come nearest, in case they are pieces of one road."""
    if not 1 < len(lines) <= 30 or len({line.name for line in lines}) > 1:
        return ""
    ends = [line.side(key).points[[0, -1]] for line in lines]
    gap, end = narrowest_gap(ends, metres_per_unit(np.concatenate(ends), lines[0].reference))
    if gap < 0.05:
        return f" They branch at {spot(end)}."
    return (
        f" If they are pieces of one road, close the gaps: the least is {gap:,.2f} m, at {spot(end)}. "
        f"hao bridges up to {WIDEST_GAP:g} m where the line runs straight on."
    )


def open_lines(path: Path, source: ShapeSource, key: str, journal: Journal) -> CandidateLines:
    kind = kind_of(path)
    journal.note(*study_notes(journal.files.get("study")))
    journal.names += [source.name] if source.name else []
    if source.where and kind in (Kind.LANDXML, Kind.TABLE, Kind.WORKBOOK):
        raise InputError(f"{path}: is a {kind.value}, which has no attributes. Remove {key}.where.")
    if kind is Kind.LANDXML:
        return read_alignments(path, source.name, key, journal)
    if kind in (Kind.TABLE, Kind.WORKBOOK):
        table = read_table(path, key, limits.LINE_FILE_BYTES, journal, source.name, source.columns)
        return CandidateLines([line_from_table(path, table, key)])
    features = [feature for feature in read_features(path, kind, source.name, key, journal) if feature.paths]
    features = selected(path, features, source, key)
    lines = without_block_clutter(lines_of(path, features), key)
    if not lines:
        raise InputError(f"{path}: holds no line. Draw the road as a line, not as points or a polygon.")
    return CandidateLines(lines, how_to_choose(features, key) + _gap_advice(lines, key))
