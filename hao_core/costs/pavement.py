"""The pavement: a price for each metre of road, and for the extra width on tight curves."""

from collections.abc import Iterator

from hao_core.arrays import Floats
from hao_core.costs.base import Cost, SectionCost
from hao_core.results.design import Item
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works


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
