"""Opens a DXF drawing."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hao_core.errors import InputError
from warehouse.readers.extras import optional
from warehouse.readers.limits import DXF_BYTES, check_size
from warehouse.readers.places.reference import Reference
from warehouse.readers.sources import FOOT, SURVEY_FOOT
from warehouse.readers.unfinished import cut_short

# Inches and millimetres are what a CAD template starts with, whatever is then drawn in it.
_BELIEVED_UNITS = {2: FOOT, 6: 1.0, 21: SURVEY_FOOT}
_SPLINE_FRAME = 16  # the flag of a polyline's vertex that steers its curve and is not on it


@contextmanager
def opened_drawing(path: Path) -> Iterator[tuple[Any, Reference]]:
    """The model space."""
    ezdxf = optional("ezdxf", "cad", path)
    check_size(path, DXF_BYTES)
    try:
        drawing = ezdxf.readfile(path)
        # Before AutoCAD 2000 a drawing had no unit, and ezdxf fills in metres.
        code = drawing.header.get("$INSUNITS") if drawing.dxfversion > "AC1009" else None
        yield drawing.modelspace(), Reference(unit=_BELIEVED_UNITS.get(code or 0))
    except InputError:
        raise
    except Exception as error:  # ezdxf lets every kind of error through from a damaged file
        raise cut_short(path, f"it is not a whole DXF drawing ({error!r})") from error


def vertices_of(entity: Any) -> list[tuple[float, ...]]:
    """x, y, z and bulge along a line, arc, polyline or spline, in world coordinates; none for others."""
    from ezdxf.math import arc_angle_span_deg

    kind = entity.dxftype()
    if kind == "LINE":
        return [(*entity.dxf.start.xyz, 0.0), (*entity.dxf.end.xyz, 0.0)]
    if kind == "SPLINE":
        return [(*point.xyz, 0.0) for point in entity.flattening(0.01)]
    if kind == "ARC":
        span = math.radians(arc_angle_span_deg(entity.dxf.start_angle, entity.dxf.end_angle))
        points, bulges = [entity.start_point, entity.end_point], [math.tan(span / 4), 0.0]
    elif kind == "LWPOLYLINE":
        points, bulges = list(entity.vertices_in_wcs()), [bulge for (bulge,) in entity.get_points("b")]
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        pairs = zip(entity.points_in_wcs(), entity.vertices, strict=True)
        on_line = [(point, vertex) for point, vertex in pairs if not vertex.dxf.flags & _SPLINE_FRAME]
        points, bulges = [point for point, _ in on_line], [vertex.dxf.bulge for _, vertex in on_line]
    else:
        return []
    if kind != "ARC" and entity.is_closed:
        points, bulges = points + points[:1], bulges + bulges[:1]
    sense = -1 if entity.dxf.extrusion[2] < 0 else 1  # a mirrored entity is drawn from below
    return [(*point.xyz, sense * bulge) for point, bulge in zip(points, bulges, strict=True)]
