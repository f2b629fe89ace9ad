"""LandXML 1.2: the plan and profile of the delivered road."""

import math
from pathlib import Path

import numpy as np
from lxml import etree

from hao_core.arrays import Floats
from hao_core.geometry.centreline import advance
from hao_core.sections.structures import BRIDGE
from hao_core.study.table import Dimension
from warehouse.delivery.curves import real_pieces
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.export_frame import ExportFrame
from warehouse.delivery.road import Road
from warehouse.files.xml_stream import Element
from warehouse.study_file.sources import UNITS

NAMESPACE = "http://www.landxml.org/schema/LandXML-1.2"
_METRIC = {"m": "meter", "cm": "centimeter", "mm": "millimeter"}
_IMPERIAL = {"ft": "foot", "us-ft": "USSurveyFoot", "in": "inch"}


def _number(value: float) -> str:
    # Readers take a short tangent's direction from its ends, so every digit counts.
    return "INF" if math.isinf(value) else f"{value:z.9f}"


def add(parent: Element, tag: str, *values: float, **attributes: str | float) -> Element:
    texts = {name: value if isinstance(value, str) else _number(value) for name, value in attributes.items()}
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", texts)
    element.text = " ".join(map(_number, values)) or None
    return element


def _add_units(root: Element, grid: ExportFrame) -> float:
    """Returns the metres in the unit of elevation: the schema allows metres, and one word for either foot."""
    in_feet = grid.height_name.endswith("ft")
    if grid.unit_name in _METRIC:
        system, names = "Metric", (_METRIC[grid.unit_name], "squareMeter", "cubicMeter", "celsius", "HPA")
    else:
        system = "Imperial"
        names = (_IMPERIAL[grid.unit_name], "squareFoot", "cubicYard", "fahrenheit", "inHG")
    keys = ("linearUnit", "areaUnit", "volumeUnit", "temperatureUnit", "pressureUnit")
    stated = dict(zip(keys, names, strict=True))
    add(add(root, "Units"), system, **stated, elevationUnit="feet" if in_feet else "meter")
    if not in_feet:
        return 1.0
    return grid.unit if grid.unit_name.endswith("ft") else UNITS["ft"]


def _add_piece(geometry: Element, piece: Floats, unit: float) -> None:
    x, y, heading, curvature, rate, length = piece.tolist()
    end_x, end_y, end_heading, end_curvature = advance(piece, length)
    rotation = "ccw" if curvature + end_curvature > 0 else "cw"
    points = {"Start": (x, y)}
    if rate:
        first, last = (1 / abs(k) / unit if abs(k) > 1e-12 else math.inf for k in (curvature, end_curvature))
        element = add(geometry, "Spiral", radiusStart=first, radiusEnd=last, rot=rotation, spiType="clothoid")
        across = (end_x - x) * math.sin(end_heading) - (end_y - y) * math.cos(end_heading)
        run = across / math.sin(end_heading - heading)
        points["PI"] = x + run * math.cos(heading), y + run * math.sin(heading)
    elif curvature:
        element = add(geometry, "Curve", rot=rotation, crvType="arc", radius=1 / abs(curvature) / unit)
        points["Center"] = x - math.sin(heading) / curvature, y + math.cos(heading) / curvature
    else:
        element = add(geometry, "Line")
    element.set("length", _number(length / unit))
    for tag, (east, north) in (points | {"End": (end_x, end_y)}).items():
        add(element, tag, north / unit, east / unit)


def _add_profile(alignment: Element, road: Road, unit: float, height_unit: float) -> None:
    """Its stations ignore the equations, as the schema asks."""
    name, start = alignment.get("name"), road.stations.frame.start_station
    profile = add(add(alignment, "Profile", name=name), "ProfAlign", name=name)
    for point in road.design.vertical:
        values = (start + point.station) / unit, point.elevation / height_unit
        if point.curve_length:
            # Curves often touch, and rounding must not make them overlap.
            add(profile, "ParaCurve", *values, length=point.curve_length / unit - 1e-8)
        else:
            add(profile, "PVI", *values)


