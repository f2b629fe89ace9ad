"""Topsoil, stripped from the whole footprint."""

from collections.abc import Iterator

from hao_core.arrays import Floats
from hao_core.costs.base import SectionCost
from hao_core.results.design import Item
from hao_core.sections.areas import TOPSOIL
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works


class TopsoilCost(SectionCost):
    """`price` is per m³."""

    def __init__(self, price: float) -> None:
        self.per_volume = price

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        return self.per_volume * quantities[..., TOPSOIL]

    def items(self, works: Works) -> Iterator[Item]:
        volume = float(works.quantities[:, TOPSOIL].sum()) * works.sections.step
        yield Item(kind="topsoil", quantity=volume, unit="m³", cost=volume * self.per_volume)
