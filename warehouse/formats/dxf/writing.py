"""A DXF plan: lines and true arcs, on layers."""

import math
from pathlib import Path

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline, advance, beside
from warehouse.common.safe_text import dxf_text
from warehouse.delivery.curves import real_pieces
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.stations import stake_interval

_INSUNITS = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "us-ft": 21}
_COLOURS = {
    "CENTRELINE": 1,
    "CENTRELINE-3D": 6,
    "BASELINE": 5,
    "CORRIDOR": 8,
    "CUT-LIMIT": 30,
    "FILL-LIMIT": 4,
    "ROAD-EDGE": 1,
    "NO-GO-AREA": 6,
    "PRICED-LAND": 2,
    "LINE-TO-CROSS": 5,
    "STREAM": 140,
    "ZONE": 52,
    "BRIDGE": 160,
    "TUNNEL": 250,
    "CULVERT": 3,
    "STATIONS": 7,
    "KEY-POINTS": 7,
    "PI": 9,
    "LANDMARKS": 3,
    "NOTES": 7,
}
_CHORD_ERROR = 0.0005  # m, along a clothoid, for which DXF has no entity
_LIMIT_ERROR = 0.01  # m
_TEXT_HEIGHT = 1.5  # m


class _Drawing:
    """Takes metres."""

    def __init__(self, space: Modelspace, unit: float, height_unit: float) -> None:
        self._space, self._unit, self._height_unit = space, unit, height_unit

    def polyline(self, layer: str, points: Floats, close: bool = False) -> None:
        if points.shape[1] == 3:
            scaled = points / np.array([self._unit, self._unit, self._height_unit])
            self._space.add_polyline3d(scaled.tolist(), dxfattribs={"layer": layer})
        else:
            flat = (points / self._unit).tolist()
            self._space.add_lwpolyline(flat, format="xy", close=close, dxfattribs={"layer": layer})

    def alignment(self, layer: str, line: Centreline) -> None:
        for piece in real_pieces(line):
            x, y, heading, curvature, rate, length = piece.tolist()
            end_x, end_y, end_heading, _ = advance(piece, length)
            if rate:
                self.polyline(layer, Centreline(piece[None]).polyline(_CHORD_ERROR))
            elif curvature:
                centre = np.array([x - math.sin(heading) / curvature, y + math.cos(heading) / curvature])
                # An ARC always runs anticlockwise.
                quarter = math.copysign(90, curvature)
                first, last = (math.degrees(angle) - quarter for angle in sorted((heading, end_heading)))
                radius = 1 / abs(curvature) / self._unit
                self._space.add_arc(
                    (centre / self._unit).tolist(),
                    radius,
                    first % 360,
                    last % 360,
                    dxfattribs={"layer": layer},
                )
            else:
                start, end = (np.array([[x, y], [end_x, end_y]]) / self._unit).tolist()
                self._space.add_line(start, end, dxfattribs={"layer": layer})

    def text(self, layer: str, x: float, y: float, text: str, angle: float = 0.0) -> None:
        entity = self._space.add_text(
            dxf_text(text), height=_TEXT_HEIGHT / self._unit, rotation=angle, dxfattribs={"layer": layer}
        )
        entity.set_placement((x / self._unit, y / self._unit), align=TextEntityAlignment.MIDDLE_LEFT)

    def point(self, layer: str, x: float, y: float, text: str) -> None:
        self._space.add_point((x / self._unit, y / self._unit), dxfattribs={"layer": layer})
        self.text(layer, x + _TEXT_HEIGHT, y, text)

    def tick(self, layer: str, pose: Floats, reach: float, text: str) -> None:
        """A line from the centreline, to the left for a positive `reach`, with the text running on."""
        x, y = (part[0] for part in beside(pose, np.array([0, reach, 1.1 * reach])))
        self.polyline(layer, np.column_stack([x, y])[:2])
        self.text(layer, x[2], y[2], text, (math.degrees(pose[0, 2]) + math.copysign(90, reach)) % 360)


def _annotate(drawing: _Drawing, delivery: Delivery) -> None:
    road, units = delivery.road, delivery.grid.station_units
    reach = delivery.problem.settings.road.width
    for distance in road.stations.every(stake_interval(units)).tolist():
        drawing.tick(
            "STATIONS", road.centreline.at(distance), reach, units.station(road.stations.at(distance))
        )
    for distance, name in road.plan_points:
        label = f"{name} {units.station(road.stations.at(distance))}"
        drawing.tick("KEY-POINTS", road.centreline.at(distance), -reach, label)
    drawing.polyline("PI", road.design.plan.points)
    for curve in road.horizontal:
        label = f"PI{curve.number} R={units.length(curve.point.radius):.3f} {units.length_label}"
        drawing.point("PI", curve.point.x, curve.point.y, label)
    for one, line in delivery.structures:
        station = units.station(road.stations.at(one.from_station))
        label = f"{line.name} {station} L={units.length(one.length):.1f}"
        drawing.tick(one.kind.upper(), road.centreline.at(one.from_station), -2 * reach, label)
    for mark in delivery.reference_points:
        drawing.point("LANDMARKS", mark.x, mark.y, f"{mark.kind}: {mark.name}")


def write_dxf(delivery: Delivery, path: Path) -> None:
    road, grid, problem = delivery.road, delivery.grid, delivery.problem
    document = new("R2018", units=_INSUNITS[grid.unit_name])
    for name, colour in _COLOURS.items():
        document.layers.add(name, color=colour)
    drawing = _Drawing(document.modelspace(), grid.unit, grid.height_unit)
    drawing.alignment("CENTRELINE", road.centreline)
    drawing.polyline("CENTRELINE-3D", road.points_3d)
    document.layers.get("CENTRELINE-3D").off()  # or a snap might take its chords for the arcs
    if delivery.is_optimized and delivery.baseline:
        drawing.alignment("BASELINE", delivery.baseline)
    for ring in shapely.get_rings(shapely.get_parts(delivery.corridor)):
        drawing.polyline("CORRIDOR", shapely.get_coordinates(ring)[:-1], close=True)
    for kind, _, points in road.limit_lines:
        line = shapely.simplify(shapely.LineString(points), _LIMIT_ERROR, preserve_topology=False)
        drawing.polyline(f"{kind.upper()}-LIMIT", shapely.get_coordinates(line))
    for kind, _, points in delivery.site_lines:
        is_closed = bool((points[0] == points[-1]).all())
        drawing.polyline(kind.upper().replace(" ", "-"), points[: -1 if is_closed else None], is_closed)
    _annotate(drawing, delivery)
    west, south, east, north = problem.corridor.bounds
    drawing.text("NOTES", west, south - 10, f"{delivery.title}; hao run {delivery.run.id}; {grid.describe()}")
    centre = (west + east) / 2 / grid.unit, (south + north) / 2 / grid.unit
    document.set_modelspace_vport(1.2 * max(east - west, north - south) / grid.unit, centre)
    document.saveas(path)
