"""The carbon from building a road and from using it, and its price."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.costs.base import SectionCost
from hao_core.costs.pavement import LayerCost
from hao_core.costs.traffic import TrafficCost
from hao_core.results.design import Item
from hao_core.sections.areas import CUT, FILL, TOPSOIL, WALL
from hao_core.sections.series import SectionSeries
from hao_core.sections.structures import BRIDGE, KINDS
from hao_core.sections.works import Works
from hao_core.study.settings import Settings


class CarbonCost(SectionCost):
    """In the search, the traffic pays for its own carbon as part of the price of fuel."""

    def __init__(self, settings: Settings, traffic: TrafficCost | None) -> None:
        assert settings.carbon is not None
        self._settings, self._factors, self._traffic = settings, settings.carbon, traffic
        road, self._per_kg = settings.road, settings.carbon.price / 1000
        layers = sum(layer.carbon * area for layer, area in zip(road.pavement, road.layer_areas, strict=True))
        self.per_metre = self._per_kg * (self._factors.pavement + layers)
        self.per_volume = self._per_kg * (self._factors.cut + self._factors.fill + self._factors.wall)

    def _of_earthwork(self, quantities: Floats) -> Floats:
        factors, kilograms = self._factors, np.zeros(quantities.shape[-1])
        kilograms[CUT:] = kilograms[TOPSOIL] = factors.cut
        kilograms[[FILL, WALL]] = factors.fill, factors.wall
        return quantities @ kilograms

    def _of_structures(self, sections: SectionSeries) -> Floats:
        decks = 0.0 if sections.shares is None else self._settings.road.width * sections.shares[:, BRIDGE]
        return self._factors.bridge * decks + self._factors.tunnel * sections.bored

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        return self._per_kg * (self._of_earthwork(quantities) + self._of_structures(sections)[:, None])

    def items(self, works: Works) -> Iterator[Item]:
        sections, factors, life = works.sections, self._factors, self._settings.traffic
        building = (
            float((self._of_earthwork(works.quantities) + self._of_structures(sections)).sum())
            * sections.step
            + factors.pavement * sections.length
        )
        building += sum(
            layer.carbon * volume for layer, volume in LayerCost(self._settings.road).volumes(sections)
        )
        yield Item(
            kind="carbon", name="building", quantity=building / 1000, unit="t", cost=building * self._per_kg
        )
        if self._traffic is not None and life is not None:
            yearly = factors.fuel * self._traffic.yearly_litres(works)
            cost = yearly * self._per_kg * life.present_value
            yield Item(kind="carbon", name="use", quantity=yearly * life.years / 1000, unit="t", cost=cost)

    def warnings(self, works: Works) -> Iterator[str]:
        for kind in dict.fromkeys(KINDS[stretch.kind] for stretch in works.sections.structures):
            if not getattr(self._factors, kind):
                yield f"The carbon leaves out the {kind}s themselves: set carbon.{kind}."
