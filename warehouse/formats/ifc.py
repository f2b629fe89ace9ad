"""An IFC 4.3 alignment: the layouts of plan and profile, and their geometry."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.api.aggregate
import ifcopenshell.api.alignment
import ifcopenshell.api.pset
import ifcopenshell.api.root
import ifcopenshell.guid
import numpy as np

from hao_core.study.table import Dimension
from warehouse.crs.reference import unit_of
from warehouse.delivery.curves import NO_LENGTH, grades, real_pieces
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.export_frame import ExportFrame
from warehouse.delivery.road import Road

_api: Any = ifcopenshell.api


def _length_unit(model: Any, metres: float) -> Any:
    prefixes = {1.0: None, 0.01: "CENTI", 0.001: "MILLI"}
    metre = model.createIfcSIUnit(None, "LENGTHUNIT", prefixes.get(metres), "METRE")
    if metres in prefixes:
        return metre
    names = {0.3048: "foot", 0.0254: "inch", 0.304800610: "US survey foot"}
    return model.createIfcConversionBasedUnit(
        model.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0),
        "LENGTHUNIT",
        names.get(round(metres, 9), "map unit"),
        model.createIfcMeasureWithUnit(model.createIfcLengthMeasure(metres), metre),
    )


def _plan_segments(model: Any, road: Road, unit: float) -> Iterator[Any]:
    for x, y, heading, curvature, rate, length in real_pieces(road.centreline).tolist():
        # A radius of 0 stands for a straight.
        first, last = (
            1 / k / unit if abs(k) > 1e-12 else 0.0 for k in (curvature, curvature + rate * length)
        )
        yield model.createIfcAlignmentHorizontalSegment(
            StartPoint=model.createIfcCartesianPoint((x / unit, y / unit)),
            StartDirection=heading % math.tau,
            StartRadiusOfCurvature=first,
            EndRadiusOfCurvature=last,
            SegmentLength=length / unit,
            PredefinedType="CLOTHOID" if rate else "CIRCULARARC" if curvature else "LINE",
        )


def _profile_segments(model: Any, road: Road, unit: float) -> Iterator[Any]:
    breaks, slopes = [0.0], []
    for curve in road.vertical:
        breaks += [curve.start, curve.end]
        slopes += [(curve.grade_in, curve.grade_in), (curve.grade_in, curve.grade_out)]
    last = grades(road.design)[-1]
    ends = [*breaks[1:], road.length]
    for start, end, (first, onward) in zip(breaks, ends, [*slopes, (last, last)], strict=True):
        if end - start <= NO_LENGTH:
            continue
        # The library finds a parabola's length by a formula that loses its digits on one this flat.
        is_straight = abs(onward - first) * (end - start) < NO_LENGTH
        yield model.createIfcAlignmentVerticalSegment(
            StartDistAlong=max(start, 0.0) / unit,
            HorizontalLength=(end - start) / unit,
            StartHeight=float(road.design.elevation([max(start, 0.0)])[0]) / unit,
            StartGradient=first,
            EndGradient=first if is_straight else onward,
            RadiusOfCurvature=None if is_straight else (end - start) / (onward - first) / unit,
            PredefinedType="CONSTANTGRADIENT" if is_straight else "PARABOLICARC",
        )


def _georeference(model: Any, grid: ExportFrame) -> None:
    """Coordinates are the map's own, so the conversion only names the CRS and changes the unit."""
    if grid.crs is None:
        return
    code, map_unit = grid.epsg, unit_of(grid.crs)
    crs = model.createIfcProjectedCRS(
        Name=f"EPSG:{code}" if code else "WKT",
        Description=grid.crs.name,
        MapUnit=_length_unit(model, map_unit),
    )
    if not code:
        model.createIfcWellKnownText(grid.crs.to_wkt(), crs)
    (context,) = model.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
    model.createIfcMapConversion(context, crs, 0.0, 0.0, 0.0, 1.0, 0.0, grid.unit / map_unit)


def _add_site(model: Any, project: Any, delivery: Delivery, unit: float) -> None:
    site = _api.root.create_entity(model, "IfcSite", name=delivery.name[:255])
    _api.aggregate.assign_object(model, [site], project)
    (context,) = model.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
    origin = model.createIfcAxis2Placement3D(model.createIfcCartesianPoint((0.0, 0.0, 0.0)))
    notes = []
    for kind, name, points in delivery.site_lines:
        note = _api.root.create_entity(model, "IfcAnnotation", kind, name[:255])
        curve = model.createIfcIndexedPolyCurve(model.createIfcCartesianPointList2D((points / unit).tolist()))
        shape = model.createIfcShapeRepresentation(context, "FootPrint", "Curve2D", [curve])
        note.ObjectPlacement = model.createIfcLocalPlacement(None, origin)
        note.Representation = model.createIfcProductDefinitionShape(None, None, [shape])
        notes.append(note)
    model.createIfcRelContainedInSpatialStructure(ifcopenshell.guid.new(), None, None, None, notes, site)


