"""Bills side by side, and the haul plan."""

from collections.abc import Mapping, Sequence

import numpy as np

from hao_core.geometry.locating import nearest_stations
from hao_core.results.design import Bill, HaulEnd, Move
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.road import Road
from warehouse.formats.site_tables.writing import quantity_of
from warehouse.report.figures import NONE, Table, number, station_range

_TRIVIAL = 0.02  # of all the earth that is moved


def _labels(bills: Mapping[str, Bill]) -> list[str]:
    longest_first = sorted(bills.values(), key=lambda bill: -len(bill.items))
    return list(dict.fromkeys(item.label for bill in longest_first for item in bill.items))


def costs_side_by_side(delivery: Delivery, bills: Mapping[str, Bill], with_saving: bool = False) -> Table:
    units = delivery.units

    def row(label: str, values: list[float], digits: int = 0) -> list[str]:
        saving = [values[-2] - values[-1]] if with_saving else []
        return [label, *(number(value, digits) for value in values + saving)]

    def cost_of(label: str, bill: Bill) -> float:
        return sum(item.cost for item in bill.items if item.label == label)

    apart = []
    if delivery.problem.settings.traffic:
        apart.append(row("of which building", [bill.cost - bill.use_cost for bill in bills.values()]))
        apart.append(row("of which use, discounted", [bill.use_cost for bill in bills.values()]))
    return Table(
        ["Cost item", *bills, *["Saving"] * with_saving],
        [row(label, [cost_of(label, bill) for bill in bills.values()]) for label in _labels(bills)],
        [
            row("Total", [bill.cost for bill in bills.values()]),
            *apart,
            row(f"Length, {units.length_label}", [units.length(bill.length) for bill in bills.values()], 1),
        ],
    )


def costs(delivery: Delivery) -> Table:
    return costs_side_by_side(
        delivery, delivery.run.compared_bills, delivery.is_optimized and "baseline" in delivery.roads
    )


def quantities(delivery: Delivery) -> Table:
    bills, rows = delivery.run.compared_bills, []
    for label in _labels(bills):
        found = [
            [quantity_of(i, delivery.units) for i in b.items if i.label == label] for b in bills.values()
        ]
        unit = next(unit for amounts in found for _, unit in amounts)
        rows.append([label, unit, *(number(sum(amount for amount, _ in amounts)) for amounts in found)])
    return Table(["Quantity", "Unit", *bills], rows, words=(0, 1))


def _furthest(road: Road, other: Road) -> float:
    points = other.centreline.at(np.linspace(0, other.length, 400))[:, :2]
    beside = road.centreline.at(nearest_stations(road.centreline, points))[:, :2]
    return float(np.hypot(*(points - beside).T).max())


def alternatives(delivery: Delivery) -> Table:
    best, units = delivery.road, delivery.units
    roads = [road for role, road in delivery.roads.items() if role != "baseline"]
    table = costs_side_by_side(delivery, {road.role.capitalize(): road.design for road in roads})
    further = [
        ["Dearer than the optimized by", *(number(road.design.cost - best.design.cost) for road in roads)],
        [
            f"Furthest from the optimized, about, {units.length_label}",
            *(number(units.length(_furthest(best, road)), 1) for road in roads),
        ],
        ["Meets the standards", *("yes" if road.design.meets_standards else "NO" for road in roads)],
        ["MILP gap", *(f"{road.design.gap:.2%}" for road in roads)],
    ]
    return Table(table.headings, table.rows, [*table.totals, *further])


def by_curves(delivery: Delivery) -> Table:
    units, best = delivery.units, delivery.road.design.cost
    return Table(
        ["Curves", "Cost", "Dearer than the optimized by", f"Length, {units.length_label}"],
        [
            [
                str(road.curves),
                number(road.cost),
                number(road.cost - best),
                number(units.length(road.length), 1),
            ]
            for road in delivery.result.by_curves
        ],
        words=(),
    )


def _without_trivial(moves: Sequence[Move]) -> tuple[Sequence[Move], Sequence[Move]]:
    """The moves that get a row each, and the smallest ones, which together hardly count."""
    volumes = np.sort([move.volume for move in moves])
    count = int((volumes.cumsum() <= _TRIVIAL * volumes.sum()).sum())
    if count < 2:
        return moves, ()
    return [m for m in moves if m.volume >= volumes[count]], [m for m in moves if m.volume < volumes[count]]


def haul(delivery: Delivery) -> Table:
    road, units, settings = delivery.road, delivery.units, delivery.problem.settings

    def place(site: HaulEnd) -> str:
        if site.kind == "off site":
            return site.kind
        stations = station_range(road, units, site.from_station, site.to_station)
        if site.kind == "sidecast":
            return f"sidecast, {stations}"
        return stations if site.name is None else f"{site.kind} {site.name}, {stations}"

    moves, small = _without_trivial(road.design.haul)
    words = {
        "Step": [str(move.time_step) for move in moves] if settings.blocks else None,
        "From": [place(move.origin) for move in moves],
        "To": [place(move.destination) for move in moves],
        "Material": [move.material for move in moves] if settings.materials else None,
        "Haul class": [move.haul_class or NONE for move in moves] if settings.haul_classes else None,
    }
    columns = {heading: cells for heading, cells in words.items() if cells is not None}
    texts = tuple(range(len(columns)))
    columns[f"Volume as dug, {units.volume_label}"] = [number(units.volume(move.volume), 1) for move in moves]
    columns[f"Mean haul, {units.length_label}"] = [number(units.length(move.distance), 1) for move in moves]
    rows: list[Sequence[str]] = list(zip(*columns.values(), strict=True))
    if small:
        volume = sum(move.volume for move in small)
        mean = sum(move.volume * move.distance for move in small) / volume
        figures = number(units.volume(volume), 1), number(units.length(mean), 1)
        rows.append([f"{len(small)} small moves", *[""] * (len(texts) - 1), *figures])
    return Table(list(columns), rows, words=texts)


def walls(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    return Table(
        ["Stations", f"Greatest height, both sides, {units.length_label}", f"Face, {units.area_label}"],
        [
            [
                station_range(road, units, wall.from_station, wall.to_station),
                number(units.length(wall.max_height), 2),
                number(units.area(wall.area), 1),
            ]
            for wall in road.design.walls
        ],
    )


def structures(delivery: Delivery) -> Table:
    road, units, length = delivery.road, delivery.units, delivery.units.length_label
    return Table(
        ["Structure", "Stations", f"Length, {length}", f"Greatest height or depth, {length}", "Cost"],
        [
            [
                line.name.capitalize() + (f", {one.name}" if one.name else ""),
                station_range(road, units, one.from_station, one.to_station),
                number(units.length(one.length), 1),
                number(units.length(one.height), 1),
                number(one.cost),
            ]
            for one, line in delivery.structures
        ],
        words=(0, 1),
    )
