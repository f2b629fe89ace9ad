"""The site, the structures and the edges of a widened road, as lines for drawings and exports."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.geometry.centreline import beside
from hao_core.site.features import LINES
from warehouse.common.safe_text import one_line
from warehouse.delivery.road import Road
from warehouse.delivery.sections import SIDES

KINDS = {
    "no_go": "no-go area",
    "land": "priced land",
    "crossings": "line to cross",
    "streams": "stream",
    "zones": "zone",
}
STRUCTURES = ("bridge", "tunnel", "culvert")
EDGE = "road edge"
_TOLERANCE = 0.001  # m


class SiteLine(NamedTuple):
    """`points` is (n, 2), in metres. An outline ends on its first point."""

    kind: str
    name: str
    points: Floats


def _edges(road: Road, first: float, last: float) -> Iterator[Floats]:
    """The left one, and then the right."""
    distances = np.linspace(first, last, 2 * int(last - first) + 2)
    offsets = road.problem.settings.road.width / 2 + road.widening(distances)
    x, y = beside(road.centreline.at(distances), offsets * np.array([1, -1]))
    for side in range(2):
        yield shapely.get_coordinates(
            shapely.simplify(shapely.linestrings(x[:, side], y[:, side]), _TOLERANCE)
        )


def structure_lines(road: Road) -> Iterator[SiteLine]:
    """For each of the design's structures: its outline, or the axis of a culvert. Each kind is numbered."""
    met, numbers = road.problem.streams.on(road.centreline), Counter[str]()
    for one in road.design.structures:
        numbers[one.kind] += 1
        if one.kind == "culvert":
            index = np.abs(met.stations - one.from_station).argmin()
            points = met.spots[index] + one.length / 2 * np.array([[-1], [1]]) * met.directions[index]
        else:
            left, right = _edges(road, one.from_station, one.to_station)
            points = np.concatenate([right, left[::-1], right[:1]])
        yield SiteLine(one.kind, f"{one.kind} {numbers[one.kind]}", points)


def site_lines(road: Road) -> Iterator[SiteLine]:
    """Land of one name has one outline, whatever its prices: a raster has thousands of patches."""
    for field, kind in KINDS.items():
        features = getattr(road.problem.site, field)
        by_name: dict[str, list[object]] = {}
        for feature in features:
            by_name.setdefault(feature.name, []).append(feature.shape)
        for name, shapes in by_name.items():
            if field not in LINES:
                shapes = shapely.get_rings(
                    shapely.get_parts(shapely.orient_polygons(shapely.union_all(shapes)))
                )
            yield from (SiteLine(kind, one_line(name), shapely.get_coordinates(line)) for line in shapes)
    if road.problem.settings.road.widening:
        yield from map(SiteLine, (EDGE, EDGE), SIDES, _edges(road, 0.0, road.length))
    yield from structure_lines(road)
