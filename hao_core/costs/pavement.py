"""The pavement: a price for each metre of road, and for the extra width on tight curves."""

from collections.abc import Iterator

from hao_core.arrays import Floats
from hao_core.costs.base import Cost, SectionCost
from hao_core.results.design import Item
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.study.road import PavementLayer, TypicalSection


class PavementCost(Cost):
    def __init__(self, price: float) -> None:
        self.per_metre = price

    def items(self, works: Works) -> Iterator[Item]:
        length = works.sections.length
        yield Item(kind="pavement", quantity=length, unit="m", cost=length * self.per_metre)


class WideningCost(SectionCost):
    """`price` is per m²."""

    def __init__(self, price: float) -> None:
        self._price = price

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        return self._price * sections.widened_area[:, None]

    def items(self, works: Works) -> Iterator[Item]:
        area = float(works.sections.widened_area.sum()) * works.sections.step
        yield Item(kind="widening", quantity=area, unit="m²", cost=area * self._price)


class LayerCost(SectionCost):
    """The layers of the pavement, which widen with the road."""

    def __init__(self, road: TypicalSection) -> None:
        self._layers, self._areas = road.pavement, road.layer_areas
        self.per_metre = sum(
            layer.price * area for layer, area in zip(self._layers, self._areas, strict=True)
        )

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        return sum(layer.price * layer.thickness for layer in self._layers) * sections.widened_area[:, None]

    def volumes(self, sections: SectionSeries) -> Iterator[tuple[PavementLayer, float]]:
        widened = float(sections.widened_area.sum()) * sections.step
        for layer, area in zip(self._layers, self._areas, strict=True):
            yield layer, area * sections.length + layer.thickness * widened

    def items(self, works: Works) -> Iterator[Item]:
        for layer, volume in self.volumes(works.sections):
            yield Item(
                kind="pavement", name=layer.name, quantity=volume, unit="m³", cost=volume * layer.price
            )
