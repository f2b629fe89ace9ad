"""The polygons and lines of a map file, laid on the baseline's map."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from warehouse.readers import limits
from warehouse.readers.journal import Journal, listed
from warehouse.readers.kinds import Kind, kind_of
from warehouse.readers.lines.features import Feature, selected, straight_path
from warehouse.readers.lines.joining import joined, shape_of
from warehouse.readers.lines.opening import read_features
from warehouse.readers.places.converting import convert
from warehouse.readers.places.matching import Side, matches, the_one
from warehouse.readers.places.reference import Reference
from warehouse.readers.places.remarks import apart, assumptions
from warehouse.readers.siting import Siting
from warehouse.readers.sources import ShapeSource
from warehouse.readers.tables.table import read_table

_NEARBY = 2000.0  # m: shapes this near the road are taken to be on its map
_MOST_POINTS = 20_000  # that are tried, to see where a file lies


@dataclass(frozen=True, eq=False)
class Shape:
    """A shapely polygon or line, and the feature that it is part of."""

    geometry: Any
    feature: Feature


def _vertices(path: Floats) -> Floats:
    shape = shape_of(path)
    return shape.polyline(0.01) if isinstance(shape, Centreline) else shape


def _is_closed(path: Floats) -> bool:
    return bool(len(path) > 2 and np.allclose(path[0, :2], path[-1, :2], 0, 1e-6))


def _polygon(path: Path, rings: list[Floats]) -> Any:
    if any(len(ring) < 3 for ring in rings):
        raise InputError(f"{path}: has an outline of under three points. A polygon needs three.")
    return shapely.Polygon(rings[0][:, :2], [hole[:, :2] for hole in rings[1:]])


def _lines(features: list[Feature]) -> list[Shape]:
    paths = [(line, feature) for feature in features for line in feature.paths if len(line) > 1]
    return [Shape(shapely.LineString(_vertices(line)), feature) for line, feature in paths]


def _areas(path: Path, features: list[Feature]) -> list[Shape]:
    """A closed line counts as a polygon, since CAD has no other kind. Lines that stay open follow."""
    shapes, loose = [], []
    for feature in features:
        closed = [[_vertices(line)] for line in feature.paths if _is_closed(line)]
        shapes += [Shape(_polygon(path, rings), feature) for rings in feature.polygons + closed if rings]
        loose += [(line, feature) for line in feature.paths if len(line) > 1 and not _is_closed(line)]
    owners = {vertex[:2].tobytes(): feature for line, feature in loose for vertex in line}
    for run in joined([line for line, _ in loose], 1e-7):
        points = _vertices(run)
        geometry = _polygon(path, [points]) if _is_closed(run) else shapely.LineString(points)
        shapes.append(Shape(geometry, owners[run[0, :2].tobytes()]))
    return shapes


def _features(path: Path, source: ShapeSource, key: str, journal: Journal, closed: bool) -> list[Feature]:
    kind = kind_of(path)
    if kind not in (Kind.TABLE, Kind.WORKBOOK):
        return selected(path, read_features(path, kind, source.name, key), source, key)
    table = read_table(path, key, limits.LINE_FILE_BYTES, journal, source.name, source.columns)
    line = straight_path(path, table.stacked("x", "y"))
    return [Feature(path.stem, table.layout.reference, {}, [line] * (not closed), [[line]] * closed)]


def read_shapes(
    path: Path, source: ShapeSource, key: str, journal: Journal, *, polygons: bool, lines: bool
) -> list[Shape]:
    """Those of the kinds asked for, from one layer, in the file's own coordinates."""
    layers: dict[str, list[Feature]] = {}
    for feature in _features(path, source, key, journal, closed=polygons and not lines):
        layers.setdefault(feature.layer, []).append(feature)
    found = {name: _areas(path, layer) if polygons else _lines(layer) for name, layer in layers.items()}
    wanted = {name: [s for s in shapes if lines or s.geometry.area] for name, shapes in found.items()}
    names, what = [name for name in wanted if wanted[name]], "polygon" if polygons else "line"
    if len(names) != 1:
        drawn = "Draw one, or close the line" if polygons else "Draw it as a line, not a polygon or points"
        advice = f"Set {key}.name to one of: {listed(names, 30)}" if names else drawn
        raise InputError(f"{path}: has {len(names)} layers with a {what}. {advice}.")
    (name,) = names
    others = sum(not (feature.paths or (polygons and feature.polygons)) for feature in layers[name])
    others += len(found[name]) - len(wanted[name])
    if others:
        journal.note(f"{path.name}: {key} leaves out {others} of its shapes, which are no {what}.")
    return wanted[name]


def reference_beside(side: Side, siting: Siting, line: Centreline, journal: Journal, what: str) -> Reference:
    """How a file is read so that it lies by the road. It need not be under it."""
    along = line.at(np.linspace(0, line.length, 200))[:, :2]
    on_file = replace(siting.work if siting.reference.in_degrees else siting.reference, order="known")
    road = Side("baseline", siting.drawn.path, on_file, convert(along, siting.work, on_file))
    around = np.array([along.min(axis=0) - _NEARBY, along.max(axis=0) + _NEARBY])
    surroundings = replace(road, points=convert(around, siting.work, on_file))
    sample = replace(side, points=side.points[:: 1 + len(side.points) // _MOST_POINTS])
    if fits := matches(road, side, siting.study_unit):
        reference = the_one(road, side, fits)[1]
    elif fits := matches(sample, surroundings, siting.study_unit):
        reference = the_one(sample, surroundings, fits)[0]
    else:
        raise InputError(str(apart(road, side, siting.study_unit, what)))
    journal.note(*assumptions(side, reference, road))
    return reference


def placed(
    shapes: list[Shape],
    path: Path,
    source: ShapeSource,
    key: str,
    siting: Siting,
    line: Centreline,
    journal: Journal,
) -> Any:
    """The shapes' geometries in metres, mended where an outline crosses itself."""
    geometries = np.array([shape.geometry for shape in shapes], object)
    points = shapely.get_coordinates(geometries)
    stated = shapes[0].feature.reference.fitted_to(points).as_stated(source, key, path)
    reference = reference_beside(Side(key, path, stated, points), siting, line, journal, f"{key} file")
    moved = shapely.set_coordinates(geometries, convert(points, reference, siting.work))
    # What the road's map cannot hold is on the other side of the world.
    moved[~np.isfinite(shapely.bounds(moved)).all(axis=1)] = shapely.Polygon()
    return shapely.make_valid(moved, method="structure", keep_collapsed=False)
