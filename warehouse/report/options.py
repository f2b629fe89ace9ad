"""The routes side by side: one map, and one table."""

from typing import Any

import numpy as np
import shapely

from hao_core.results.design import Design
from warehouse.delivery.curves import grades
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.site_lines import structure_lines
from warehouse.report.cost_tables import costs_side_by_side
from warehouse.report.figures import NONE, Table, listed, number
from warehouse.report.plan_view import Sheet, map_view


def options_view(delivery: Delivery) -> dict[str, Any]:
    roads = delivery.options
    lines = {
        name: road.centreline.at(np.linspace(0, road.length, 300))[:, :2] for name, road in roads.items()
    }
    points = np.concatenate(list(lines.values()))
    sheet, options = Sheet(delivery, shapely.MultiPoint(points)), []
    for name, road in roads.items():
        # Its number stands where it is furthest from the others.
        others = shapely.MultiLineString([line for other, line in lines.items() if other != name])
        apart = np.nan_to_num(shapely.distance(shapely.points(lines[name]), others))
        spot = lines[name][apart.argmax() if apart.any() else len(apart) // 2]
        built = [
            (line.kind, sheet.line(line.points)) for line in structure_lines(road) if line.kind != "culvert"
        ]
        options.append({"role": road.role, "spot": listed(sheet.place(spot)), "structures": built})
    return map_view(delivery, sheet, points, 0.25 * float(np.ptp(points, axis=0).max())) | {
        "options": options,
        "end": listed(sheet.place(next(iter(lines.values()))[-1])),
    }


def _climbs(design: Design) -> tuple[float, float]:
    rises = np.diff(design.elevation(np.linspace(0, design.length, int(design.length) + 2)))
    return float(rises.clip(min=0).sum()), float(-rises.clip(max=0).sum())


def options_table(delivery: Delivery) -> Table:
    units, designs = delivery.units, {name: road.design for name, road in delivery.options.items()}
    table, length, roads = costs_side_by_side(delivery, designs), units.length_label, list(designs.values())

    def volumes(kind: str) -> list[str]:
        totals = [sum(item.quantity for item in road.items if item.kind == kind) for road in roads]
        return [
            f"{kind.capitalize()}, {units.volume_label}",
            *(number(units.volume(total)) for total in totals),
        ]

    rows = [
        [
            "Dearer than option 1 by",
            NONE,
            *(f"{road.cost / roads[0].cost - 1:.1%}" if roads[0].cost else NONE for road in roads[1:]),
        ],
        [f"Climb, {length}", *(number(units.length(_climbs(road)[0])) for road in roads)],
        [f"Fall, {length}", *(number(units.length(_climbs(road)[1])) for road in roads)],
        ["Steepest grade, %", *(number(100 * float(np.abs(grades(road)).max()), 1) for road in roads)],
        ["Curves", *(str(road.curves) for road in roads)],
        volumes("cut"),
        volumes("fill"),
    ]
    for kind in ("bridge", "tunnel", "culvert"):
        built = [[one.length for one in road.structures if one.kind == kind] for road in roads]
        if any(built):
            cells = (f"{len(own)}; {number(units.length(sum(own)))}" if own else NONE for own in built)
            rows.append([f"{kind.capitalize()}s; their length, {length}", *cells])
    return Table(table.headings, table.rows, [*table.totals, *rows])
