"""The tables for the site. Setting out is in the units of the map, and the rest in those of the report."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hao_core.results.design import Item
from hao_core.sections.areas import CUT, FILL, TOPSOIL, WALL
from hao_core.sections.structures import GROUND, KINDS
from warehouse.common.units import Units
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.sections import SIDES
from warehouse.delivery.stations import stake_interval
from warehouse.formats.site_tables.csv_file import Cell, write_csv

Columns = dict[str, Iterable[Cell]]


def quantity_of(item: Item, units: Units) -> tuple[float, str]:
    """An item's quantity and its unit, as the user counts them."""
    return {
        "m": (units.length(item.quantity), units.length_label),
        "m²": (units.area(item.quantity), units.area_label),
        "m³": (units.volume(item.quantity), units.volume_label),
        "m³·m": (units.length(units.volume(item.quantity)), f"{units.volume_label}·{units.length_label}"),
    }.get(item.unit, (item.quantity, item.unit))


def write_setting_out(delivery: Delivery, path: Path) -> None:
    road, grid = delivery.road, delivery.grid
    flat, up = grid.unit_name, grid.height_name
    distances, names = zip(*road.stakes(stake_interval(grid.station_units)), strict=True)
    sections = road.sections(np.array(distances))
    columns: Columns = {
        f"station ({flat})": [road.stations.at(distance) / grid.unit for distance in distances],
        "point": names,
        f"easting ({flat})": sections.poses[:, 0] / grid.unit,
        f"northing ({flat})": sections.poses[:, 1] / grid.unit,
        f"road elevation ({up})": sections.levels / grid.height_unit,
        f"ground elevation ({up})": sections.ground / grid.height_unit,
        f"road above ground ({up})": (sections.levels - sections.ground) / grid.height_unit,
        "grid bearing (deg)": (90 - np.degrees(sections.poses[:, 2])).round(6) % 360,
    }
    if depth := delivery.problem.settings.road.pavement_depth:
        columns[f"subgrade elevation ({up})"] = (sections.levels - depth) / grid.height_unit
    for index, side in enumerate(SIDES):
        x, y, z = sections.limits[:, index].T
        scale = np.where(np.isnan(z), np.nan, 1 / grid.unit)  # no limit is known where no ground is
        kinds = np.where(np.isnan(z), "", np.where(sections.in_cut[:, index], "cut", "fill"))
        kinds = np.where(sections.kinds == GROUND, kinds, np.take(KINDS, sections.kinds, mode="clip"))
        at_wall = sections.ends_at_wall[:, index]
        if delivery.problem.settings.road.widening:
            columns[f"{side} widening ({flat})"] = sections.widening[:, index] / grid.unit
        if delivery.problem.settings.superelevation:
            rises = sections.cross_slopes[:, index]
            edges = sections.levels + rises * (
                delivery.problem.settings.road.width / 2 + sections.widening[:, index]
            )
            columns |= {
                f"{side} cross slope (%)": 100 * rises,
                f"{side} edge elevation ({up})": edges / grid.height_unit,
            }
        columns |= {
            f"{side} limit": [
                f"{kind} at wall" if wall else kind
                for kind, wall in zip(kinds.tolist(), at_wall, strict=True)
            ],
            f"{side} offset ({flat})": sections.extents[:, index] * scale,
            f"{side} easting ({flat})": x * scale,
            f"{side} northing ({flat})": y * scale,
            f"{side} ground elevation ({up})": z / grid.height_unit,
        }
    write_csv(path, columns)


def write_quantities(delivery: Delivery, path: Path) -> None:
    road, units, problem = delivery.road, delivery.units, delivery.problem
    length, volume = units.length_label, units.volume_label
    edges = road.stations.every(stake_interval(units))
    amounts = np.diff(road.quantities_up_to(edges), axis=0)
    spoil = np.diff(road.spoil_up_to(edges))
    amounts[:, -1] -= spoil
    columns: Columns = {
        f"from station ({length})": [units.length(road.stations.at(edge)) for edge in edges[:-1].tolist()],
        f"to station ({length})": [units.length(road.stations.back(edge)) for edge in edges[1:].tolist()],
    }
    for index, stratum in enumerate(problem.strata, CUT):
        label = f"cut: {stratum.name}" if problem.settings.materials else "cut"
        columns[f"{label} ({volume})"] = units.volume(amounts[:, index])
    if spoil.any():
        columns[f"tunnel spoil ({volume})"] = units.volume(spoil)
    columns[f"fill ({volume})"] = units.volume(amounts[:, FILL])
    if problem.settings.topsoil:
        columns[f"topsoil ({volume})"] = units.volume(amounts[:, TOPSOIL])
    if road.design.walls:
        columns[f"wall ({units.area_label})"] = units.area(amounts[:, WALL])
    columns[f"mass ordinate ({volume})"] = units.volume(road.mass_ordinates(edges[1:]))
    write_csv(path, columns)


def write_haul(delivery: Delivery, path: Path) -> None:
    road, units, moves = delivery.road, delivery.units, delivery.road.design.haul
    length, at, back = units.length_label, road.stations.at, road.stations.back
    columns: Columns = {"time step": [move.time_step for move in moves]}
    for end in ("origin", "destination"):
        sites = [getattr(move, end) for move in moves]
        columns |= {
            end: [site.kind for site in sites],
            f"{end} name": [site.name for site in sites],
            f"{end} from station ({length})": [units.length(at(site.from_station)) for site in sites],
            f"{end} to station ({length})": [units.length(back(site.to_station)) for site in sites],
        }
    columns |= {
        "material": [move.material for move in moves],
        "haul class": [move.haul_class if delivery.problem.settings.haul_classes else None for move in moves],
        f"volume as dug ({units.volume_label})": [units.volume(move.volume) for move in moves],
        f"mean haul ({length})": [units.length(move.distance) for move in moves],
    }
    write_csv(path, columns)


def write_structures(delivery: Delivery, path: Path) -> None:
    road, units, structures = delivery.road, delivery.units, delivery.road.design.structures
    length, at = units.length_label, road.stations.at
    columns: Columns = {
        "structure": [line.name for _, line in delivery.structures],
        "stream": [one.name for one in structures],
        f"from station ({length})": [units.length(at(one.from_station)) for one in structures],
        f"to station ({length})": [units.length(at(one.to_station)) for one in structures],
        f"length ({length})": [units.length(one.length) for one in structures],
        f"greatest height or depth ({length})": [units.length(one.height) for one in structures],
        "cost": [one.cost for one in structures],
    }
    write_csv(path, columns)


def write_bill(delivery: Delivery, path: Path) -> None:
    items = delivery.road.design.items
    quantities, units = zip(*(quantity_of(item, delivery.units) for item in items), strict=True)
    labels, costs = [item.label for item in items], [item.cost for item in items]
    write_csv(path, {"item": labels, "quantity": quantities, "unit": units, "cost": costs})
