"""What a cost provides. The search, its gradient, the MILP and the bill all price a road through this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.centreline import Centreline
from hao_core.results.design import Bill, Item, Structure
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works


class Cost(ABC):
    """One term of a road's cost, apart from earthwork and haul.

    `per_metre` is what each metre of road costs wherever it lies. `per_volume` is roughly the most that
    this cost adds to a cubic metre of earthwork: the search's penalties are set above that.
    """

    per_metre = 0.0
    per_volume = 0.0

    @abstractmethod
    def items(self, works: Works) -> Iterable[Item]:
        """The lines of the bill for a finished road."""

    def warnings(self, works: Works) -> Iterable[str]:
        return ()

    def charges(self, length: float, count: int) -> Iterable[Limit]:
        """What depends on the grade: bounds with a price, each at `count` evenly spaced stations."""
        return ()

    def charges_along(self, road: Centreline, length: float) -> Iterable[Limit]:
        """Those that depend on the plan. `length` may differ a little from the road's."""
        return ()

    def lumps(self, sections: SectionSeries) -> Iterable[tuple[float, float]]:
        """The station and the price of what is paid at single spots, whatever the profile."""
        return ()

    def structures(self, works: Works) -> Iterable[Structure]:
        return ()

    def deterrent(self, bill: Bill) -> float:
        """What the search pays for this road, but the bill does not."""
        return 0.0


class SectionCost(Cost):
    """A cost that depends on where a cross-section lies, and on the road's height there."""

    @abstractmethod
    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        """The cost per metre of road at (stations, k) elevations, which have (stations, k, q) quantities.

        A result of shape (stations, 1) holds at every height.
        """


class LumpCost(Cost):
    """A price that is paid at single spots along the road, which the search can try to go round."""

    @abstractmethod
    def of_steps(self, steps: Any) -> Floats:
        """The price of each of an array of short shapely lines, for the first rough search."""

    def unpaid(self, road: Centreline, freedom: float) -> Any:
        """The shapely area that the centreline must keep out of to pay no more, if the cost can say.

        It leaves each spot that is paid for free to move by `freedom` metres.
        """
        return None

    def tips(self, road: Centreline) -> Floats:
        """(n, 2) points, each of which the road could pass on the other side to pay less."""
        return np.empty((0, 2))
