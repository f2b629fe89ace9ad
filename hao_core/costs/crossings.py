"""Where a road meets the lines that cost money to cross."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.costs.base import LumpCost
from hao_core.geometry.centreline import Centreline
from hao_core.results.design import Item
from hao_core.sections.works import Works
from hao_core.site.features import Feature, shapes_of

_SAME_SPOT = 0.01  # m
_MARGIN = 0.03  # m, for the chords that stand for the road


class CrossingCost(LumpCost):
    def __init__(self, lines: Sequence[Feature], width: float) -> None:
        self.lines, self._shapes, self._width = lines, shapes_of(lines), width
        self._tree = shapely.STRtree(self._shapes)

    def on(self, road: Centreline) -> list[tuple[float, Feature]]:
        """The station of each crossing, and its line.

        A line that only runs in under the road's edge counts once, or the road would be laid on top of it.
        """
        centre = shapely.LineString(road.polyline(0.02))
        near = self._tree.query(centre, "dwithin", self._width / 2)
        if not len(near):
            return []
        formation = centre.buffer(self._width / 2, quad_segs=2, cap_style="flat")
        under = shapely.line_merge(shapely.intersection(self._shapes[near], formation))
        parts, owners = shapely.get_parts(under, return_index=True)
        found = []
        for part, owner, met in zip(parts, near[owners], shapely.intersection(parts, centre), strict=True):
            spots = shapely.centroid(shapely.get_parts(part if met.is_empty else met))
            stations = np.sort(shapely.line_locate_point(centre, spots))
            apart = np.diff(stations, prepend=-np.inf) > _SAME_SPOT
            found += [(float(station), self.lines[owner]) for station in stations[apart]]
        return sorted(found, key=lambda crossing: crossing[0])

    def lumps(self, road: Centreline) -> list[tuple[float, float]]:
        return [(station, line.price) for station, line in self.on(road)]

    @cached_property
    def _too_near(self) -> Any:
        """For each line, where the centreline has it under the road's edge."""
        return shapely.buffer(self._shapes, 0.51 * self._width + _MARGIN, quad_segs=4)

    def unpaid(self, road: Centreline, freedom: float) -> Any:
        centre = shapely.LineString(road.polyline(0.02))
        near = self._tree.query(centre, "dwithin", 2 * freedom + self._width)
        if not len(near := [index for index in near if self.lines[index].price > 0]):
            return None
        areas = self._too_near[near]
        paid = shapely.buffer(shapely.intersection(areas, centre), freedom + self._width, quad_segs=2)
        return shapely.union_all(shapely.difference(areas, paid))

    def tips(self, road: Centreline) -> Floats:
        """For each piece that the road cuts off a line, its point furthest from the road."""
        centre, tips = shapely.LineString(road.polyline(0.1)), [np.empty((0, 2))]
        crossed = self._shapes[self._tree.query(centre, "intersects")]
        for piece in shapely.get_parts(shapely.difference(crossed, centre)):
            points = shapely.get_coordinates(piece)
            if len(points):
                tips.append(points[[shapely.distance(shapely.points(points), centre).argmax()]])
        return np.concatenate(tips)

    def items(self, works: Works) -> Iterator[Item]:
        crossed = [line for _, line in self.on(works.sections.road)]
        for name in dict.fromkeys(line.name for line in self.lines):
            prices = [line.price for line in crossed if line.name == name]
            yield Item(kind="crossing", name=name, quantity=len(prices), unit="each", cost=sum(prices))

    def of_steps(self, steps: Any) -> Floats:
        step, line = self._tree.query(steps, "intersects")
        prices = np.array([feature.price for feature in self.lines])
        return np.bincount(step, prices[line], len(steps)).astype(float)
