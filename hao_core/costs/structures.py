"""The price of bridges and tunnels."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.costs.base import SectionCost
from hao_core.results.design import Bill, Item, Structure
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import BRIDGE, KINDS, TUNNEL, Stretch, Structures
from hao_core.sections.works import Works
from hao_core.study.settings import Settings


def end_prices(settings: Settings) -> Floats:
    """Of one abutment and of one portal; infinite for a kind that the study does not allow."""
    bridges, tunnels = settings.bridges, settings.tunnels
    return np.array([bridges.abutment if bridges else np.inf, tunnels.portal if tunnels else np.inf], float)


def stretches_of(bill: Bill) -> Structures:
    return tuple(
        Stretch(KINDS.index(one.kind), one.from_station / bill.length, one.to_station / bill.length)
        for one in bill.structures
        if one.kind in KINDS
    )


class StructureCost(SectionCost):
    """`digging` is the price of the stratum that spoil counts as. A tunnel's own price includes that work."""

    def __init__(self, settings: Settings, digging: float) -> None:
        bridges, tunnels, self._width = settings.bridges, settings.tunnels, settings.road.width
        self._deck, self._piers = (bridges.price, bridges.pier_price) if bridges else (0.0, 0.0)
        self._bore, self._refund = (tunnels.price, tunnels.area * digging) if tunnels else (0.0, 0.0)
        self._ends = end_prices(settings)

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        if sections.shares is None:
            return np.zeros((len(elevations), 1))
        rates = self._deck + self._piers * np.maximum(elevations - sections.ground[:, None], 0)
        decks: Floats = self._width * sections.shares[:, BRIDGE, None] * rates
        return decks + (self._bore - self._refund) * sections.bored[:, None]

    def lumps(self, sections: SectionSeries) -> Iterator[tuple[float, float]]:
        for kind, *ends in sections.structures:
            yield from ((end * sections.length, float(self._ends[int(kind)])) for end in ends)

    def _parts(self, works: Works, stretch: Stretch) -> tuple[list[Item], float]:
        """The lines of the bill for one structure, and its greatest height or depth."""
        own, heights = works.sections.with_structures((stretch,)), works.elevations - works.sections.ground
        assert own.shares is not None
        lengths, ends = own.shares[:, stretch.kind] * own.step, 2 * self._ends[stretch.kind]
        height = float(np.abs(heights[lengths > 0]).max())
        if stretch.kind == TUNNEL:
            cost = self._bore * own.bored.sum() * own.step
            bore = Item(kind="tunnel", quantity=lengths.sum(), unit="m", cost=cost)
            return [bore, Item(kind="tunnel", name="portals", quantity=2, unit="each", cost=ends)], height
        area, under = self._width * lengths.sum(), self._width * float(lengths @ np.maximum(heights, 0))
        return [
            Item(kind="bridge", name="deck", quantity=area, unit="m²", cost=area * self._deck),
            Item(kind="bridge", name="piers", quantity=under, unit="m³", cost=under * self._piers),
            Item(kind="bridge", name="abutments", quantity=2, unit="each", cost=ends),
        ], height

    def items(self, works: Works) -> Iterator[Item]:
        parts = [item for stretch in works.sections.structures for item in self._parts(works, stretch)[0]]
        for label in dict.fromkeys(item.label for item in parts):
            own = [item for item in parts if item.label == label]
            totals = {"quantity": sum(item.quantity for item in own), "cost": sum(item.cost for item in own)}
            yield own[0].model_copy(update=totals)

    def structures(self, works: Works) -> Iterator[Structure]:
        for stretch in works.sections.structures:
            items, height = self._parts(works, stretch)
            first, last = (round(end * works.sections.length, 9) for end in stretch[1:])
            yield Structure(
                kind="bridge" if stretch.kind == BRIDGE else "tunnel",
                from_station=first,
                to_station=last,
                cost=sum(item.cost for item in items),
                length=round(last - first, 9),
                height=height,
            )