def _add_structures(model: Any, project: Any, delivery: Delivery) -> None:
    """IFC 4.3 has a class for a bridge, but none for a tunnel. The outlines are annotations of the site."""
    stations, units = delivery.road.stations, delivery.grid.station_units
    for one, line in delivery.structures:
        if one.kind != "culvert":
            facility = _api.root.create_entity(
                model, "IfcBridge" if one.kind == "bridge" else "IfcFacility", name=line.name
            )
            first, last = (units.station(stations.at(end)) for end in (one.from_station, one.to_station))
            facility.ObjectType, facility.Description = one.kind, f"Stations {first} to {last}"
            _api.aggregate.assign_object(model, [facility], project)


def _add_superelevation(model: Any, alignment: Any, road: Road, unit: float) -> None:
    """An event for each side wherever a cross slope changes course. It is positive if the edge is higher."""
    # The inner half starts to turn where the outer one has the slope of the crown.
    marks = np.array([curve.distances for curve in road.tilted])
    marks = np.append(marks, 2 * marks[:, [1, 4]] - marks[:, [0, 5]])
    distances = np.unique([0.0, *marks[(marks > 0) & (marks < road.length)], road.length])
    curve, events = _api.alignment.get_basis_curve(alignment), []
    for distance, slopes in zip(distances.tolist(), road.cross_slopes(distances).tolist(), strict=True):
        point = model.createIfcPointByDistanceExpression(
            model.createIfcLengthMeasure(distance / unit), None, None, None, curve
        )
        place = model.createIfcLinearPlacement(None, model.createIfcAxis2PlacementLinear(point))
        for side, slope in zip(("LEFT", "RIGHT"), slopes, strict=True):
            event = _api.root.create_entity(
                model, "IfcReferent", "SUPERELEVATIONEVENT", f"{side.lower()} cross slope"
            )
            event.ObjectPlacement = place
            values = {"Side": [side], "Superelevation": slope, "TransitionSuperelevation": ["LINEAR"]}
            _api.pset.edit_pset(
                model, _api.pset.add_pset(model, event, "Pset_Superelevation"), properties=values
            )
            events.append(event)
    model.createIfcRelNests(ifcopenshell.guid.new(), None, None, None, alignment, events)


def write_ifc(delivery: Delivery, path: Path) -> None:
    """IFC has one unit of length, so elevations are in that of the plan."""
    road, grid, unit = delivery.road, delivery.grid, delivery.grid.unit
    model: Any = ifcopenshell.file(schema="IFC4X3")
    model.header.file_description.description = ("ViewDefinition [Alignment-basedView]",)
    model.header.file_name.name = path.name
    model.header.file_name.originating_system = f"hao - hao - {delivery.run.version}"
    project = _api.root.create_entity(model, "IfcProject", name=delivery.name[:255])
    project.Description = f"hao run {delivery.run.id}"
    radian = model.createIfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")
    project.UnitsInContext = model.createIfcUnitAssignment([_length_unit(model, unit), radian])
    alignment = _api.alignment.create(model, delivery.title[:255], include_vertical=True)
    for layout, segments in (
        (_api.alignment.get_horizontal_layout(alignment), _plan_segments(model, road, unit)),
        (_api.alignment.get_vertical_layout(alignment), _profile_segments(model, road, unit)),
    ):
        for segment in segments:
            _api.alignment.create_layout_segment(model, layout, segment)
    for distance, back, ahead in [(0.0, None, delivery.frame.start_station), *road.stations.equations]:
        _api.alignment.add_stationing_referent(
            model,
            name=grid.station_units.station(ahead),
            alignment=alignment,
            distance_along=distance / unit,
            station=ahead / unit,
            incoming_station=None if back is None else back / unit,
        )
    if speed := delivery.problem.settings.standards.design_speed:
        size = grid.station_units.size(Dimension.SPEED)
        alignment.Description = f"Design speed {speed / size:.4g} {grid.station_units.speed_label}"
    if road.tilted:
        _add_superelevation(model, alignment, road, unit)
    if delivery.site_lines:
        _add_site(model, project, delivery, unit)
    _add_structures(model, project, delivery)
    _georeference(model, grid)
    path.write_text(model.to_string(), encoding="utf-8")
