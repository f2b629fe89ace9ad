"""What the page draws in plan. The sheet is turned so that the road runs across it."""

import math
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.site_lines import EDGE, KINDS, STRUCTURES
from warehouse.report.figures import listed
from warehouse.report.relief import contours, hillshade, thinned

_PIXELS = 600_000
_FINEST = 0.25  # m a pixel


class Sheet:
    """Its coordinates are in the report's unit of length, from the start of the road, with y up the page."""

    def __init__(self, delivery: Delivery, shown: Region | None = None) -> None:
        self.unit, points = delivery.units.metres, delivery.problem.baseline.points
        self._origin = points[0]
        box = shapely.get_coordinates(shapely.oriented_envelope(shown or delivery.problem.corridor))
        along = max(np.diff(box[:3], axis=0), key=lambda side: float(np.hypot(*side)))
        east, north = along / np.hypot(*along) * (1 if along @ (points[-1] - points[0]) >= 0 else -1)
        self._axes = np.array([[east, -north], [north, east]])
        self.north = math.degrees(math.atan2(north, east))  # clockwise from the top of the page

    def place(self, points: Floats) -> Floats:
        placed: Floats = (points[..., :2] - self._origin) @ self._axes / self.unit
        return placed

    def on_ground(self, points: Floats) -> Floats:
        ground: Floats = points * self.unit @ self._axes.T + self._origin
        return ground

    def line(self, points: Floats) -> list[float | None]:
        return thinned(self.place(points), 0.02 / self.unit)


def map_view(delivery: Delivery, sheet: Sheet, points: Floats, margin: float) -> dict[str, Any]:
    """The ground, the site and all the roads, for a view of (n, 2) points and a `margin` in metres."""
    extent = sheet.place(points)
    low, high = extent.min(axis=0), extent.max(axis=0)
    (left, bottom), (right, top) = low - margin / sheet.unit, high + margin / sheet.unit
    step = max(math.sqrt((right - left) * (top - bottom) / _PIXELS), _FINEST / sheet.unit)
    x, y = np.arange(left, right, step), np.arange(top, bottom, -step)
    spots = sheet.on_ground(np.stack(np.meshgrid(x, y), axis=-1))
    ground = delivery.problem.terrain.elevation(spots[..., 0].copy(), spots[..., 1].copy()) / sheet.unit
    lines = {"baseline": delivery.baseline} | {
        role: other.centreline for role, other in delivery.roads.items()
    }
    return {
        "bounds": listed([low, high]),
        "north": sheet.north,
        "shade": {
            "href": hillshade(ground, step),
            "bounds": listed([x[0] - step / 2, y[-1] - step / 2, x[-1] + step / 2, y[0] + step / 2]),
        },
        "contours": contours(x, y, ground, step),
        "corridor": [
            sheet.line(shapely.get_coordinates(ring))
            for ring in shapely.get_rings(shapely.get_parts(delivery.corridor))
        ],
        "site": {
            field: [sheet.line(line.points) for line in delivery.site_lines if line.kind == kind]
            for field, kind in (KINDS | {"edges": EDGE} | {kind: kind for kind in STRUCTURES}).items()
        },
        "lines": {role: sheet.line(line.polyline(0.01)) for role, line in lines.items() if line},
    }


def plan_view(delivery: Delivery, sheet: Sheet) -> dict[str, Any]:
    problem, road = delivery.problem, delivery.road
    shown = [shapely.get_coordinates(problem.corridor), *(points[:, :2] for _, _, points in road.limit_lines)]
    return map_view(delivery, sheet, np.concatenate(shown), problem.settings.road.reach) | {
        "limits": {
            kind: [sheet.line(points) for found, _, points in road.limit_lines if found == kind]
            for kind in ("cut", "fill")
        },
        "corners": [listed(point) for point in sheet.place(road.design.plan.points[1:-1])],
    }
