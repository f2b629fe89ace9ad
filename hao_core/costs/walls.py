"""Retaining walls: the face that is left where a side slope ends short of the ground."""

from collections.abc import Iterator

from hao_core.arrays import Floats, runs
from hao_core.costs.base import SectionCost
from hao_core.results.design import Bill, Item, Wall
from hao_core.sections.areas import WALL
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.study.costs import Costs

LOWEST_WALL = 0.01  # m; a lower face is only rounding
_SLOPE_LEFT_OUT = 25.0  # m³ for each m² of face: a wedge that would run on for 50 m


def walls_of(works: Works) -> tuple[Wall, ...]:
    heights, step = works.quantities[:, WALL], works.sections.step
    return tuple(
        Wall(
            from_station=first * step,
            to_station=(last + 1) * step,
            max_height=heights[first : last + 1].max(),
            area=heights[first : last + 1].sum() * step,
        )
        for first, last in runs(heights > LOWEST_WALL)
    )


def _items(works: Works, price: float) -> Iterator[Item]:
    if area := sum(wall.area for wall in walls_of(works)):
        yield Item(kind="wall", quantity=area, unit="m²", cost=area * price)


class WallCost(SectionCost):
    """`price` is per m² of face."""

    def __init__(self, price: float) -> None:
        self._price = self.per_volume = price

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        return self._price * quantities[..., WALL]

    def items(self, works: Works) -> Iterator[Item]:
        return _items(works, self._price)


class UnpricedWalls(WallCost):
    """The bill has no price for them. The search pays for the slope that a wall may stand in for."""

    def __init__(self, costs: Costs) -> None:
        earthwork = costs.cut + costs.fill + max(costs.borrow or 0.0, costs.waste or 0.0)
        super().__init__(_SLOPE_LEFT_OUT * earthwork)

    def deterrent(self, bill: Bill) -> float:
        return self._price * sum(wall.area for wall in bill.walls)

    def items(self, works: Works) -> Iterator[Item]:
        return _items(works, 0.0)

    def warnings(self, works: Works) -> Iterator[str]:
        if walls := walls_of(works):
            yield (
                f"Along {sum(wall.to_station - wall.from_station for wall in walls):,.0f} m, from station "
                f"{walls[0].from_station:,.0f}, a side slope does not meet the ground within road.reach "
                f"or the survey. The {sum(wall.area for wall in walls):,.0f} m² of wall cost nothing: "
                "set costs.wall."
            )
