"""Measures a road on dense sections and prices it, item by item."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats, runs
from hao_core.costs.walls import walls_of
from hao_core.errors import InfeasibleError
from hao_core.finishing.billing.drainage import trapped_sags
from hao_core.finishing.billing.haul_plan import haul_plan
from hao_core.haul.builder import is_one_chain
from hao_core.problem import Problem
from hao_core.results.design import Bill, Compliance, Item, Move
from hao_core.sections.areas import CUT, FILL
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.vertical.linear.allocation import allocate
from hao_core.vertical.profile_problem import ProfileProblem

# In the order of building. The other items follow.
_LEADING = {"topsoil": 0, "cut": 1, "fill": 2, "wall": 3, "culvert": 4, "bridge": 5, "tunnel": 6}
_BALANCED = 1e-3  # of the earth that is dug and placed
_NETWORK_CELL = 5.0  # m


def _earthwork(inner: ProfileProblem, totals: Floats, spoil: float) -> Iterator[Item]:
    """The `totals` count the `spoil` of tunnels as cut. It is hauled, but not paid for as dug."""
    totals = np.append(totals[:-1], max(totals[-1] - spoil, 0.0))
    problem, costs = inner.problem, totals * inner.prices.direct
    for index, stratum in enumerate(problem.strata, CUT):
        name = stratum.name if problem.settings.materials else None
        yield Item(kind="cut", name=name, quantity=totals[index], unit="m³", cost=costs[index])
    yield Item(kind="fill", quantity=totals[FILL], unit="m³", cost=costs[FILL])
    if spoil:
        yield Item(kind="tunnel", name="spoil", quantity=spoil, unit="m³", cost=0.0)


def _moving(inner: ProfileProblem, haul: tuple[Move, ...]) -> Iterator[Item]:
    settings = inner.problem.settings
    for way in inner.prices.classes:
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
    if settings.sidecast is not None:
        cast = sum(move.volume for move in haul if move.destination.kind == "sidecast")
        yield Item(kind="sidecast", quantity=cast, unit="m³", cost=cast * settings.sidecast.price)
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


def _warnings(problem: Problem, dense: SectionSeries) -> Iterator[str]:
    for first, last in runs(dense.sampler.lacks_ground(dense.tops) > 0):
        yield (
            f"Stations {first * dense.step:,.0f} to {(last + 1) * dense.step:,.0f} lack ground data under "
            "part of the road. No earthwork is counted there."
        )
    for stratum in problem.strata:
        if stratum.surface is not None and stratum.depth is None:
            unknown = np.isnan(stratum.surface.elevation(dense.poses[:, 0], dense.poses[:, 1])).sum()
            if unknown:
                yield (
                    f'The surface of "{stratum.name}" has no data along {unknown * dense.step:,.0f} m, and '
                    "none of it is counted there. Give it a depth to use where the surface is missing."
                )


def bill_of(inner: ProfileProblem, works: Works) -> tuple[Bill, list[Compliance]]:
    """The bill, and the checks of the constraints on the footprint."""
    problem, dense = inner.problem, works.sections
    volumes = works.quantities * dense.step
    totals = volumes.sum(axis=0)
    allocation = allocate(inner, volumes, 1 if is_one_chain(problem) else round(_NETWORK_CELL / dense.step))
    haul = _without_unserved(problem, haul_plan(inner, allocation), totals[CUT:].sum() + totals[FILL])
    spoil = dense.sampler.spoil * float(dense.bored.sum()) * dense.step
    items = [*_earthwork(inner, totals, spoil), *_moving(inner, haul)]
    items += [item for cost in problem.costs for item in cost.items(works)]
    items.sort(key=lambda item: _LEADING.get(item.kind, len(_LEADING)))
    checks = [check for constraint in problem.constraints for check in constraint.check_works(works)]
    warnings = [breach for check in checks for breach in check.breaches]
    warnings += [
        *_warnings(problem, dense),
        *(text for cost in problem.costs for text in cost.warnings(works)),
    ]
    if problem.settings.culverts or problem.settings.structure_tables:
        warnings += trapped_sags(works)
    structures = [structure for cost in problem.costs for structure in cost.structures(works)]
    bill = Bill(
        cost=sum(item.cost for item in items),
        length=dense.length,
        items=tuple(items),
        haul=haul,
        clearing_order=tuple(problem.settings.blocks[k].name for k in allocation.choices.clearing_order),
        walls=walls_of(works),
        warnings=tuple(warnings),
        structures=tuple(sorted(structures, key=lambda structure: structure.from_station)),
        unsurveyed=float(dense.sampler.lacks_ground(dense.tops).sum() * dense.step),
    )
    return bill, checks
