"""The ground in a DXF drawing: 3D faces, contours, or points."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.pieces import arc_between, chained
from warehouse.readers import limits
from warehouse.readers.drawing import opened_drawing, vertices_of
from warehouse.readers.ground.survey import Survey, cloud_survey, faces_survey
from warehouse.readers.journal import listed
from warehouse.readers.places.reference import Reference

_STEP = 2.0  # m between points along a line, so that triangles seldom cut across it


@dataclass
class Layer:
    """What a layer has at a height other than 0. Lines are (n, 4), the last column being the bulge."""

    triangles: list[Any] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)
    points: list[Any] = field(default_factory=list)

    @property
    def is_contours(self) -> bool:
        level = [line for line in self.lines if np.ptp(line[:, 2]) < 1e-3]
        # Spot heights are drawn as short level lines too, but not at round elevations.
        round_heights = sum(abs(line[0, 2] * 20 - round(line[0, 2] * 20)) < 0.02 for line in level)
        return any(len(line) > 2 for line in level) and round_heights > 0.9 * len(self.lines)

    def coordinates(self) -> Floats:
        parts = [np.reshape(self.triangles, (-1, 3)), np.reshape(self.points, (-1, 3))]
        return np.vstack(parts + [line[:, :3] for line in self.lines])

    def __str__(self) -> str:
        counts = {
            "faces": self.triangles,
            "contours" if self.is_contours else "lines": self.lines,
            "points": self.points,
        }
        return ", ".join(f"{len(things):,} {name}" for name, things in counts.items() if things)


def _faces_of(entity: Any) -> list[list[Any]]:
    kind = entity.dxftype()
    if kind == "3DFACE":
        return [[corner.xyz for corner in entity.wcs_vertices()]]
    if kind == "MESH":
        return [[tuple(entity.vertices[index]) for index in face] for face in entity.faces]
    if kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        return [face for part in entity.virtual_entities() for face in _faces_of(part)]
    return []


def read_layers(path: Path) -> tuple[dict[str, Layer], Reference]:
    layers: dict[str, Layer] = defaultdict(Layer)
    with opened_drawing(path) as (space, reference):
        for entity in space:
            name = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            for face in _faces_of(entity):
                if any(corner[2] for corner in face):
                    layers[name].triangles += [(face[0], *pair) for pair in pairwise(face[1:])]
            line = np.array(vertices_of(entity)).reshape(-1, 4)
            if len(line) > 1 and line[:, 2].all():
                layers[name].lines.append(line)
            if entity.dxftype() == "POINT" and entity.dxf.location.z:
                layers[name].points.append(entity.dxf.location.xyz)
    for layer in layers.values():
        if not (np.abs(layer.coordinates()) < limits.LARGEST_NUMBER).all():
            raise InputError(f"{path}: has a coordinate that is not a usable number. Export it again.")
    return dict(layers), reference


def _overlap(first: Layer, second: Layer) -> bool:
    """Whether two layers are two grounds, such as the survey and the design, and not two parts of one."""
    if first.triangles and second.triangles:
        tree = shapely.STRtree(shapely.polygons(np.array(first.triangles)[..., :2]))
        centres = shapely.points(np.array(second.triangles)[..., :2].mean(axis=1))
        return len(set(tree.query(centres, "within")[0])) > 0.05 * min(len(centres), len(first.triangles))
    one, other = ([shapely.linestrings(line[:, :2]) for line in layer.lines] for layer in (first, second))
    return bool(one and other and shapely.STRtree(one).query(other, "crosses").size)


def _chosen(path: Path, layers: dict[str, Layer], names: tuple[str, ...], key: str) -> list[str]:
    options = "; ".join(f'"{name}" ({layer})' for name, layer in layers.items())
    advice = f"Set {key}.name to one layer or a list of them: {options}."
    if not layers:
        raise InputError(
            f"{path}: has nothing with a height outside blocks. Explode the surface to 3D faces."
        )
    spelt = {name.casefold(): name for name in layers}
    for name in names:
        if name.casefold() not in spelt:
            raise InputError(f'{path}: {key}.name = "{name}" is not a layer with heights. {advice}')
    if names:
        return [spelt[name.casefold()] for name in names]
    found = [name for name, layer in layers.items() if layer.triangles]
    found = found or [name for name, layer in layers.items() if layer.is_contours]
    found = found or (list(layers) if len(layers) == 1 else [])
    if not found or any(_overlap(layers[a], layers[b]) for a, b in combinations(found, 2)):
        raise InputError(f"{path}: several layers could be the ground. {advice}")
    return found


def _points_along(path: Path, line: Floats, step: float) -> Floats:
    pieces = np.array([arc_between(a[:2], b[:2], 4 * np.arctan(a[3])) for a, b in pairwise(line)])
    chain, at = chained(pieces), np.append(0, np.cumsum(pieces[:, 5]))
    limits.check_count(path, at[-1] / step, limits.LINE_VERTICES, "points on one line")
    parts = np.ceil(pieces[:, 5] / step).astype(int)
    between = [np.linspace(at[k], at[k + 1], parts[k] + 1)[1:-1] for k in np.flatnonzero(parts > 1)]
    if not between:
        return line[:, :3]
    stations = np.concatenate(between)
    return np.vstack([line[:, :3], np.c_[chain.at(stations)[:, :2], np.interp(stations, at, line[:, 2])]])


def open_cad(path: Path, names: tuple[str, ...], key: str, unit: float | None) -> Survey:
    layers, reference = read_layers(path)
    chosen = _chosen(path, layers, names, key)
    used = [layers[name] for name in chosen]
    if triangles := [triangle for layer in used for triangle in layer.triangles]:
        vertices, faces = np.unique(np.reshape(triangles, (-1, 3)), axis=0, return_inverse=True)
        survey = faces_survey(path, None, reference, vertices, faces.reshape(-1, 3))
        what = "the 3D faces"
    else:
        step = _STEP / (unit or reference.unit or 1.0)
        parts = [_points_along(path, line, step) for layer in used for line in layer.lines]
        spots = np.reshape([point for layer in used for point in layer.points], (-1, 3))
        survey, what = cloud_survey(path, None, reference, np.vstack([spots, *parts])), "the lines and points"
    if not names and len(layers) > 1:
        return replace(
            survey,
            notes=(f"{path.name}: the ground is {what} on {listed(chosen)}. {key}.name picks others.",),
        )
    return survey
