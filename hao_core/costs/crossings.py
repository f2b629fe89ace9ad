"""Where a road meets the lines that cost money to cross."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.costs.base import LumpCost
from hao_core.geometry.centreline import Centreline
from hao_core.results.design import Item
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.site.crossings import LinesToCross

_MARGIN = 0.03  # m, for the chords that stand for the road


class CrossingCost(LumpCost):
    def __init__(self, lines: LinesToCross) -> None:
        self._crossings, self.lines, self._width = lines, lines.lines, lines.width
        self._shapes, self._tree = lines.shapes, lines.tree
        self._prices = np.array([line.price for line in self.lines], float)

    def lumps(self, sections: SectionSeries) -> Iterable[tuple[float, float]]:
        met = self._crossings.on(sections.road)
        return zip(met.stations.tolist(), (line.price for line in met.lines), strict=True)

    @cached_property
    def _too_near(self) -> Any:
        """For each line, where the centreline has it under the road's edge."""
        return shapely.buffer(self._shapes, 0.51 * self._width + _MARGIN, quad_segs=4)

    def unpaid(self, road: Centreline, freedom: float) -> Any:
        centre = shapely.LineString(road.polyline(0.02))
        near = self._tree.query(centre, "dwithin", 2 * freedom + self._width)
        if not len(near := [index for index in near if self._prices[index] > 0]):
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
        crossed = self._crossings.on(works.sections.road).lines
        for name in dict.fromkeys(line.name for line in self.lines):
            prices = [line.price for line in crossed if line.name == name]
            yield Item(kind="crossing", name=name, quantity=len(prices), unit="each", cost=sum(prices))

    def of_steps(self, steps: Any) -> Floats:
        step, line = self._tree.query(steps, "intersects")
        return np.bincount(step, self._prices[line], len(steps)).astype(float)
