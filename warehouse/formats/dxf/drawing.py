"""Opens a DXF drawing, and walks through its entities as CAD shows them."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference
from warehouse.files.code_pages import WESTERN, decodes
from warehouse.files.limits import DXF_BYTES, check_count, check_size
from warehouse.files.text import first_bytes, true_encoding, words_in
from warehouse.files.unfinished import cut_short
from warehouse.study_file.sources import FOOT, SURVEY_FOOT

# Inches and millimetres are what a CAD template starts with, whatever is then drawn in it.
_BELIEVED_UNITS = {2: FOOT, 6: 1.0, 21: SURVEY_FOOT}
_SPLINE_FRAME = 16  # the flag of a polyline's vertex that steers its curve and is not on it
_MOST_IN_BLOCKS = 2_000_000  # entities; nested blocks multiply
_ESCAPE = re.compile(r"\\U\+([0-9A-F]{4})|\\M\+([1-5])([0-9A-F]{4})", re.IGNORECASE)
_ESCAPED_PAGES = {"1": "cp932", "2": "cp950", "3": "cp949", "4": "johab", "5": "cp936"}


def _encoding(path: Path, journal: Journal | None) -> str | None:
    from ezdxf.filemanagement import dxf_file_info

    if first_bytes(path, 18) == b"AutoCAD Binary DXF" or not (words := words_in(path)):
        return None
    encoding = true_encoding(path, dxf_file_info(path).encoding, words, journal)
    is_western = encoding == "utf-8" and not any(decodes(word, encoding) for word in words)
    return WESTERN if is_western else encoding


@contextmanager
def opened_drawing(path: Path, journal: Journal | None = None) -> Iterator[tuple[Any, Reference]]:
    """The model space."""
    from ezdxf.filemanagement import readfile  # slow to load

    check_size(path, DXF_BYTES)
    try:
        drawing = readfile(path, _encoding(path, journal))
        # Before AutoCAD 2000 a drawing had no unit, and ezdxf fills in metres.
        code = drawing.header.get("$INSUNITS") if drawing.dxfversion > "AC1009" else None
        yield drawing.modelspace(), Reference(unit=_BELIEVED_UNITS.get(code or 0))
    except InputError:
        raise
    except Exception as error:  # ezdxf lets every kind of error through from a damaged file
        raise cut_short(path, f"it is not a whole DXF drawing ({error!r})") from error


def shown_text(text: str) -> str:
    r"""A name or a text with its \U+ and \M+ escapes decoded."""

    def character(escape: re.Match[str]) -> str:
        if escape[1]:
            return chr(int(escape[1], 16))
        return bytes.fromhex(escape[3]).decode(_ESCAPED_PAGES[escape[2]], "replace")

    # A rare character is written as two escapes, which UTF-16 puts together.
    return _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@dataclass(frozen=True)
class ShownEntity:
    """An entity in world coordinates. `inserts` are the block references around it, outermost first."""

    entity: Any
    layer: str
    inserts: tuple[Any, ...] = ()


def shown_entities(path: Path, space: Iterable[Any]) -> Iterator[ShownEntity]:
    """Every entity. A block reference (INSERT) is followed by what it holds, to any depth."""
    in_blocks = 0
    for shown in _walk(path, space, "0", ()):
        in_blocks += bool(shown.inserts)
        check_count(path, in_blocks, _MOST_IN_BLOCKS, "entities in blocks")
        yield shown


def _walk(path: Path, entities: Iterable[Any], outer: str, inserts: tuple[Any, ...]) -> Iterator[ShownEntity]:
    for entity in entities:
        if not entity.dxf.is_supported("layer") or (inserts and entity.dxf.get("invisible")):
            continue
        own = shown_text(entity.dxf.get("layer", "0"))
        layer = outer if own == "0" else own  # in a block, layer 0 stands for the reference's layer
        if entity.dxftype() != "INSERT":
            yield ShownEntity(entity, layer, inserts)
            continue
        if any(entity.dxf.name == around.dxf.name for around in inserts):
            raise InputError(
                f'{path}: the block "{shown_text(entity.dxf.name)}" contains itself. '
                "Repair the drawing with AUDIT, and export it again."
            )
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield ShownEntity(insert, layer, inserts)
            if insert.block() is not None:
                yield from _walk(path, insert.virtual_entities(), layer, (*inserts, insert))


def vertices_of(entity: Any) -> list[tuple[float, ...]]:
    """x, y, z and bulge along a line, arc, polyline or spline, in world coordinates; none for others."""
    from ezdxf.math import arc_angle_span_deg

    kind = entity.dxftype()
    if kind == "LINE":
        return [(*entity.dxf.start.xyz, 0.0), (*entity.dxf.end.xyz, 0.0)]
    if kind in ("SPLINE", "ELLIPSE"):  # an arc in a block that is scaled unevenly is an ellipse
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
