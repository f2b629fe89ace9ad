"""Alignments that list only their curves, and leave the tangents to follow from stations and lengths."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING, LENGTH, Centreline, advance
from hao_core.geometry.pieces import chained, direction, end_of, wrapped
from warehouse.files.xml_stream import Element
from warehouse.formats.landxml.document import Document

_FULL_TURNS = (360.0, 400.0, math.tau)


def _tangent(pose: Floats, length: float) -> Floats:
    return np.array([*pose[:3], 0.0, 0.0, length])


def with_implied_ends(
    document: Document, alignment: Element, first: Element, pieces: list[Floats]
) -> list[Floats]:
    """The tangents before the first curve and after the last, where the stations leave room for them."""
    begin, reached = document.number(alignment, "staStart"), document.number(first, "staStart")
    if begin is None or reached is None:
        return pieces
    lead = max(reached - begin, 0.0)
    tail = (document.number(alignment, "length") or 0) - lead - sum(piece[LENGTH] for piece in pieces)
    before = _tangent(np.array(advance(_tangent(pieces[0], 0), -lead)), lead)
    tangents = [
        [piece] if piece[LENGTH] > 0.05 else [] for piece in (before, _tangent(end_of(pieces[-1]), tail))
    ]
    return [*tangents[0], *pieces, *tangents[1]]


def _lone_heading(document: Document, curve: Element, turn: float) -> float:
    """Directions that grow clockwise are bearings from north. Others are from north or from east."""
    first, last = document.number(curve, "dirStart"), document.number(curve, "dirEnd")
    if first is not None and last is not None:
        for full in _FULL_TURNS:
            misfit = wrapped((last - first) / full * math.tau + turn)
            if max(abs(first), abs(last)) <= full and abs(misfit) < 0.02 * abs(turn):
                return math.pi / 2 - first / full * math.tau
    raise document.fault(curve, "nothing says which way this Curve points. Export it with its Start and End")


def from_bare_curves(document: Document, alignment: Element, curves: list[Element]) -> Centreline:
    """Each curve gives its PI, radius, length and sense."""
    rows = []
    for curve in curves:
        corner, sense = document.point(curve, "PI"), {"ccw": 1, "cw": -1}.get(curve.get("rot"))
        radius, length = document.number(curve, "radius") or 0, document.number(curve, "length") or 0
        if corner is None or sense is None or not 1e-6 < length < 3.1 * radius:
            raise document.fault(
                curve, "this Curve needs its Start and End, or its PI, radius, length and rot"
            )
        rows.append((corner, radius, sense * length / radius))
    if len(rows) > 1:
        heading = direction(rows[0][0], rows[1][0]) - rows[0][2]
    else:
        heading = _lone_heading(document, curves[0], rows[0][2])
    pieces: list[Floats] = []
    for index, (corner, radius, turn) in enumerate(rows):
        if index + 1 < len(rows):
            drawn = wrapped(direction(corner, rows[index + 1][0]) - heading)
            if abs(drawn - turn) > 0.01:
                raise document.fault(curves[index], "the length of this Curve does not fit the PIs around it")
            turn = drawn
        start = corner - radius * math.tan(abs(turn) / 2) * np.array([math.cos(heading), math.sin(heading)])
        if pieces:
            left = end_of(pieces[-1])
            run = (start - left[:2]) @ np.array([math.cos(left[HEADING]), math.sin(left[HEADING])])
            if run < -0.05:
                raise document.fault(curves[index], "this Curve overlaps the one before. Reduce a radius")
            pieces.append(_tangent(left, run))
        pieces.append(np.array([*start, heading, math.copysign(1 / radius, turn), 0.0, radius * abs(turn)]))
        heading += turn
    return chained(with_implied_ends(document, alignment, curves[0], pieces))
