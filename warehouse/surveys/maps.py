"""The ground in a map file: points, contours, 3D lines or triangles, with heights in Z or an attribute."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.journal import listed
from warehouse.crs.reference import Reference
from warehouse.files import limits
from warehouse.files.code_pages import spelt_as
from warehouse.files.finding import companions_of
from warehouse.study_file.sources import GroundSource
from warehouse.surveys.height_names import height_rank, unit_in
from warehouse.surveys.linework import SurveyOptions, linework_survey, triangles_survey
from warehouse.surveys.map_layers import ShapeLayer
from warehouse.surveys.survey import NoHeightsError, Survey

_POINT, _POLYGON = shapely.GeometryType.POINT, shapely.GeometryType.POLYGON


@dataclass(frozen=True, eq=False)
class GroundLayer:
    """Heights are from `field`, or else Z. `rivals` are attributes that are named for heights, and differ."""

    name: str
    reference: Reference
    spots: Floats
    lines: list[Floats]
    triangles: Floats
    outlines: int  # of the lines, those that are the rings of polygons
    blanks: int
    field: str | None
    numeric: list[str]
    rivals: list[str]

    def coordinates(self) -> Floats:
        return np.vstack([self.spots, self.triangles.reshape(-1, 3), *self.lines])

    @property
    def has_heights(self) -> bool:
        return bool(self.coordinates()[:, 2].any())

    @property
    def is_survey(self) -> bool:
        """One 3D line is a road, and polygons are buildings or an index of tiles."""
        enough = len(self.triangles) or len(self.spots) > 2 or len(self.lines) - self.outlines > 1
        return bool(enough) and self.has_heights

    @property
    def is_numbered(self) -> bool:
        return bool(self.numeric) and self.blanks + len(self.spots) + len(self.lines) > 2

    def __str__(self) -> str:
        if not self.has_heights:
            return "no heights" + f"; its numeric attributes are {listed(self.numeric)}" * bool(self.numeric)
        counts = {"faces": len(self.triangles), "lines": len(self.lines), "points": len(self.spots)}
        things = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        return f"{things}, with heights in " + (f'"{self.field}"' if self.field else "Z")


def _number(value: Any) -> float:
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if math.isfinite(number) else math.nan


def _numeric_fields(layer: ShapeLayer) -> dict[str, Floats]:
    columns = {
        str(name): values.astype(float)
        if isinstance(values, np.ndarray) and values.dtype.kind in "fiu"
        else np.array([_number(value) for value in values])
        for name, values in layer.fields.items()
    }
    return {name: values for name, values in columns.items() if np.isfinite(values).any()}


def _simple_parts(shapes: Any) -> tuple[Any, Any]:
    """Points, lines and polygons, and the feature that each is of."""
    owners = np.arange(len(shapes))
    while True:
        shapes, index = shapely.get_parts(shapes, return_index=True)
        owners = owners[index]
        if not (shapely.get_type_id(shapes) > _POLYGON).any():
            return shapes[~shapely.is_empty(shapes)], owners[~shapely.is_empty(shapes)]


def _ground_layer(path: Path, layer: ShapeLayer, asked: str | None) -> GroundLayer:
    parts, owners = _simple_parts(layer.shapes)
    kinds, columns = shapely.get_type_id(parts), _numeric_fields(layer)
    parts[kinds == _POLYGON] = shapely.get_exterior_ring(parts[kinds == _POLYGON])
    points, part_of = shapely.get_coordinates(parts, include_z=True, return_index=True)
    if not (np.abs(points[:, :2]) < limits.LARGEST_NUMBER).all():
        raise InputError(f"{path}: has a coordinate that is not a usable number. Export it again.")
    z, feature_of = points[:, 2], owners[part_of]
    varied = [name for name, values in columns.items() if np.nanmax(values) > np.nanmin(values)]
    ranks = {name: height_rank(name) for name in varied or columns}
    named = [name for name, rank in ranks.items() if rank and rank == max(ranks.values())]
    if asked:
        spelt = spelt_as(asked, columns).casefold()
        field, named = next((name for name in columns if name.casefold() == spelt), None), []
        z = z if field else np.full(len(z), np.nan)
    else:
        has_z = np.nan_to_num(z).any() and not (named and varied and np.nanmax(z) == np.nanmin(z))
        field = None if has_z or not named else named[0]
    z = columns[field][feature_of] if field else z
    # In feet and in metres, two attributes are one height.
    rivals = [
        name
        for name in named
        if (
            np.abs(columns[name][feature_of] * (unit_in(name) or 1) - z * (unit_in(field or "") or 1)) > 0.5
        ).any()
    ]
    points[:, 2], known = z, np.isfinite(z)
    is_spot, sizes = (kinds == _POINT)[part_of], np.bincount(part_of[known], minlength=len(parts))
    is_face = (kinds == _POLYGON) & (sizes == 4) & (field is None)
    is_line = (kinds != _POINT) & ~is_face & (sizes > 0)
    lines = np.split(points[is_line[part_of] & known], np.cumsum(sizes[is_line]))[:-1]
    reference = layer.reference.fitted_to(points[:, :2]) if len(points) else layer.reference
    return GroundLayer(
        layer.name,
        replace(reference, height_unit=unit_in(field or "") or reference.height_unit),
        points[is_spot & known],
        lines,
        points[is_face[part_of] & known].reshape(-1, 4, 3)[:, :3],
        int((is_line & (kinds == _POLYGON)).sum()),
        len(layer.shapes) - len(np.unique(feature_of[known])),
        field,
        list(columns),
        rivals,
    )


def ground_layers(path: Path, layers: list[ShapeLayer], field: str | None) -> list[GroundLayer]:
    return [_ground_layer(path, layer, field) for layer in layers]


def _chosen(path: Path, layers: list[GroundLayer], source: GroundSource, key: str) -> list[GroundLayer]:
    options = "; ".join(f'"{layer.name}" ({layer})' for layer in layers) or "none"
    by_name = {layer.name.casefold(): layer for layer in layers}
    found = []
    for name in source.name:
        layer = by_name.get(spelt_as(name, [layer.name for layer in layers]).casefold())
        if layer is None:
            raise NoHeightsError(f'{path}: {key}.name = "{name}" is not in it. Its layers are {options}.')
        found.append(layer)
    if not source.name:
        found = [layer for layer in layers if layer.is_survey or (source.height_field and layer.has_heights)]
    if not found or not all(layer.has_heights for layer in found):
        where = f'"{source.height_field}"' if source.height_field else "Z, or in an attribute such as ELEV"
        raise NoHeightsError(
            f"{path}: has no survey with heights in {where}. Set {key}.height_field to the attribute that "
            f"holds them, or {key}.name to the layer. Its layers are {options}."
        )
    if len(found) > 1 and not source.name:
        raise InputError(
            f"{path}: several layers could be the ground. Set {key}.name to one layer or a list of them: "
            f"{options}."
        )
    if len({(layer.reference.crs, layer.reference.height_unit) for layer in found}) > 1:
        raise InputError(f"{path}: the layers in {key}.name differ in CRS or unit. Export them alike.")
    return found


def map_survey(path: Path, shapes: list[ShapeLayer], source: GroundSource, options: SurveyOptions) -> Survey:
    layers = ground_layers(path, shapes, source.height_field)
    used, key, notes = _chosen(path, layers, source, options.key), options.key, []
    for layer in used:
        if layer.rivals and layer.field:
            raise InputError(
                f"{path}: the heights could be in {listed([layer.field, *layer.rivals])}, which differ. "
                f"Set {key}.height_field to one."
            )
        if layer.field or layer.rivals or len(layers) > 1:
            other = f" {listed(layer.rivals)} differs; {key}.height_field picks it." * bool(layer.rivals)
            notes.append(f'{path.name}: the ground is "{layer.name}": {layer}.{other}')
        if layer.blanks:
            notes.append(
                f'{path.name}: {layer.blanks:,} features of "{layer.name}" with no height are left out.'
            )
    reference, triangles = used[0].reference, np.concatenate([layer.triangles for layer in used])
    spots, lines = np.concatenate([layer.spots for layer in used]), [a for layer in used for a in layer.lines]
    if len(triangles) > len(spots) + len(lines):
        survey = triangles_survey(path, reference, triangles, options)
        if rest := len(spots) + len(lines):
            notes.append(f"{path.name}: its faces are the ground, and {rest:,} other shapes are not.")
    else:
        lines += list(triangles[:, [0, 1, 2, 0]])
        survey = linework_survey(path, None, reference, spots, lines, options)
    return replace(survey, notes=(*notes, *survey.notes), companions=tuple(companions_of(path)))
