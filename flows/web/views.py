"""What the page draws. The map is in hao's metres, and the charts and words in the user's units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import shapely

from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.results.design import Bill, Compliance, Design
from hao_core.sections.works import Works
from hao_core.site.features import Site
from hao_core.terrain import Terrain
from warehouse.common.units import Units
from warehouse.delivery.road import surplus
from warehouse.editing.draft import points_along
from warehouse.report.compliance_table import shown_unit
from warehouse.report.figures import listed
from warehouse.report.relief import contours, hillshade, thinned
from warehouse.report.wording import in_words
from warehouse.store.runs import Run

_PIXELS, _CHART_POINTS = 350_000, 1000


def ground_view(terrain: Terrain, bounds: Sequence[float], units: Units) -> dict[str, Any]:
    west, south, east, north = bounds
    step = max(
        math.sqrt((east - west) * (north - south) / _PIXELS),
        (east - west) / 2000,
        (north - south) / 2000,
        0.05,
    )
    x, y = np.arange(west, east + 2 * step, step), np.arange(north, south - 2 * step, -step)
    ground = terrain.elevation(*np.meshgrid(x, y))
    return {
        "shade": hillshade(ground, step),
        "bounds": [x[0] - step / 2, y[-1] - step / 2, x[-1] + step / 2, y[0] + step / 2],
        "contours": None if np.isnan(ground).all() else contours(x, y, units.length(ground), step),
    }


def _outlines(shape: Any) -> list[Any]:
    parts = shapely.get_parts(shape)
    lines = shapely.get_rings(parts) if shapely.get_dimensions(shape) == 2 else parts
    return [thinned(shapely.get_coordinates(line), 0.05) for line in lines if not line.is_empty]


def site_view(site: Site) -> list[dict[str, Any]]:
    return [
        {"kind": role.name, "name": feature.name, "lines": _outlines(feature.shape)}
        for role in fields(site)
        for feature in getattr(site, role.name)[:2000]
    ]


def line_view(plan: Plan) -> list[float | None]:
    return listed(plan.centreline.polyline(0.05))


def _bill_view(bill: Bill, units: Units) -> dict[str, Any]:
    items = [[item.label, item.cost] for item in bill.items]
    return {"cost": bill.cost, "length": units.length(bill.length), "items": items}


def _breach(check: Compliance, problem: Problem, units: Units, start: float) -> str:
    unit, size = shown_unit(check.unit, units)
    worst = "" if check.worst is None else f" is {check.worst / size:,.2f} {unit}, and"
    where = "" if check.station is None else f", at {units.station(start + check.station)}"
    return (
        f"{in_words(check.key, problem.settings)}{worst} the limit is {check.limit / size:g} {unit}{where}."
    )


def road_view(
    problem: Problem, bill: Bill, works: Works, broken: Iterable[Compliance], units: Units, start: float
) -> dict[str, Any]:
    """`start` is the first station."""
    sections, every = works.sections, slice(None, None, 1 + len(works.elevations) // _CHART_POINTS)
    mass = surplus(problem, works.quantities).cumsum() * sections.step
    structures = [
        listed(sections.road.at(np.linspace(one.from_station, one.to_station, 20))[:, :2])
        for one in bill.structures
        if one.kind != "culvert"
    ]
    return _bill_view(bill, units) | {
        "line": listed(sections.road.polyline(0.05)),
        "footprint": _outlines(works.footprint),
        "structures": structures,
        "spots": listed(sections.poses[every, :2]),
        "stations": listed(units.length(start + sections.stations[every])),
        "ground": listed(units.length(sections.ground[every])),
        "levels": listed(units.length(works.elevations[every])),
        "mass": listed(units.volume(mass[every]), 1),
        "broken": [_breach(check, problem, units, start) for check in broken],
    }


def run_view(run: Run) -> dict[str, Any]:
    """Its roads are numbered as the options of `hao report`."""
    result, units = run.result, Units.of(run.source.frame)
    roads: list[Design] = [*filter(None, [result.optimized or result.baseline]), *result.alternatives]
    return {
        "id": run.id,
        "when": run.finished.isoformat(),
        "kind": "stopped" if run.interrupted else "search" if result.optimized else "costed as drawn",
        "roads": [
            _bill_view(road, units)
            | {
                "line": line_view(road.plan),
                "points": [point.model_dump() for point in points_along(road.plan)],
            }
            for road in roads
        ],
    }
