"""What a road takes from its site: land, crossings and widened pavement."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.design import Item
from hao_core.geometry.locating import nearest_stations
from hao_core.problem import Problem
from hao_core.sections.areas import LEFT, RIGHT
from hao_core.site.footprint import footprint
from hao_core.vertical.stationing import Stationing


def footprint_of(close: Stationing, elevations: Floats) -> Any:
    return footprint(close.road, close.stations, close.areas(elevations[:, None])[:, 0, [LEFT, RIGHT]])


def site_items(problem: Problem, close: Stationing, elevations: Floats) -> Iterator[Item]:
    widening = close.cutter.widening
    if widening.applies:
        area = float(close.widened_area.sum()) * close.step
        yield Item(kind="widening", quantity=area, unit="m²", cost=area * widening.price)
    if problem.land is not None:
        for name, area, cost in problem.land.taken(footprint_of(close, elevations)):
            yield Item(kind="land", name=name, quantity=area, unit="m²", cost=cost)
    if problem.crossings is not None:
        crossed = [line for _, line in problem.crossings.on(close.road)]
        for name in dict.fromkeys(line.name for line in problem.crossings.lines):
            prices = [line.price for line in crossed if line.name == name]
            yield Item(kind="crossing", name=name, quantity=len(prices), unit="each", cost=sum(prices))


def trespasses(problem: Problem, close: Stationing, elevations: Floats) -> Iterator[str]:
    if problem.no_go is None:
        return
    works = footprint_of(close, elevations)
    for area in np.sort(problem.no_go.touched_by(works)[1]):
        overlap = works.intersection(problem.no_go.areas[area].shape)
        station = nearest_stations(close.road, shapely.get_coordinates(overlap.point_on_surface()))[0]
        name = problem.no_go.keys[area]
        yield f"The works cover {overlap.area:,.1f} m² of {name}, near station {station:,.0f}."
