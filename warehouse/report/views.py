"""The data of the page's drawings, in the report's units. Distances run from the start of the road."""

from typing import Any

import numpy as np

from hao_core.results.design import Move
from warehouse.common.units import Units
from warehouse.delivery.curves import grades
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.road import Road
from warehouse.report.figures import listed
from warehouse.report.options import options_view
from warehouse.report.plan_view import Sheet, plan_view
from warehouse.report.section_view import section_view


def _profile(road: Road, units: Units) -> dict[str, Any]:
    distances = np.linspace(0, road.length, min(max(int(road.length), 200), 5000))
    points = [(point.station, point.elevation, point.curve_length) for point in road.design.vertical]
    return {
        "length": units.length(road.length),
        "ranges": units.length(np.array(road.stations.ranges)).tolist(),
        "distance": listed(units.length(distances)),
        "ground": listed(units.length(road.ground(distances))),
        "level": listed(units.length(road.design.elevation(distances)), 3),
        "structures": [
            [one.kind, *listed(units.length(np.array([one.from_station, one.to_station, one.height])))]
            for one in road.design.structures
        ],
        "points": [listed(point, 3) for point in units.length(np.array(points))],
        "grades": [f"{100 * grade:+z.1f}" for grade in grades(road.design)],
    }


def _move(move: Move, units: Units) -> dict[str, Any]:
    origin, destination = (
        (site.from_station + site.to_station) / 2 for site in (move.origin, move.destination)
    )
    is_brought = move.origin.kind in ("off site", "borrow pit")
    is_taken = move.destination.kind in ("off site", "waste pit", "sidecast")
    return {
        "kind": "borrow" if is_brought else "waste" if is_taken else "haul",
        "offSite": "off site" in (move.origin.kind, move.destination.kind) or not move.distance,
        "from": units.length(origin),
        "to": units.length(destination),
        "volume": units.volume(move.volume),
    }


def _sight(road: Road, units: Units) -> dict[str, Any] | None:
    if road.visibility is None:
        return None
    stations, seen = map(units.length, road.visibility)
    needed = units.length(road.problem.settings.standards.needed_sight or 0.0)
    return {
        "needed": needed,
        "distance": listed(stations, 1),
        "ahead": listed(seen[:, 0], 1),
        "back": listed(seen[:, 1], 1),
    }


def views(delivery: Delivery) -> dict[str, Any]:
    road, units, sheet = delivery.road, delivery.units, Sheet(delivery)
    shown = [role for role in ("baseline", "optimized") if role in delivery.roads]
    return {
        "role": road.role,
        "units": {"length": units.length_label, "area": units.area_label, "volume": units.volume_label},
        "stationDigits": 3 if units.is_metric else 2,
        "plan": plan_view(delivery, sheet),
        "sections": section_view(delivery, sheet),
        "profiles": {role: _profile(delivery.roads[role], units) for role in shown},
        "options": options_view(delivery) if delivery.route else None,
        "sight": _sight(road, units),
        "moves": [_move(move, units) for move in road.design.haul if move.origin != move.destination],
        "reference_points": [
            {
                "kind": mark.kind,
                "name": mark.name,
                "spot": listed(sheet.place(np.array([mark.x, mark.y]))),
                "distance": units.length(mark.distance),
                "length": units.length(mark.length),
            }
            for mark in delivery.reference_points
        ],
        "byCurves": [[design.curves, design.cost] for design in delivery.result.by_curves],
        "convergence": [[milestone.solves, milestone.cost] for milestone in delivery.result.convergence],
    }
