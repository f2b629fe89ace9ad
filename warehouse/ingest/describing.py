"""What is in a file, in words: its kind, names, units, CRS and extent."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import CURVATURE, RATE, Centreline
from hao_core.geometry.plan import Plan
from warehouse.common.journal import Journal, listed
from warehouse.crs.reference import Reference, unit_name
from warehouse.files import limits
from warehouse.files.finding import in_folder
from warehouse.files.unfinished import unchanged
from warehouse.formats.dxf.layers import read_layers
from warehouse.formats.landxml.alignments import read_alignment
from warehouse.formats.landxml.document import Document
from warehouse.formats.landxml.surfaces import offers_of
from warehouse.formats.lidar import UnclassifiedError, open_lidar
from warehouse.formats.registry import Kind, kind_of
from warehouse.formats.tables.table import read_table
from warehouse.formats.tables.workbook import sheets_with_numbers
from warehouse.ingest.baselines import lines_of, read_features
from warehouse.lines.drawn import Drawn
from warehouse.lines.features import MapFeature, how_to_choose
from warehouse.surveys.linework import Judging
from warehouse.surveys.map_layers import holds_raster, read_map
from warehouse.surveys.maps import ground_layers
from warehouse.surveys.raster_file import open_raster
from warehouse.surveys.survey import Cloud, Faces, NoHeightsError, Survey

_MOST_LINES = 5  # of one layer that are described one by one
_MOST_FILES = 20  # of a folder
_KEY = "terrain"


def describe(path: Path, journal: Journal | None = None) -> list[str]:
    """Lines of text. Numbers are in the file's own units."""
    if path.is_dir():
        return list(_folder(path, journal))
    with unchanged([path]):
        kind = kind_of(path)
        return [f"{path.name}: {kind.value}", *_contents(path, kind, journal or Journal())]


def _folder(path: Path, journal: Journal | None) -> Iterator[str]:
    found = in_folder(path)
    if not found.files:
        raise InputError(f"{path}: is a folder with no survey in it.")
    yield f"{path.resolve().name}: folder of {len(found.files):,} files, which {_KEY}.path may name as one"
    if found.passed_over:
        yield f"Passed over: {listed(other.name for other in found.passed_over)}"
    for file in found.files[:_MOST_FILES]:
        try:
            yield from describe(file, journal)
        except InputError as error:
            yield str(error)
    if rest := found.files[_MOST_FILES:]:
        yield f"Also: {listed(file.name for file in rest)}"


def _contents(path: Path, kind: Kind, journal: Journal) -> Iterator[str]:
    if kind is Kind.LANDXML:
        yield from _landxml(Document(path, journal, with_meshes=True))
    elif kind in (Kind.TABLE, Kind.WORKBOOK):
        for sheet in sheets_with_numbers(path) if kind is Kind.WORKBOOK else [None]:
            yield from _table(path, sheet, journal)
    elif kind in (Kind.RASTER, Kind.LIDAR):
        is_raster = kind is Kind.RASTER
        survey = open_raster(path, journal) if is_raster else open_lidar(path, (2,), _KEY, journal)
        yield from (*_reference(survey.reference), *_survey(survey))
    else:
        features = read_features(path, kind, None, "baseline")
        if kind is Kind.DXF:
            layers, reference = read_layers(path, journal)
            yield from _reference(reference)
            for name, layer in layers.items():
                if layer.has_heights:
                    yield from (f'Ground layer "{name}": {layer}', _extent(layer.coordinates()))
        else:
            if kind is Kind.GEOPACKAGE and holds_raster(path):
                try:
                    yield from _contents(path, Kind.RASTER, journal)
                except NoHeightsError as error:
                    yield str(error)
            for ground in ground_layers(path, read_map(path, kind, (), journal), None):
                if ground.is_survey:
                    points = ground.coordinates()
                    reference = ground.reference.fitted_to(points[:, :2])
                    yield f'Ground layer "{ground.name}": {ground}'
                    yield from (
                        *_reference(reference, "  "),
                        _extent(points, in_degrees=reference.in_degrees),
                    )
                elif ground.is_numbered:
                    yield f'Layer "{ground.name}" could be ground with {_KEY}.height_field: {ground}'
        yield from _layers(path, features, with_reference=kind is not Kind.DXF)


def _reference(reference: Reference, indent: str = "") -> Iterator[str]:
    plan, height = (unit_name(u) if u else "not stated" for u in (reference.unit, reference.height_unit))
    yield f"{indent}Units: {'degrees' if reference.in_degrees else plan}; heights: {height}"
    code = reference.crs.to_authority() if reference.crs else None
    name = reference.crs.name if reference.crs else "not stated"
    yield f"{indent}CRS: {name}" + (f" ({':'.join(code)})" if code else "")


