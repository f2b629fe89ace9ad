"""The corridor as the study gives it: a half width, widths by station, a polygon, or all of them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.corridor.widths import LEEWAY, between_widths
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from warehouse.readers import limits
from warehouse.readers.journal import Journal
from warehouse.readers.kinds import Kind, kind_of
from warehouse.readers.lines.features import selected
from warehouse.readers.lines.joining import joined, shape_of
from warehouse.readers.lines.opening import read_features
from warehouse.readers.places.converting import convert
from warehouse.readers.places.matching import Side, matches, the_one
from warehouse.readers.places.reference import Reference
from warehouse.readers.places.remarks import apart, assumptions
from warehouse.readers.siting import Site
from warehouse.readers.sources import ShapeSource, StudyCorridor
from warehouse.readers.tables.table import read_table

_KEY = "corridor.polygon"
_WIDEST = 500.0  # m of a polygon that are used on each side, unless half_width says otherwise


def _ring(path: Floats) -> Floats:
    shape = shape_of(path)
    return shape.polyline(0.01) if isinstance(shape, Centreline) else shape


def _outlines(path: Path, source: ShapeSource, journal: Journal) -> tuple[list[list[Floats]], Reference]:
    """Polygons as their rings. A closed line counts as one, since CAD has no other kind."""
    kind = kind_of(path)
    if kind in (Kind.TABLE, Kind.WORKBOOK):
        table = read_table(path, _KEY, limits.LINE_FILE_BYTES, journal, source.name, source.columns)
        return [[table.stacked("x", "y")]], table.layout.reference
    features = selected(path, read_features(path, kind, source.name, _KEY), source, _KEY)
    found: dict[str, tuple[list[list[Floats]], Reference]] = {}
    for layer in dict.fromkeys(feature.layer for feature in features):
        members = [feature for feature in features if feature.layer == layer]
        polygons = [
            [ring[:, :2] for ring in rings] for member in members for rings in member.polygons if rings
        ]
        lines = joined([line for member in members for line in member.paths], 1e-7)
        polygons = polygons or [
            [_ring(line)] for line in lines if np.allclose(line[0, :2], line[-1, :2], 0, 1e-6)
        ]
        if polygons:
            found[layer] = polygons, members[0].reference
    if len(found) != 1:
        layers = f"Set {_KEY}.name to one of: {', '.join(found)}" if found else "Draw one, or close the line"
        raise InputError(f"{path}: has {len(found)} layers with a polygon. {layers}.")
    return next(iter(found.values()))


def read_polygon(path: Path, source: ShapeSource, site: Site, line: Centreline, journal: Journal) -> Region:
    """In metres. Several polygons are joined, and their holes stay out of bounds."""
    polygons, reference = _outlines(path, source, journal)
    if any(len(ring) < 3 for rings in polygons for ring in rings):
        raise InputError(f"{path}: has an outline of under three points. A polygon needs three.")
    points = np.concatenate([rings[0] for rings in polygons])
    side = Side(_KEY, path, reference.fitted_to(points).as_stated(source, _KEY, path), points)
    along = line.at(np.linspace(0, line.length, 200))[:, :2]
    on_file = replace(site.work if site.reference.in_degrees else site.reference, order="known")
    road = Side("baseline", site.drawn.path, on_file, convert(along, site.work, on_file))
    fits = matches(road, side, site.study_unit)
    if not fits:
        raise InputError(str(apart(road, side, site.study_unit, "corridor")))
    reference = the_one(road, side, fits)[1]
    journal.note(*assumptions(side, reference, road))
    rings = [[convert(ring, reference, site.work) for ring in polygon] for polygon in polygons]
    shapes = shapely.make_valid([shapely.Polygon(outer, holes) for outer, *holes in rings])
    region = shapely.union_all(shapely.buffer(shapes, 0))
    ends = shapely.points(along[[0, -1]])
    for name, gap in zip(("start", "end"), shapely.distance(region, ends), strict=True):
        if not gap <= LEEWAY:
            raise InputError(
                f"{path}: the {name} of the baseline is {gap:,.1f} m outside it. Extend the polygon."
            )
    # An outline is often snapped to the ends of the road, which would leave them no room.
    region = shapely.union_all([region, *shapely.buffer(ends, 2 * LEEWAY)])
    if not any(shapely.intersects(part, ends).all() for part in shapely.get_parts(region)):
        raise InputError(
            f"{path}: its polygons do not join the start of the baseline to its end. Close the gap."
        )
    if not shapely.intersects_xy(region.buffer(LEEWAY), *along.T).all():
        journal.note(f"The baseline itself leaves the corridor of {path.name}.")
    return region


def corridor_of(
    corridor: StudyCorridor, polygon: Region | None, line: Centreline, journal: Journal
) -> tuple[float, Region | None]:
    """The half width that holds the whole corridor, and its outline if it is narrower than that."""
    widest, region = [corridor.half_width or np.inf], polygon
    stated = [
        ("half_width", corridor.half_width or 0),
        *(("widths", max(w.left, w.right)) for w in corridor.widths),
    ]
    for key, width in stated:
        if width > limits.HALF_WIDTH:
            raise InputError(
                f"corridor.{key} is {width:,.6g} m, and the limit is {limits.HALF_WIDTH:,.0f} m. Narrow it."
            )
    if corridor.widths:
        rows = np.array([(width.station, width.left, width.right) for width in corridor.widths])
        widest.append(max(rows[:, 1:].max(), LEEWAY))
        strip = between_widths(line, rows)
        region = strip if polygon is None else strip.intersection(polygon)
    if polygon is not None:
        outline = shapely.get_coordinates(polygon.segmentize(max(2.0, polygon.length / 5000)))
        farthest = shapely.distance(shapely.LineString(line.polyline(0.1)), shapely.points(outline)).max() + 1
        if min(widest) == np.inf and farthest > _WIDEST:
            journal.note(
                f"The corridor is held to {_WIDEST:g} m from the baseline. corridor.half_width changes that."
            )
            farthest = _WIDEST
        widest.append(farthest)
    return float(min(widest)), region
