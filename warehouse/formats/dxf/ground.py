"""The ground in a DXF drawing: 3D faces, contours, or points."""

import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.files.code_pages import spelt_as
from warehouse.formats.dxf.layers import CadLayer, read_layers
from warehouse.surveys.linework import SurveyOptions, linework_survey, triangles_survey
from warehouse.surveys.survey import NoHeightsError, Survey

_AT_SEA_LEVEL = re.compile(
    r"cont|shore|coast|major|majr|index|courbe|curva|h.{1,2}henl|^[^1-9]*\D0\D*$", re.I
)


def _overlap(first: CadLayer, second: CadLayer) -> bool:
    """Whether two layers are two grounds, such as the survey and the design, and not two parts of one."""
    if first.triangles and second.triangles:
        tree = shapely.STRtree(shapely.polygons(np.array(first.triangles)[..., :2]))
        centres = shapely.points(np.array(second.triangles)[..., :2].mean(axis=1))
        return len(set(tree.query(centres, "within")[0])) > 0.05 * min(len(centres), len(first.triangles))
    one, other = (
        [shapely.linestrings(line[:, :2]) for line in layer.levelled_lines] for layer in (first, second)
    )
    return bool(one and other and shapely.STRtree(one).query(other, "crosses").size)


def _likeliest(layers: dict[str, CadLayer]) -> list[str]:
    faces = [name for name, layer in layers.items() if np.reshape(layer.triangles, (-1, 3))[:, 2].any()]
    contours = [name for name, layer in layers.items() if layer.is_contours]
    # Faces that are only in blocks may be a building on the contours.
    if found := [name for name in faces if layers[name].has_loose_faces] or contours or faces:
        return found
    plain = [
        name for name, layer in layers.items() if layer.levelled_lines or any(p[2] for p in layer.points)
    ]
    symbols = sum(len(layer.symbols) for name, layer in layers.items() if name not in plain)
    if len(plain) == 1 and 2 * symbols < len(layers[plain[0]].coordinates()):
        return plain
    return list(layers) if len(layers) == 1 else []


def _chosen(path: Path, layers: dict[str, CadLayer], names: tuple[str, ...], key: str) -> list[str]:
    raised = {name: layer for name, layer in layers.items() if layer.has_heights}
    if not raised:
        raise NoHeightsError(
            f"{path}: everything in it is at height 0, on the layers {listed(layers)}. Give each contour its "
            'elevation, or put it on a layer named for its height, such as "305".'
        )
    options = "; ".join(f'"{name}" ({layer})' for name, layer in raised.items())
    advice = f"Set {key}.name to one layer or a list of them: {options}."
    spelt = {name.casefold(): name for name in layers}
    found = [spelt.get(spelt_as(name, layers).casefold(), "") for name in names]
    for name, layer in zip(names, found, strict=True):
        if not layer or not raised.keys() & found:
            raise InputError(f'{path}: {key}.name = "{name}" is not a layer with heights. {advice}')
    if names:
        return list(dict.fromkeys(found))
    found = _likeliest(raised)
    if not found or any(_overlap(layers[a], layers[b]) for a, b in combinations(found, 2)):
        raise InputError(f"{path}: several layers could be the ground. {advice}")
    return found


def open_cad(path: Path, names: tuple[str, ...], options: SurveyOptions, journal: Journal) -> Survey:
    layers, reference = read_layers(path, journal)
    chosen, notes = _chosen(path, layers, names, options.key), []
    used = [layers[name] for name in chosen]
    triangles = np.reshape([triangle for layer in used for triangle in layer.triangles], (-1, 3, 3))
    if triangles[..., 2].any():
        survey, what = triangles_survey(path, reference, triangles, options), "the 3D faces"
    else:
        lines = [line for layer in used for line in layer.lines]
        spots = np.reshape([point for layer in used for point in layer.points + layer.symbols], (-1, 3))
        flat = (
            {} if names else {n: layer for n, layer in layers.items() if n not in chosen and layer.flat_lines}
        )
        # The contour at 0 may be the only one on its layer.
        shore = [n for n in flat if n != "0" and _AT_SEA_LEVEL.search(n)]
        shore += ["0"] if "0" in flat and any(layer.is_named_for_height for layer in used) else []
        lines += [line for name in shore for line in flat.pop(name).flat_lines]
        survey, what = linework_survey(path, None, reference, spots, lines, options), "the lines and points"
        heights = np.concatenate([layer.coordinates()[:, 2] for layer in used])
        if flat and heights.min() <= 5 and heights.max() >= -5:
            notes.append(
                f"{path.name}: the lines at height 0 on {listed(flat)} are not taken for ground. "
                f"If they are, list their layer with the others in {options.key}.name."
            )
        if symbols := sum(len(layer.symbols) for layer in used):
            notes.append(f"{path.name}: {symbols:,} block references are read as spot heights.")
        if by_name := [name for name in chosen if layers[name].is_named_for_height]:
            notes.append(
                f"{path.name}: its contours are drawn flat, so the name of each layer is taken as their "
                f"height: {listed(by_name, 4)}."
            )
    if not names and sum(layer.has_heights for layer in layers.values()) > 1:
        notes.append(
            f"{path.name}: the ground is {what} on {listed(chosen)}. {options.key}.name picks others."
        )
    return replace(survey, notes=(*notes, *survey.notes))
