"""The lines, arcs, polylines, circles and points of a DXF drawing, in blocks or outside them."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from warehouse.common.journal import Journal, listed
from warehouse.crs.reference import Reference
from warehouse.formats.dxf.drawing import ShownEntity, opened_drawing, shown_entities, shown_text, vertices_of
from warehouse.lines.features import MapFeature, straight_path

_WIDEST_SYMBOL = 25.0  # drawing units from its insertion point


def _is_symbol(insert: Any, reaches: dict[str, float]) -> bool:
    """Whether a block reference marks one spot, as that of a tree or a well does."""
    from ezdxf import bbox

    block = insert.block()
    if block is None or block.block.is_xref:
        return False
    if block.name not in reaches:
        box = bbox.extents(block.query("LINE ARC CIRCLE ELLIPSE SPLINE LWPOLYLINE POLYLINE POINT"), fast=True)
        corners = (box.extmin, box.extmax) if box.has_data else ()
        unknown = math.inf if block.query("INSERT") else 0.0
        reaches[block.name] = max(((c - block.base_point).magnitude_xy for c in corners), default=unknown)
    return bool(reaches[block.name] * max(abs(insert.dxf.xscale), abs(insert.dxf.yscale)) <= _WIDEST_SYMBOL)


def _feature(
    path: Path, shown: ShownEntity, reference: Reference, reaches: dict[str, float]
) -> MapFeature | None:
    entity, paths, polygons, spots = shown.entity, [], [], []
    is_symbol = entity.dxftype() == "INSERT" and _is_symbol(entity, reaches)
    if vertices := vertices_of(entity):
        paths.append(straight_path(path, vertices))
        paths[0][:, 2] = 4 * np.arctan(np.nan_to_num([vertex[3] for vertex in vertices]))
    elif entity.dxftype() == "POINT":
        spots.append(entity.dxf.location)
    elif entity.dxftype() == "CIRCLE":
        spots.append(entity.ocs().to_wcs(entity.dxf.center))
        polygons.append([straight_path(path, entity.vertices(np.linspace(0, 360, 128, endpoint=False)))])
    elif is_symbol:
        spots.append(entity.ocs().to_wcs(entity.dxf.insert))
    else:
        return None
    attributes = {name: entity.dxf.get(name) for name in ("handle", "color", "linetype")}
    block = shown_text(shown.inserts[-1].dxf.name) if shown.inserts else None
    if shown.inserts:
        attributes |= {"handle": shown.inserts[0].dxf.get("handle"), "block": block}
    elif is_symbol:
        attributes["block"] = shown_text(entity.dxf.name)
    points, in_symbol = straight_path(path, spots), bool(block) and _is_symbol(shown.inserts[-1], reaches)
    return MapFeature(shown.layer, reference, attributes, paths, polygons, points, block, in_symbol)


def read_cad(path: Path, journal: Journal) -> list[MapFeature]:
    features, external = [], []
    reaches: dict[str, float] = {}
    with opened_drawing(path, journal) as (space, reference):
        for shown in shown_entities(path, space):
            entity = shown.entity
            is_insert = entity.dxftype() == "INSERT"
            if is_insert and (block := entity.block()) is not None and block.block.is_xref and not len(block):
                external.append(shown_text(block.name))
            if feature := _feature(path, shown, reference, reaches):
                features.append(feature)
    if external:
        journal.note(
            f"{path.name} refers to other drawings, which are not read: {listed(external)}. Bind them."
        )
    return features
