"""What earthwork and pavement cost more, or less, in a zone with its own prices."""

from collections.abc import Iterator, Sequence

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.costs.base import SectionCost
from hao_core.results.design import Item
from hao_core.sections.areas import CUT, FILL
from hao_core.sections.series import SectionSeries
from hao_core.sections.strata import Stratum
from hao_core.sections.works import Works
from hao_core.site.zones import Zones
from hao_core.study.costs import Costs

PRICES = ("cut", "rock", "fill", "pavement")


class ZoneCost(SectionCost):
    """The centreline decides which zone applies. `cut` is the top stratum, and `rock` the deepest."""

    def __init__(self, zones: Zones, costs: Costs, strata: Sequence[Stratum]) -> None:
        self._zones = zones
        self._usual = np.array([strata[0].price, strata[-1].price, costs.fill, costs.pavement])
        self.per_volume = sum(float(np.nanmax(np.append(zones.values[name], 0))) for name in PRICES[:3])

    def _pieces(self, sections: SectionSeries) -> tuple[Ints, Floats, Floats]:
        centres, headings = sections.poses[:, :2], sections.poses[:, 2]
        half = sections.step / 2 * np.column_stack([np.cos(headings), np.sin(headings)])
        return self._zones.pieces(centres - half, centres + half)

    def _premiums(self, middles: Floats, shares: Floats) -> Floats:
        premiums: Floats = np.nan_to_num(self._zones.at(middles, *PRICES) - self._usual) * shares[:, None]
        return premiums

    def _amounts(self, sections: SectionSeries, quantities: Floats) -> Floats:
        """(stations, k, prices) per metre."""
        amounts = np.ones((*quantities.shape[:2], len(PRICES)))
        amounts[..., :3] = quantities[..., [CUT, -1, FILL]]
        amounts[..., 1] -= (sections.sampler.spoil * sections.bored)[:, None]
        if quantities.shape[2] == CUT + 1:
            amounts[..., 0] = amounts[..., 1]
        return amounts

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        station, shares, middles = self._pieces(sections)
        premiums = np.zeros((len(quantities), len(PRICES)))
        np.add.at(premiums, station, self._premiums(middles, shares))
        costs: Floats = (self._amounts(sections, quantities) * premiums[:, None]).sum(axis=2)
        return costs

    def items(self, works: Works) -> Iterator[Item]:
        """The difference from the study's own prices, for the zones of each name."""
        sections = works.sections
        station, shares, middles = self._pieces(sections)
        amounts = self._amounts(sections, works.quantities[:, None])[station, 0] * sections.step
        costs = amounts * self._premiums(middles, shares)
        owners = np.column_stack(self._zones.owners(middles, *PRICES))
        names = np.array([*(zone.name for zone in self._zones.zones), None], object)[owners]
        for name in dict.fromkeys(names[owners >= 0]):
            length = shares[(names == name).any(axis=1)].sum() * sections.step
            yield Item(kind="zone", name=name, quantity=length, unit="m", cost=costs[names == name].sum())
