"""The corridor as the study gives it: a half width, widths by station, a polygon, or all of them."""

from pathlib import Path

import numpy as np
import shapely

from hao_core.corridor.region import Region
from hao_core.corridor.widths import LEEWAY, between_widths
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from warehouse.common.journal import Journal
from warehouse.files import limits
from warehouse.ingest.georeferencing import Georeferencing
from warehouse.ingest.site.shapes import placed, read_shapes
from warehouse.study_file.sources import ShapeSource, StudyCorridor

_KEY = "corridor.polygon"
_WIDEST = 500.0  # m of a polygon that are used on each side, unless half_width says otherwise


def read_polygon(
    path: Path, source: ShapeSource, georeferencing: Georeferencing, line: Centreline, journal: Journal
) -> Region:
    """In metres. Several polygons are joined, and their holes stay out of bounds."""
    shapes = read_shapes(path, source, _KEY, journal, polygons=True, lines=False)
    region = shapely.union_all(placed(shapes, path, source, _KEY, georeferencing, line, journal))
    along = line.at(np.linspace(0, line.length, 200))[:, :2]
    ends = shapely.points(along[[0, -1]])
    for name, gap in zip(("start", "end"), shapely.distance(region, ends), strict=True):
        if not gap <= LEEWAY:
            raise InputError(
                f"{path}: the {name} of the baseline is {gap:,.1f} m outside it. Extend the polygon."
            )
    # An outline is often snapped to the ends of the road, which would leave them no clearance.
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
    """The half width that contains the whole corridor, and its outline if it is narrower than that."""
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
