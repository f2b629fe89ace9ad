"""The polygons, lines and points of a map file, laid on the baseline's map."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from warehouse.common.journal import Journal, listed
from warehouse.crs.converting import convert
from warehouse.crs.matching import Side, matches, the_one
from warehouse.crs.reference import Reference
from warehouse.crs.remarks import apart, assumptions
from warehouse.formats.base.format import ShapeRequest
from warehouse.formats.registry import format_of
from warehouse.ingest.georeferencing import Georeferencing
from warehouse.lines.features import MapFeature, is_closed
from warehouse.lines.joining import joined, vertices_along
from warehouse.lines.measuring import metres_per_unit, spot, steps_of
from warehouse.lines.mending import mended_runs, mends_note
from warehouse.study_file.sources import NoGoSource, ShapeSource

_NEARBY = 2000.0  # m: shapes this near the road are taken to be on its map
_MOST_POINTS = 20_000  # that are tried, to see where a file lies
_WIDEST_OPENING = 0.5  # m by which the ends of an outline may miss


@dataclass(frozen=True, eq=False)
class Shape:
    """A shapely polygon, line or point, and the feature that it is part of."""

    geometry: Any
    feature: MapFeature


def _polygon(path: Path, rings: list[Floats]) -> Any:
    if any(len(ring) < 3 for ring in rings):
        raise InputError(f"{path}: has an outline of under three points. A polygon needs three.")
    return shapely.Polygon(rings[0][:, :2], [hole[:, :2] for hole in rings[1:]])


def _lines(features: list[MapFeature]) -> list[Shape]:
    paths = [(line, feature) for feature in features for line in feature.paths if len(line) > 1]
    return [Shape(shapely.LineString(vertices_along(line)), feature) for line, feature in paths]


def _closed_up(runs: list[Floats], reference: Reference) -> tuple[list[Floats], list[str]]:
    """The open runs, mended if that makes an outline of some, and what was mended."""
    scale = metres_per_unit(np.concatenate(runs)[:, :2], reference)
    mended, said = [], []
    for run, mends in mended_runs(runs, 1e-7, scale):
        gap = steps_of(run[[0, -1], :2] * scale)[0]
        is_ajar = len(run) > 3 and gap <= min(_WIDEST_OPENING, steps_of(run[:, :2] * scale).sum() / 50)
        if is_ajar and not is_closed(run):
            mends.append(f"an outline is closed across a gap of {gap:.2f} m at {spot(run[0])}")
        mended.append(np.vstack([run[:-1], run[:1]]) if is_ajar else run)
        said += mends if is_ajar else []
    return (mended, said) if said else (runs, [])


def _areas(path: Path, features: list[MapFeature]) -> tuple[list[Shape], list[str]]:
    """A closed line counts as a polygon, since CAD has no other kind. Lines that stay open follow."""
    shapes, loose = [], []
    for feature in features:
        closed = [[vertices_along(line)] for line in feature.paths if is_closed(line)]
        shapes += [Shape(_polygon(path, rings), feature) for rings in feature.polygons + closed if rings]
        loose += [(line, feature) for line in feature.paths if len(line) > 1 and not is_closed(line)]
    owners = {vertex[:2].tobytes(): feature for line, feature in loose for vertex in line}
    runs = joined([line for line, _ in loose], 1e-7)
    mends: list[str] = []
    if not all(map(is_closed, runs)):
        mended, mends = _closed_up([line for line, _ in loose], features[0].reference)
        runs = mended if mends else runs
    for run in runs:
        points = vertices_along(run)
        geometry = _polygon(path, [points]) if is_closed(run) else shapely.LineString(points)
        shapes.append(Shape(geometry, owners[run[0, :2].tobytes()]))
    return shapes, mends


def _points(features: list[MapFeature]) -> list[Shape]:
    return [Shape(shapely.Point(point[:2]), feature) for feature in features for point in feature.points]


def _layer_shapes(
    path: Path, features: list[MapFeature], polygons: bool, lines: bool
) -> tuple[list[Shape], list[str]]:
    """The shapes of the kinds asked for, and notes on them."""
    if not polygons:
        return _lines(features), []
    shapes, mends = _areas(path, features)
    return shapes + (_points(features) if lines else []), mends


def _is_area_or_line(shape: Shape) -> bool:
    """Whether it was drawn as an area or a line, and is no point, circle or part of a block."""
    feature = shape.feature
    is_circle = len(feature.points) and "handle" in feature.attributes
    return not (feature.block or is_circle or shape.geometry.geom_type == "Point")


def read_shapes(
    path: Path, source: ShapeSource, key: str, journal: Journal, *, polygons: bool, lines: bool
) -> list[Shape]:
    """Those of the kinds asked for, from one layer, in the file's own coordinates.

    With both polygons and lines, points are read too: all three are to be grown by a buffer.
    """
    request = ShapeRequest(path, source, key, journal)
    features = format_of(path).shapes(request, polygons=polygons, lines=lines)
    layers: dict[str, list[MapFeature]] = {}
    for feature in features:
        layers.setdefault(feature.layer, []).append(feature)
    found = {name: _layer_shapes(path, layer, polygons, lines) for name, layer in layers.items()}
    wanted = {name: [s for s in shapes if lines or s.geometry.area] for name, (shapes, _) in found.items()}
    offered, what = [name for name in wanted if wanted[name]], "polygon" if polygons else "line"
    names = [name for name in offered if any(map(_is_area_or_line, wanted[name]))] or offered
    needs_buffer = isinstance(source, NoGoSource) and not lines
    if not names and needs_buffer and any(len(feature.points) for feature in features):
        raise InputError(
            f"{path}: holds points, which have no area. Set {key}.buffer to the distance that the road must "
            "keep from each, as in buffer = 15."
        )
    if len(names) != 1:
        drawn = "Draw one, or close the line" if polygons else "Draw it as a line, not a polygon or points"
        advice = f"Set {key}.name to one of: {listed(offered, 30)}" if names else drawn
        raise InputError(f"{path}: has {len(offered)} layers with a {what}. {advice}.")
    (name,) = names
    journal.note(*mends_note(path.name, found[name][1]))
    if unread := [other for other in offered if other != name]:
        journal.note(
            f'{path.name}: {key} is the layer "{name}". {listed(unread)} would need an entry of its own.'
        )
    has_shape = [f.paths or (polygons and (f.polygons or (lines and len(f.points)))) for f in layers[name]]
    if others := sum(not has for has in has_shape) + len(found[name][0]) - len(wanted[name]):
        advice = f" Set {key}.buffer to keep the road from points and lines too." if needs_buffer else ""
        journal.note(f"{path.name}: {key} leaves out {others} of its shapes, which are no {what}.{advice}")
    return wanted[name]


def reference_beside(
    side: Side, georeferencing: Georeferencing, line: Centreline, journal: Journal, what: str
) -> Reference:
    """How a file is read so that it lies by the road. It need not be under it."""
    along = line.at(np.linspace(0, line.length, 200))[:, :2]
    on_file = replace(
        georeferencing.work if georeferencing.reference.in_degrees else georeferencing.reference,
        order="known",
    )
    road = Side("baseline", georeferencing.drawn.path, on_file, convert(along, georeferencing.work, on_file))
    around = np.array([along.min(axis=0) - _NEARBY, along.max(axis=0) + _NEARBY])
    surroundings = replace(road, points=convert(around, georeferencing.work, on_file))
    sample = replace(side, points=side.points[:: 1 + len(side.points) // _MOST_POINTS])
    if fits := matches(road, side, georeferencing.study_unit):
        reference = the_one(road, side, fits)[1]
    elif fits := matches(sample, surroundings, georeferencing.study_unit):
        reference = the_one(sample, surroundings, fits)[0]
    else:
        raise InputError(str(apart(road, side, georeferencing.study_unit, what)))
    journal.note(*assumptions(side, reference, road))
    return reference


def placed(
    shapes: list[Shape],
    path: Path,
    source: ShapeSource,
    key: str,
    georeferencing: Georeferencing,
    line: Centreline,
    journal: Journal,
) -> Any:
    """The shapes' geometries in metres, mended where an outline crosses itself."""
    geometries = np.array([shape.geometry for shape in shapes], object)
    points = shapely.get_coordinates(geometries)
    stated = shapes[0].feature.reference.fitted_to(points).as_stated(source, key, path)
    reference = reference_beside(
        Side(key, path, stated, points), georeferencing, line, journal, f"{key} file"
    )
    moved = shapely.set_coordinates(geometries, convert(points, reference, georeferencing.work))
    # What the road's map cannot hold is on the other side of the world.
    moved[~np.isfinite(shapely.bounds(moved)).all(axis=1)] = shapely.Polygon()
    return shapely.make_valid(moved, method="structure", keep_collapsed=False)