def _extent(points: Floats, axes: tuple[str, ...] = ("x", "y", "z"), in_degrees: bool = False) -> str:
    digits = 6 if in_degrees else 2
    known = [(axis, values[np.isfinite(values)]) for axis, values in zip(axes, points.T, strict=False)]
    spans = [f"{axis} {v.min():.{digits}f} to {v.max():.{digits}f}" for axis, v in known if len(v)]
    return f"  Extent: {', '.join(spans)}"


def _survey(survey: Survey) -> Iterator[str]:
    yield (f'Surface "{survey.name}": ' if survey.name else "Ground: ") + survey.summary
    points = survey.content.vertices if isinstance(survey.content, Faces) else survey.corners
    yield _extent(points, in_degrees=survey.reference.in_degrees)
    yield from (f"  {note}" for note in survey.notes)
    if survey.looks_designed:
        yield "  These follow the design profile, so they are the road and not the ground."
    if isinstance(survey.content, Cloud) and survey.name is None:
        try:
            yield f"  Ground returns (class 2): {sum(map(len, survey.content.chunks())):,}"
        except UnclassifiedError as error:
            yield f"  {error}"


def _line(drawn: Drawn, label: str) -> Iterator[str]:
    shape, degrees = drawn.shape, drawn.reference.in_degrees
    if isinstance(shape, Plan | Centreline):
        line = shape.centreline if isinstance(shape, Plan) else shape
        spirals = np.count_nonzero(line.pieces[:, RATE])
        arcs = np.count_nonzero(line.pieces[:, [CURVATURE, RATE]].any(axis=1)) - spirals
        yield f"{label}: length {line.length:.3f}, {arcs} arcs, {spirals} spirals"
    else:
        length = "" if degrees else f"length {Centreline.through(shape).length:.3f}, "
        yield f"{label}: {length}{len(shape)} points"
    yield _extent(drawn.side("").points, in_degrees=degrees)


def _landxml(document: Document) -> Iterator[str]:
    yield from _reference(document.reference)
    for element in document.root.iter("{*}Alignment"):
        label = f'Alignment "{element.get("name")}"'
        try:
            drawn = read_alignment(document, element)
        except InputError as error:
            yield f"{label} cannot be used: {error}"
            continue
        yield from _line(drawn, label)
        jumps = "".join(f"; {s:.3f} from distance {d:.3f}" for d, s in drawn.stationing.equations)
        yield f"  Start station: {drawn.stationing.start:.3f}{jumps}"
        yield f"  Design profiles: {listed(drawn.profiles)}"
        yield from (f"  {note}" for note in drawn.notes)
    for offer in offers_of(document, Judging(_KEY)):
        try:
            yield from _survey(offer.read())
        except InputError as error:
            yield f'Surface "{offer.name}" cannot be used: {error}'


def _table(path: Path, sheet: str | None, journal: Journal) -> Iterator[str]:
    table = read_table(path, _KEY, limits.SURVEY_TEXT_BYTES, journal, sheet)
    layout, roles = table.layout, tuple(table.columns)
    yield (f'Sheet "{sheet}": ' if sheet else "Rows: ") + f"{len(table.lines):,}, from line {table.lines[0]}"
    yield "  Columns: " + ", ".join(f"{role} in {index + 1}" for role, index in layout.columns.items())
    if layout.reference.order == "unknown":
        yield "  It does not say whether north or east comes first. Overlap or the columns key settles that."
    yield from _reference(layout.reference, "  ")
    yield _extent(table.stacked(*roles), roles, layout.reference.in_degrees)
    yield from (f"  {note}" for note in table.notes)


def _layers(path: Path, features: list[MapFeature], with_reference: bool) -> Iterator[str]:
    for layer, group in groupby(sorted(features, key=lambda f: f.layer), key=lambda f: f.layer):
        members = list(group)
        lines, polygons = lines_of(path, members), [rings for f in members for rings in f.polygons if rings]
        parts = [part for f in members for part in f.paths] + [rings[0] for rings in polygons]
        if not lines and not polygons:
            continue
        points = np.concatenate(parts)[:, :2]
        reference = members[0].reference.fitted_to(points)
        yield f'Layer "{layer}": {len(members)} features, in {len(lines)} lines and {len(polygons)} polygons'
        yield from _reference(reference, "  ") if with_reference else ()
        yield _extent(points, in_degrees=reference.in_degrees)
        for drawn in lines if len(lines) <= _MOST_LINES else ():
            yield next(_line(drawn, "  Line"))
        if len(lines) > 1 and with_reference:
            yield f"  {how_to_choose(members, 'baseline')}"
