"""LandXML surfaces, and alignments of lines and arcs. Points are written northing first."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from lxml import etree

from hao_core.arrays import Floats
from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from hao_core.terrain.tin import Tin
from warehouse.readers.off_terrain import off_terrain

_METRES = {"meter": 1.0, "foot": 0.3048, "USSurveyFoot": 1200 / 3937}
_JOINS_WITHIN = 0.01  # m


def _open(path: Path, tag: str, name: str | None, key: str) -> tuple[Any, float]:
    """The one element with this tag and name, and the metres in the file's unit."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(path.read_bytes(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}: is not whole XML ({error}). Export it again.") from error
    units = root.find("{*}Units/*")
    unit = None if units is None else units.get("linearUnit")
    if unit not in _METRES:
        raise InputError(f"{path}: its linearUnit is {unit}. Export it in {', '.join(_METRES)}.")
    elements = list(root.iter(f"{{*}}{tag}"))
    chosen = [element for element in elements if name in (None, element.get("name"))]
    if len(chosen) != 1:
        names = ", ".join(repr(element.get("name")) for element in elements) or "none"
        raise InputError(f"{path}: {key} = {name!r} does not pick one {tag}. Set it to one of: {names}.")
    return chosen[0], _METRES[unit]


def _numbers(path: Path, element: Any, count: int) -> list[float]:
    try:
        values = [float(word) for word in (element.text or "").split()]
    except ValueError:
        values = []
    if len(values) < count:
        raise InputError(f"{path}, line {element.sourceline}: {element.text!r} is not {count} numbers.")
    return [values[1], values[0], *values[2:count]]


def read_surface(path: Path, name: str | None, reach: Region) -> Tin:
    surface, metres = _open(path, "Surface", name, "terrain.name")
    points = list(surface.iterfind("{*}Definition/{*}Pnts/{*}P"))
    rows = {point.get("id"): row for row, point in enumerate(points)}
    visible = [face for face in surface.iterfind("{*}Definition/{*}Faces/{*}F") if face.get("i") != "1"]
    if not visible:
        raise InputError(f"{path}: surface {surface.get('name')!r} has no faces. Export it as a TIN.")
    faces = np.empty((len(visible), 3), int)
    for row, face in enumerate(visible):
        try:
            faces[row] = [rows[word] for word in (face.text or "").split()]
        except (KeyError, ValueError) as error:
            raise InputError(
                f"{path}, line {face.sourceline}: face {face.text!r} is not three of the surface's points."
            ) from error
    vertices = np.array([_numbers(path, point, 3) for point in points]) * metres
    shapely.prepare(reach)
    near = shapely.intersects(reach, shapely.polygons(vertices[faces, :2]))
    if not near.any():
        raise off_terrain(path, (*vertices[:, :2].min(axis=0), *vertices[:, :2].max(axis=0)), reach)
    used, renumbered = np.unique(faces[near], return_inverse=True)
    return Tin(vertices[used], renumbered)


def read_alignment(path: Path, name: str | None) -> Plan:
    alignment, metres = _open(path, "Alignment", name, "baseline.name")

    def point(piece: Any, tag: str) -> Floats:
        element = piece.find(f"{{*}}{tag}")
        if element is None:
            raise InputError(f"{path}, line {piece.sourceline}: this piece has no {tag}. Export it again.")
        return np.array(_numbers(path, element, 2)) * metres

    points: list[Floats] = []
    radii: list[float] = []
    ends: list[Floats] = []
    for piece in alignment.iterfind("{*}CoordGeom/*"):
        kind = etree.QName(piece).localname
        if kind == "Feature":
            continue
        if kind not in ("Line", "Curve"):
            raise InputError(f"{path}, line {piece.sourceline}: a {kind} cannot be read. Use lines and arcs.")
        start, end = point(piece, "Start"), point(piece, "End")
        ends += [start, end]
        if kind == "Curve" and math.dist(start, end) > 1e-6:
            centre, sense = point(piece, "Center"), 1 if piece.get("rot") == "ccw" else -1
            first, last = (math.atan2(*(spot - centre)[::-1]) for spot in (start, end))
            sweep, radius = (sense * (last - first)) % math.tau, math.dist(start, centre)
            parts = math.ceil(sweep / math.radians(170))  # tangents never meet on half a circle
            for part in range(parts):
                angle = first + sense * sweep * (part + 0.5) / parts
                outward = np.array([math.cos(angle), math.sin(angle)])
                points.append(centre + outward * radius / math.cos(sweep / parts / 2))
                radii.append(radius)
    if not ends:
        raise InputError(f"{path}: alignment {alignment.get('name')!r} has no lines or arcs.")
    plan = Plan([ends[0], *points, ends[-1]], radii)
    strays = shapely.distance(shapely.LineString(plan.centreline.polyline()), shapely.points(ends))
    if strays.max() > _JOINS_WITHIN:
        x, y = ends[strays.argmax()]
        raise InputError(f"{path}: the alignment has a corner at ({x:.2f}, {y:.2f}). Put a curve there.")
    return plan
