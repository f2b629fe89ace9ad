"""The site, and the edges of a widened road, as lines for drawings and exports."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.geometry.centreline import beside
from warehouse.common.safe_text import one_line
from warehouse.delivery.road import Road
from warehouse.delivery.sections import SIDES

KINDS = {"no_go": "no-go area", "land": "priced land", "crossings": "line to cross"}
EDGE = "road edge"
_TOLERANCE = 0.001  # m


class SiteLine(NamedTuple):
    """`points` is (n, 2), in metres. An outline ends on its first point."""

    kind: str
    name: str
    points: Floats


def _edges(road: Road) -> Iterator[SiteLine]:
    distances = np.linspace(0, road.length, 2 * int(road.length) + 2)
    offsets = road.problem.settings.road.width / 2 + road.widening(distances)
    x, y = beside(road.centreline.at(distances), offsets * np.array([1, -1]))
    for index, side in enumerate(SIDES):
        line = shapely.simplify(shapely.linestrings(x[:, index], y[:, index]), _TOLERANCE)
        yield SiteLine(EDGE, side, shapely.get_coordinates(line))


def site_lines(road: Road) -> Iterator[SiteLine]:
    """Land of one name has one outline, whatever its prices: a raster has thousands of patches."""
    for field, kind in KINDS.items():
        features = getattr(road.problem.site, field)
        by_name: dict[str, list[object]] = {}
        for feature in features:
            by_name.setdefault(feature.name, []).append(feature.shape)
        for name, shapes in by_name.items():
            if field != "crossings":
                shapes = shapely.get_rings(
                    shapely.get_parts(shapely.orient_polygons(shapely.union_all(shapes)))
                )
            yield from (SiteLine(kind, one_line(name), shapely.get_coordinates(line)) for line in shapes)
    if road.problem.settings.road.widening:
        yield from _edges(road)
