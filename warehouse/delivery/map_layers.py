"""The layers of the GIS exports. Geometry is in hao's metres, and attributes in the units of the exports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from hao_core.arrays import Floats
from hao_core.site.features import Feature
from hao_core.study.table import Dimension
from warehouse.crs.converting import convert
from warehouse.crs.reference import Reference, unit_of
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.export_frame import ExportFrame
from warehouse.delivery.site_lines import EDGE
from warehouse.delivery.stations import stake_interval


@dataclass(frozen=True)
class ExportLayer:
    name: str
    geometry_type: str
    fields: tuple[str, ...]
    rows: list[tuple[Any, ...]]  # a shapely geometry, and then the fields


def _points(delivery: Delivery) -> ExportLayer:
    road, grid = delivery.road, delivery.grid
    stakes = road.stakes(stake_interval(grid.station_units))
    distances = [distance for distance, _ in stakes]
    spots = shapely.points(road.centreline.at(distances)[:, :2])
    levels = road.design.elevation(distances) / grid.height_unit
    rows = [
        (spot, "key point" if name else "station", name, road.stations.at(distance) / grid.unit, level)
        for (distance, name), spot, level in zip(stakes, spots, levels.tolist(), strict=True)
    ]
    for curve in road.horizontal:
        station = (road.stations.at(curve.start) + curve.tangent_in) / grid.unit
        rows.append((shapely.Point(curve.point.x, curve.point.y), "PI", f"PI{curve.number}", station, np.nan))
    rows += [
        (
            shapely.Point(mark.x, mark.y),
            mark.kind,
            mark.name,
            road.stations.at(mark.distance) / grid.unit,
            np.nan,
        )
        for mark in delivery.reference_points
    ]
    fields = ("kind", "name", f"station_{grid.unit_name}", f"elevation_{grid.height_name}")
    return ExportLayer("points", "Point", tuple(field.replace("-", "_") for field in fields), rows)


def _site(delivery: Delivery) -> list[ExportLayer]:
    """Prices are in the study's units."""
    site, per_area = delivery.problem.site, delivery.units.size(Dimension.PER_AREA)

    def parts(features: Sequence[Feature], unit: float) -> list[tuple[Any, ...]]:
        return [(part, f.name, f.price / unit) for f in features for part in shapely.get_parts(f.shape)]

    edges = [
        (shapely.LineString(line.points), line.name) for line in delivery.site_lines if line.kind == EDGE
    ]
    return [
        ExportLayer(
            "footprint", "Polygon", (), [(part,) for part in shapely.get_parts(delivery.road.footprint)]
        ),
        ExportLayer("edges", "LineString", ("side",), edges),
        ExportLayer("no_go", "Polygon", ("name",), [row[:2] for row in parts(site.no_go, 1)]),
        ExportLayer("land", "Polygon", ("name", "price"), parts(site.land, per_area)),
        ExportLayer("crossings", "LineString", ("name", "price"), parts(site.crossings, 1)),
        ExportLayer("zones", "Polygon", ("name",), [row[:2] for row in parts(site.zones, 1)]),
        ExportLayer("streams", "LineString", ("name",), [row[:2] for row in parts(site.streams, 1)]),
    ]


def _structures(delivery: Delivery) -> list[ExportLayer]:
    stations = delivery.road.stations
    unit = delivery.grid.unit
    name = delivery.grid.unit_name.replace("-", "_")
    fields = ("kind", "name", f"from_station_{name}", f"to_station_{name}", f"length_{name}", "cost")
    spans = ExportLayer("structures", "Polygon", fields, [])
    culverts = ExportLayer("culverts", "LineString", fields, [])
    for one, line in delivery.structures:
        layer, shape = (culverts, shapely.LineString) if one.kind == "culvert" else (spans, shapely.Polygon)
        figures = np.array([stations.at(one.from_station), stations.at(one.to_station), one.length]) / unit
        layer.rows.append((shape(line.points), one.kind, line.name, *figures.tolist(), one.cost))
    return [spans, culverts]


def layers(delivery: Delivery) -> list[ExportLayer]:
    road, grid = delivery.road, delivery.grid
    length = f"length_{grid.unit_name}".replace("-", "_")
    line = (shapely.LineString(road.points_3d), road.role, road.design.cost, road.length / grid.unit)
    others = [
        (shapely.LineString(other.centreline.polyline()), role, other.design.cost, other.length / grid.unit)
        for role, other in delivery.roads.items()
        if other is not road
    ]
    if "baseline" not in delivery.roads and (given := delivery.baseline):
        others.insert(0, (shapely.LineString(given.polyline()), "baseline", np.nan, given.length / grid.unit))
    corridor = [(part,) for part in shapely.get_parts(delivery.corridor) if part.geom_type == "Polygon"]
    limits = [(shapely.LineString(points), kind, side) for kind, side, points in road.limit_lines]
    every = [
        ExportLayer("centreline", "LineString Z", ("role", "cost", length), [line]),
        ExportLayer("other_lines", "LineString", ("role", "cost", length), others),
        _points(delivery),
        ExportLayer("corridor", "Polygon", (), corridor),
        ExportLayer("limits", "LineString Z", ("kind", "side"), limits),
        *_site(delivery),
        *_structures(delivery),
    ]
    return [layer for layer in every if layer.rows]


def on_map(geometries: Any, grid: ExportFrame, crs: CRS | None) -> Any:
    """Converts geometries to a CRS and its own unit, which is the unit that a GIS assumes."""
    target = Reference(crs, unit_of(crs) if crs else grid.unit)

    def move(points: Floats) -> Floats:
        flat = convert(points[:, :2], Reference(grid.crs, 1.0), target)
        return np.column_stack([flat, points[:, 2:] / grid.height_unit])

    return shapely.transform(np.array(geometries), move, include_z=None)
