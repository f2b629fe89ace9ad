"""A culvert at each stream that the road crosses on the ground."""

from collections.abc import Iterable, Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.profile_limit import Bound, Limit
from hao_core.costs.crossings import CrossingCost
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.spline import ELEVATION
from hao_core.results.design import Item, Structure
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import GROUND, kinds_at
from hao_core.sections.works import Works
from hao_core.site.crossings import LinesToCross, Meetings
from hao_core.standards.culverts import culvert_length
from hao_core.study.road import TypicalSection
from hao_core.study.structures import Culverts
from hao_core.terrain import Terrain


class CulvertCost(CrossingCost):
    """The invert lies on the stream's bed, so the cost rises in a straight line with the road's level."""

    def __init__(
        self, streams: LinesToCross, terrain: Terrain, culverts: Culverts, road: TypicalSection
    ) -> None:
        super().__init__(streams)
        self._terrain, self._culverts, self._road = terrain, culverts, road
        least = self._lengths(np.array(culverts.diameter + culverts.min_cover), np.ones(1))
        self._prices = (
            np.where(self._prices > 0, self._prices, culverts.price) * least + 2 * culverts.headwall
        )

    def _lengths(self, heights: Floats, cosines: Floats) -> Floats:
        road = self._road
        edges = 2 * heights - road.crossfall / 100 * road.width
        return culvert_length(road.width, road.fill_slope, edges, np.abs(cosines))

    def _costs(self, met: Meetings, lengths: Floats) -> Floats:
        prices = np.array([line.price or self._culverts.price for line in met.lines])
        costs: Floats = prices * lengths + 2 * self._culverts.headwall
        return costs

    def lumps(self, sections: SectionSeries) -> Iterable[tuple[float, float]]:
        """All of the price is in the charges."""
        return ()

    def charges_along(self, road: Centreline, length: float) -> Iterator[Limit]:
        met = self._crossings.on(road)
        on_bed, higher = (self._costs(met, self._lengths(np.array(h), met.cosines(road))) for h in (0.0, 1.0))
        free_at = np.nan_to_num(met.ground(self._terrain) - on_bed / (higher - on_bed), nan=np.inf)
        yield Limit(
            ELEVATION,
            met.stations * length / road.length,
            Bound.by_key("culverts.price", np.full(len(free_at), -np.inf)),
            Bound.by_key("culverts.price", free_at),
            price=higher - on_bed,
            on_ground=True,
            moves=met.moves(road, self._terrain),
        )

    def structures(self, works: Works) -> Iterator[Structure]:
        road, culverts = works.sections.road, self._culverts
        met = self._crossings.on(road)
        heights = works.profile(met.stations) - met.ground(self._terrain)
        # A profile as drawn may lack the cover. Its culvert is then sunk into the bed.
        lengths = self._lengths(np.fmax(heights, culverts.diameter + culverts.min_cover), met.cosines(road))
        costs = self._costs(met, lengths)
        for index in np.flatnonzero(
            kinds_at(works.sections.structures, met.stations / road.length) == GROUND
        ):
            yield Structure(
                kind="culvert",
                from_station=met.stations[index],
                to_station=met.stations[index],
                cost=costs[index],
                length=lengths[index],
                height=np.nan_to_num(heights[index]),
                name=met.lines[index].name,
            )

    def items(self, works: Works) -> Iterator[Item]:
        culverts = list(self.structures(works))
        ends = 2 * len(culverts) * self._culverts.headwall
        length, cost = sum(one.length for one in culverts), sum(one.cost for one in culverts)
        yield Item(kind="culvert", quantity=length, unit="m", cost=cost - ends)
        yield Item(kind="culvert", name="headwalls", quantity=2 * len(culverts), unit="each", cost=ends)
