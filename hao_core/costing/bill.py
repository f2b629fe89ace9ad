"""Measures a road on close sections and prices it, item by item."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats, runs
from hao_core.costing.haul_plan import haul_plan
from hao_core.costing.site_items import site_items, trespasses
from hao_core.design import Bill, Item, Move, Wall
from hao_core.errors import InfeasibleError
from hao_core.problem import Problem
from hao_core.sections.areas import CUT, FILL, TOPSOIL, WALL
from hao_core.vertical.allocation import allocate
from hao_core.vertical.haul.builder import is_plain
from hao_core.vertical.model import Setup
from hao_core.vertical.stationing import Stationing

_LOWEST_WALL = 0.01  # m
_BALANCED = 1e-3  # of the earth that is dug and placed
_NETWORK_CELL = 5.0  # m


def _earthwork(setup: Setup, totals: Floats) -> Iterator[Item]:
    problem, costs = setup.problem, totals * setup.prices.direct
    if problem.settings.topsoil:
        yield Item(kind="topsoil", quantity=totals[TOPSOIL], unit="m³", cost=costs[TOPSOIL])
    for index, stratum in enumerate(problem.strata, CUT):
        name = stratum.name if problem.settings.materials else None
        yield Item(kind="cut", name=name, quantity=totals[index], unit="m³", cost=costs[index])
    yield Item(kind="fill", quantity=totals[FILL], unit="m³", cost=costs[FILL])
    if totals[WALL] > 0:
        yield Item(kind="wall", quantity=totals[WALL], unit="m²", cost=costs[WALL])


def _moving(setup: Setup, haul: tuple[Move, ...]) -> Iterator[Item]:
    settings = setup.problem.settings
    for way in setup.prices.classes:
        moves = [move for move in haul if move.haul_class == way.name]
        moment = sum(move.volume * move.distance for move in moves)
        cost = way.haul * moment + way.loading * sum(move.volume for move in moves)
        name = way.name if settings.haul_classes else None
        yield Item(kind="haul", name=name, quantity=moment, unit="m³·m", cost=cost)
    borrowed, wasted = _off_site(haul)
    if settings.costs.borrow is not None:
        yield Item(kind="borrow", quantity=borrowed, unit="m³", cost=borrowed * settings.costs.borrow)
    if settings.costs.waste is not None:
        yield Item(kind="waste", quantity=wasted, unit="m³", cost=wasted * settings.costs.waste)
    for pit in settings.borrow_pits + settings.waste_pits:
        ends = [(site, move.volume) for move in haul for site in (move.origin, move.destination)]
        volume = sum(volume for site, volume in ends if site.kind.endswith("pit") and site.name == pit.name)
        is_borrow = pit in settings.borrow_pits
        yield Item(
            kind="borrow" if is_borrow else "waste",
            name=pit.name,
            quantity=volume,
            unit="m³",
            cost=volume * pit.price,
        )
        if pit.opening_cost:
            opened = float(volume > 0)
            yield Item(
                kind="pit opening", name=pit.name, quantity=opened, unit="pit", cost=opened * pit.opening_cost
            )


def _off_site(haul: tuple[Move, ...]) -> tuple[float, float]:
    borrowed = sum(move.volume for move in haul if move.origin.kind == "off site")
    return borrowed, sum(move.volume for move in haul if move.destination.kind == "off site")


def _without_unserved(problem: Problem, haul: tuple[Move, ...], moved: float) -> tuple[Move, ...]:
    """Where only pits serve, what they cannot take or give must be too little to measure."""
    settings = problem.settings
    borrowed, wasted = _off_site(haul)
    for key, end, volume, fault, pits in (
        ("borrow", "origin", borrowed, "more fill than its cuts and pits can give", settings.borrow_pits),
        (
            "waste",
            "destination",
            wasted,
            "of room for earth that no fill or pit can take",
            settings.waste_pits,
        ),
    ):
        if getattr(settings.costs, key) is not None:
            continue
        unserved = [move for move in haul if getattr(move, end).kind == "off site"]
        if volume > _BALANCED * moved + 0.01:
            first = min(move.origin.from_station for move in unserved)
            last = max(move.origin.to_station for move in unserved)
            remedy = f'raise the capacity of "{pits[0].name}" by that much' if pits else f"add a {key} pit"
            raise InfeasibleError(
                f"the best balanced profile still needs {np.ceil(volume):,.0f} m³ {fault}, between stations "
                f"{first:,.0f} and {last:,.0f}. Set costs.{key}, or {remedy}."
            )
        haul = tuple(move for move in haul if move not in unserved)
    return haul


def _walls(close: Stationing, heights: Floats) -> tuple[Wall, ...]:
    return tuple(
        Wall(
            from_station=first * close.step,
            to_station=(last + 1) * close.step,
            max_height=heights[first : last + 1].max(),
            area=heights[first : last + 1].sum() * close.step,
        )
        for first, last in runs(heights > _LOWEST_WALL)
    )


def _warnings(problem: Problem, close: Stationing, walls: tuple[Wall, ...]) -> Iterator[str]:
    for first, last in runs(close.cutter.lacks_ground(close.tops) > 0):
        yield (
            f"Stations {first * close.step:,.0f} to {(last + 1) * close.step:,.0f} lack ground data under "
            "part of the road. No earthwork is counted there."
        )
    if walls and not problem.settings.costs.wall:
        yield (
            f"Along {sum(wall.to_station - wall.from_station for wall in walls):,.0f} m, from station "
            f"{walls[0].from_station:,.0f}, a side slope does not meet the ground within road.reach or the "
            f"survey. The {sum(wall.area for wall in walls):,.0f} m² of wall cost nothing: set costs.wall."
        )
    for stratum in problem.strata:
        if stratum.surface is not None and stratum.depth is None:
            unknown = np.isnan(stratum.surface.elevation(close.poses[:, 0], close.poses[:, 1])).sum()
            if unknown:
                yield (
                    f'The surface of "{stratum.name}" has no data along {unknown * close.step:,.0f} m, and '
                    "none of it is counted there. Give it a depth to use where the surface is missing."
                )


def bill_of(setup: Setup, close: Stationing, elevations: Floats) -> Bill:
    """`elevations` are those of the centreline at the close sections."""
    problem = setup.problem
    areas = close.areas(elevations[:, None])[:, 0]
    areas[areas[:, WALL] <= _LOWEST_WALL, WALL] = 0
    volumes = areas * close.step
    totals = volumes.sum(axis=0)
    allocation = allocate(setup, volumes, 1 if is_plain(problem) else round(_NETWORK_CELL / close.step))
    haul = _without_unserved(problem, haul_plan(setup, allocation), totals[CUT:].sum() + totals[FILL])
    paving = close.length * problem.settings.costs.pavement
    items = (
        *_earthwork(setup, totals),
        *_moving(setup, haul),
        Item(kind="pavement", quantity=close.length, unit="m", cost=paving),
        *site_items(problem, close, elevations),
    )
    walls = _walls(close, areas[:, WALL])
    return Bill(
        cost=sum(item.cost for item in items),
        length=close.length,
        items=items,
        haul=haul,
        clearing_order=tuple(problem.settings.blocks[k].name for k in allocation.choices.clearing_order),
        walls=walls,
        warnings=(*trespasses(problem, close, elevations), *_warnings(problem, close, walls)),
    )
