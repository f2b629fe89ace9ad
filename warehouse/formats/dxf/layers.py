"""What each layer of a DXF drawing has that could be ground, inside blocks too."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference
from warehouse.files import limits
from warehouse.formats.dxf.drawing import ShownEntity, opened_drawing, shown_entities, vertices_of
from warehouse.surveys.height_names import height_rank, heights_in_names, unit_in

_SYMBOL_REACH = 25.0  # drawing units from its insertion point, within which a block marks one spot
_OFTEN = 10  # references to one block, which make it a symbol at any size


@dataclass
class CadLayer:
    """Lines are (n, 4), the last column being the bulge. `symbols` are the spots that blocks mark."""

    triangles: list[Any] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)
    points: list[Any] = field(default_factory=list)
    symbols: list[Any] = field(default_factory=list)
    has_loose_faces: bool = False  # outside any block
    is_named_for_height: bool = False

    @property
    def levelled_lines(self) -> list[Floats]:
        return [line for line in self.lines if line[:, 2].all()]

    @property
    def flat_lines(self) -> list[Floats]:
        return [line for line in self.lines if not line[:, 2].any()]

    @property
    def has_heights(self) -> bool:
        return bool(self.coordinates()[:, 2].any())

    @property
    def is_contours(self) -> bool:
        lines = self.levelled_lines
        level = [line for line in lines if np.ptp(line[:, 2]) < 1e-3]
        # Spot heights are drawn as short level lines too, but not at round elevations.
        round_heights = sum(abs(line[0, 2] * 20 - round(line[0, 2] * 20)) < 0.02 for line in level)
        return self.is_named_for_height or (
            any(len(line) > 2 for line in level) and round_heights > 0.9 * len(lines)
        )

    def coordinates(self) -> Floats:
        parts = [np.reshape(things, (-1, 3)) for things in (self.triangles, self.points, self.symbols)]
        return np.vstack(parts + [line[:, :3] for line in self.lines])

    def __str__(self) -> str:
        counts = {
            "faces": self.triangles,
            "contours" if self.is_contours else "lines": self.lines,
            "points": self.points,
            "blocks as spot heights": self.symbols,
        }
        words = ", ".join(f"{len(things):,} {name}" for name, things in counts.items() if things)
        return words + ", at the height in its name" * self.is_named_for_height


def _faces_of(entity: Any) -> list[list[Any]]:
    kind = entity.dxftype()
    if kind == "3DFACE":
        return [[corner.xyz for corner in entity.wcs_vertices()]]
    if kind == "MESH":
        return [[tuple(entity.vertices[index]) for index in face] for face in entity.faces]
    if kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        return [face for part in entity.virtual_entities() for face in _faces_of(part)]
    return []


def _add(layer: CadLayer, shown: ShownEntity) -> None:
    entity = shown.entity
    for face in _faces_of(entity):
        layer.triangles += [(face[0], *pair) for pair in pairwise(face[1:])]
        layer.has_loose_faces |= not shown.inserts
    if len(line := vertices_of(entity)) > 1:
        layer.lines.append(np.array(line))
    if entity.dxftype() == "POINT":
        layer.points.append(entity.dxf.location.xyz)


def _insertion(insert: Any) -> tuple[float, float, float]:
    """Survey programs may insert a block at 0, and write its height in an attribute."""
    x, y, z = insert.ocs().to_wcs(insert.dxf.insert).xyz
    for attribute in () if z else sorted(insert.attribs, key=lambda a: -height_rank(a.dxf.tag)):
        try:
            height = float(attribute.dxf.text.replace(",", "."))
        except ValueError:
            continue
        if height_rank(attribute.dxf.tag) and math.isfinite(height):
            return x, y, height
    return x, y, z


def _marked_spot(insert: Any, inside: list[ShownEntity], is_common: bool) -> Any:
    """The spot that a block reference marks; None if it is a group of things that lie where they are."""
    spot, content = _insertion(insert), CadLayer()
    for shown in inside:
        _add(content, shown)
        if shown.entity.dxftype() == "INSERT":
            content.symbols.append(_insertion(shown.entity))
    reach = np.abs(content.coordinates()[:, :2] - spot[:2]).max(initial=0)
    if len(content.points) == 1 and not spot[2] and (is_common or len(inside) == 1 or reach <= _SYMBOL_REACH):
        return content.points[0]
    return spot if reach <= _SYMBOL_REACH * (10 if is_common else 1) else None


def _name_heights(layers: dict[str, CadLayer]) -> float | None:
    """Lift flat contours to the heights in their layers' names, and give the unit that those name."""
    flat = [name for name, layer in layers.items() if layer.lines and not layer.has_heights]
    heights = {name: height for name, height in heights_in_names(flat).items() if height}
    steps = np.diff(np.unique(list(heights.values())))
    if len(steps) < 2 or np.median(steps) > 2 * steps.min() or steps.max() > 20 * steps.min():
        return None
    lines = [(shapely.linestrings(a[:, :2]), z) for name, z in heights.items() for a in layers[name].lines]
    shapes, levels = [shape for shape, _ in lines], np.array([level for _, level in lines])
    one, other = shapely.STRtree(shapes).query(shapes, "crosses")
    if len(set(one[levels[one] != levels[other]])) > 0.1 * len(lines):  # numbered layers of something else
        return None
    for name, height in heights.items():
        lifted = [line + np.array([0, 0, height, 0]) for line in layers[name].lines]
        layers[name] = CadLayer(lines=lifted, is_named_for_height=True)
    return unit_in(next(iter(heights)))


def read_layers(path: Path, journal: Journal) -> tuple[dict[str, CadLayer], Reference]:
    layers: dict[str, CadLayer] = defaultdict(CadLayer)
    with opened_drawing(path, journal) as (space, reference):
        entities, index = list(shown_entities(path, space)), 0
        uses = Counter(shown.entity.dxf.name for shown in entities if shown.entity.dxftype() == "INSERT")
        while index < len(entities):
            shown, index = entities[index], index + 1
            if shown.entity.dxftype() != "INSERT":
                _add(layers[shown.layer], shown)
                continue
            end = index
            while end < len(entities) and len(entities[end].inserts) > len(shown.inserts):
                end += 1
            spot = _marked_spot(shown.entity, entities[index:end], uses[shown.entity.dxf.name] >= _OFTEN)
            if spot is not None:
                layers[shown.layer].symbols.append(spot)
                index = end
    for layer in layers.values():
        if not (np.abs(layer.coordinates()) < limits.LARGEST_NUMBER).all():
            raise InputError(f"{path}: has a coordinate that is not a usable number. Export it again.")
    if not any(layer.is_contours or (layer.triangles and layer.has_heights) for layer in layers.values()):
        reference = replace(reference, height_unit=_name_heights(layers))
    return {name: layer for name, layer in layers.items() if len(layer.coordinates())}, reference
