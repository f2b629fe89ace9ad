"""The lines, arcs and spirals of an alignment. Programs differ on `dir`, so directions come from points."""

import math
from itertools import pairwise

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING, LENGTH, Centreline
from hao_core.geometry.pieces import arc_between, chained, clothoid_between, direction, end_of, wrapped
from warehouse.files import limits
from warehouse.files.xml_stream import Element, local_name
from warehouse.formats.landxml.bare_curves import from_bare_curves, with_implied_ends
from warehouse.formats.landxml.document import Document

_JOINED = 0.02  # m: a smaller gap is rounding
_MISFIT = 0.25  # m by which pieces may miss one another


def read_geometry(document: Document, alignment: Element) -> tuple[Centreline, list[str]]:
    """The line in the file's units, and notes on it."""
    elements = [child for child in alignment.iterfind("{*}CoordGeom/*") if local_name(child) != "Feature"]
    limits.check_count(document.path, len(elements), 4 * limits.CURVES, "pieces in one alignment")
    if elements and all(local_name(e) == "Curve" and e.find("{*}Start") is None for e in elements):
        return from_bare_curves(document, alignment, elements), []
    metres = document.reference.unit or 1.0
    pieces: list[Floats] = []
    for element in elements:
        for piece in _pieces_of(document, element, metres):
            if piece[LENGTH] * metres > 1e-3:  # the direction of a shorter one is only rounding
                pieces += (
                    [*_bridge(document, element, pieces[-1], piece, metres), piece] if pieces else [piece]
                )
    if not pieces:
        raise document.fault(alignment, f'alignment "{alignment.get("name")}" has no lines or curves')
    if all(local_name(element) != "Line" for element in elements):
        pieces = with_implied_ends(document, alignment, elements[0], pieces)
    other_kinds = {element.get("spiType") for element in elements} - {None, "clothoid"}
    return chained(pieces), [f"its {kind} spirals are read as clothoids" for kind in sorted(other_kinds)]


def _bridge(
    document: Document, element: Element, before: Floats, piece: Floats, metres: float
) -> list[Floats]:
    """The tangent that a file implies by leaving a gap between two pieces in line."""
    arriving = end_of(before)
    line = arc_between(arriving[:2], piece[:2])
    gap = line[LENGTH] * metres
    if gap <= _JOINED:
        return []
    skew = max(abs(wrapped(line[HEADING] - heading)) for heading in (arriving[HEADING], piece[HEADING]))
    if skew < 0.01 or (skew < 1 and gap * skew < _JOINED):
        return [line]
    if gap <= _MISFIT:
        return []
    raise document.fault(
        element,
        f"this {local_name(element)} starts {gap:,.2f} m from the end of the piece before. Close the gap",
    )


def _pieces_of(document: Document, element: Element, metres: float) -> list[Floats]:
    kind = local_name(element)
    if kind not in ("Line", "Curve", "Spiral", "IrregularLine"):
        raise document.fault(element, f"a {kind} cannot be read. Export lines, curves and spirals")
    start, end = document.point(element, "Start"), document.point(element, "End")
    if start is None or end is None:
        raise document.fault(element, f"this {kind} lacks its Start or its End. Export it again")
    if kind == "IrregularLine":
        lists = [(n, found) for n in (2, 3) for found in element.iterfind(f"{{*}}PntList{n}D")]
        points = [start, *(row[1::-1] for n, found in lists for row in document.numbers(found, n)), end]
        return [arc_between(first, second) for first, second in pairwise(points)]
    if kind == "Line":
        return [arc_between(start, end)]
    if math.dist(start, end) * metres < 1e-3:
        if (document.number(element, "length") or 0) * metres > 1:
            raise document.fault(element, f"this {kind} is a full circle, so it is no road to optimize")
        return []
    piece = (_arc if kind == "Curve" else _spiral)(document, element, start, end)
    miss = math.dist(end_of(piece)[:2], end) * metres
    if not miss <= _MISFIT:
        raise document.fault(
            element, f"by its radii and length this {kind} misses its own End by {miss:,.2f} m"
        )
    return [piece]


def _sense(document: Document, element: Element, start: Floats, end: Floats) -> int:
    """1 for a turn to the left."""
    rotation = element.get("rot", "").lower()
    if rotation in ("cw", "ccw"):
        return 1 if rotation == "ccw" else -1
    corner = document.point(element, "PI")
    if corner is None:
        raise document.fault(element, 'this piece has no rot="cw" or "ccw". Export it again')
    return 1 if wrapped(direction(start, end) - direction(start, corner)) > 0 else -1


def _arc(document: Document, element: Element, start: Floats, end: Floats) -> Floats:
    sense, centre = _sense(document, element, start, end), document.point(element, "Center")
    length = abs(document.number(element, "length") or 0)
    if centre is None:
        radius = abs(document.number(element, "radius") or 0)
        if radius < 0.499 * math.dist(start, end):
            raise document.fault(element, "this Curve has no Center, and no radius that spans it")
        sweep = 2 * math.asin(min(math.dist(start, end) / 2 / radius, 1))
        return arc_between(start, end, sense * (math.tau - sweep if length > math.pi * radius else sweep))
    radius = math.dist(start, centre)
    if abs(math.dist(end, centre) - radius) > 0.05 + 1e-3 * radius:
        raise document.fault(element, "the Start and End of this Curve are not equally far from its Center")
    sweep = (sense * (direction(centre, end) - direction(centre, start))) % math.tau
    # In a file that writes east first, every turn is mirrored. The stated length shows that.
    if length and abs((math.tau - sweep) * radius - length) < 0.01 * length < abs(sweep * radius - length):
        sweep -= math.tau
    return arc_between(start, end, sense * sweep)


def _spiral(document: Document, element: Element, start: Floats, end: Floats) -> Floats:
    length, corner = abs(document.number(element, "length") or 0), document.point(element, "PI")
    radii = [abs(document.number(element, name) or np.inf) for name in ("radiusStart", "radiusEnd")]
    if length < 1e-4 or length > 4 * math.pi * min(radii):
        raise document.fault(element, "the length and radii of this Spiral do not fit. Export it again")
    side = 0.0 if corner is None else wrapped(direction(start, end) - direction(start, corner))
    sense = math.copysign(1, side) if abs(side) * length > 0.02 else _sense(document, element, start, end)
    return clothoid_between(start, end, (sense / radii[0], sense / radii[1]), length)