def _add_site(root: Element, delivery: Delivery, unit: float) -> None:
    features = add(root, "PlanFeatures", name="site")
    for number, (kind, name, points) in enumerate(delivery.site_lines, 1):
        feature = add(features, "PlanFeature", name=f"{kind} {number}", desc=name)
        line, north_east = add(add(feature, "CoordGeom"), "IrregularLine"), points[:, ::-1] / unit
        for tag, values in (("Start", north_east[0]), ("End", north_east[-1]), ("PntList2D", north_east)):
            add(line, tag, *values.ravel().tolist())


def _add_superelevation(alignment: Element, road: Road, unit: float) -> None:
    """The rate is in percent, and positive where the left edge is the higher."""
    tags = (
        "BeginRunoutSta",
        "BeginRunoffSta",
        "FullSuperSta",
        "RunoffSta",
        "StartofRunoutSta",
        "EndofRunoutSta",
    )
    for curve in road.tilted:
        stations = (road.stations.frame.start_station + np.array(curve.distances)) / unit
        element = add(alignment, "Superelevation", staStart=np.nanmin(stations), staEnd=np.nanmax(stations))
        values = [*zip(tags, stations.tolist(), strict=True)]
        values.insert(3, ("FullSuperelev", -100 * curve.rate))
        for tag, value in values:
            if not math.isnan(value):
                add(element, tag, value)


def _bridges(road: Road) -> list[tuple[float, float]]:
    return [(first, last) for kind, first, last in road.parts if kind == BRIDGE]


def save(root: Element, path: Path) -> None:
    path.write_bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True))


def with_alignment(delivery: Delivery) -> tuple[Element, Element, float]:
    """The document, its alignment, and the metres in its unit of elevation."""
    run, road, grid, unit = delivery.run, delivery.road, delivery.grid, delivery.grid.unit
    stamp = {"date": f"{run.finished:%Y-%m-%d}", "time": f"{run.finished:%H:%M:%S}", "version": "1.2"}
    root = etree.Element(f"{{{NAMESPACE}}}LandXML", stamp, nsmap={None: NAMESPACE})
    height_unit = _add_units(root, grid)
    if grid.crs is not None:
        wkt = grid.crs.to_wkt("WKT1_GDAL") or grid.crs.to_wkt()
        system = add(root, "CoordinateSystem", desc=grid.crs.name, ogcWktCode=wkt)
        if code := grid.epsg:
            system.set("epsgCode", str(code))
    add(root, "Project", name=delivery.name, desc=f"hao run {run.id}")
    add(root, "Application", name="hao", version=run.version)
    start, speed = delivery.frame.start_station, delivery.problem.settings.standards.design_speed
    # A Roadway refers to its alignments in a list of names, which is split at spaces.
    name = "_".join(delivery.title.split()) if speed or _bridges(road) else delivery.title
    alignment = add(
        add(root, "Alignments"),
        "Alignment",
        name=name,
        desc=delivery.title,
        length=road.length / unit,
        staStart=start / unit,
    )
    geometry = add(alignment, "CoordGeom")
    for piece in real_pieces(road.centreline):
        _add_piece(geometry, piece, unit)
    for distance, back, ahead in road.stations.equations:
        internal = (start + distance) / unit
        add(alignment, "StaEquation", staInternal=internal, staBack=back / unit, staAhead=ahead / unit)
    _add_profile(alignment, road, unit, height_unit)
    _add_superelevation(alignment, road, unit)
    return root, alignment, height_unit


def write_landxml(delivery: Delivery, path: Path) -> None:
    (root, alignment, _), grid, unit = with_alignment(delivery), delivery.grid, delivery.grid.unit
    start, speed = delivery.frame.start_station, delivery.problem.settings.standards.design_speed
    if delivery.site_lines:
        _add_site(root, delivery, unit)
    bridges, width = _bridges(delivery.road), delivery.problem.settings.road.width
    if speed or bridges:
        roadway = add(
            add(root, "Roadways"), "Roadway", name=delivery.title, alignmentRefs=alignment.get("name")
        )
        if speed:
            speed /= grid.station_units.size(Dimension.SPEED)
            add(add(roadway, "Speeds"), "DesignSpeed", speed=speed, staStart=start / unit)
        for first, last in bridges:
            ends = {"staStart": (start + first) / unit, "staEnd": (start + last) / unit}
            add(roadway, "BridgeElement", **ends, width=width / unit)
    save(root, path)
