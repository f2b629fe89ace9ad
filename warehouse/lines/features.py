"""The points, lines and polygons of a map file, and the choice among them by layer and attribute."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.journal import listed
from warehouse.crs.reference import Reference
from warehouse.files.code_pages import spelt_as
from warehouse.files.limits import LARGEST_NUMBER
from warehouse.study_file.sources import ShapeSource

_TELLING = ("name", "nom", "ref", "id", "fid", "handle")


@dataclass(frozen=True, eq=False)
class MapFeature:
    """A path is (n, 3): x, y and the turn of the arc to the next vertex. A polygon is a list of rings.

    `points` are (n, 3) too. `block` names the block of a drawing that the feature is inside, and
    `in_symbol` says that the block is small, as a station tick is.
    """

    layer: str
    reference: Reference
    attributes: dict[str, Any]
    paths: list[Floats]
    polygons: list[list[Floats]]
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    block: str | None = None
    in_symbol: bool = False


def is_closed(path: Floats) -> bool:
    return bool(len(path) > 2 and np.allclose(path[0, :2], path[-1, :2], 0, 1e-6))


def straight_path(path: Path, coordinates: Iterable[Any]) -> Floats:
    try:
        rows = np.array([(float(x), float(y), 0.0) for x, y, *_ in coordinates]).reshape(-1, 3)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{path}: has a point that is not two numbers ({error}). Export it again."
        ) from error
    if not (np.abs(rows) < LARGEST_NUMBER).all():
        raise InputError(f"{path}: has a coordinate that is not a usable number. Export it again.")
    return rows


def _parts(geometry: Any, kind: str) -> Iterator[Any]:
    if geometry is None:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member, kind)
    elif geometry["type"] == kind:
        yield geometry["coordinates"]
    elif geometry["type"] == f"Multi{kind}":
        yield from geometry["coordinates"]


def features_of_mapping(path: Path, layer: str, reference: Reference, feature: Any) -> MapFeature:
    """From a feature in the GeoJSON model."""
    geometry = feature["geometry"]
    paths = [straight_path(path, line) for line in _parts(geometry, "LineString")]
    polygons = [[straight_path(path, ring) for ring in rings] for rings in _parts(geometry, "Polygon")]
    points = straight_path(path, filter(None, _parts(geometry, "Point")))
    attributes = ({"id": feature["id"]} if "id" in feature else {}) | dict(feature.get("properties") or {})
    return MapFeature(layer, reference, attributes, paths, polygons, points)


def _equal(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, list):
        return any(_equal(value, one) for one in wanted)
    return bool(value == wanted or str(value).casefold() == str(wanted).casefold())


def _as_in_file(wanted: Any, values: list[Any]) -> Any:
    if isinstance(wanted, list):
        return [_as_in_file(one, values) for one in wanted]
    return spelt_as(wanted, map(str, values)) if isinstance(wanted, str) else wanted


def value_of(feature: MapFeature, name: str) -> Any:
    name = spelt_as(name, feature.attributes)
    return next((value for key, value in feature.attributes.items() if key.lower() == name.lower()), None)


def selected(path: Path, features: list[MapFeature], source: ShapeSource, key: str) -> list[MapFeature]:
    """`name` is a layer or, where no layer has that name, the name of a feature or of a block."""
    if name := source.name:
        names = [f.layer for f in features] + [n for f in features if (n := value_of(f, "name"))]
        spelt = _as_in_file(name, names)
        named = [feature for feature in features if _equal(feature.layer, spelt)]
        named = named or [feature for feature in features if _equal(value_of(feature, "name"), spelt)]
        named = named or [feature for feature in features if feature.block and _equal(feature.block, spelt)]
        if not named:
            raise InputError(
                f'{path}: {key}.name = "{name}" is not in it. Set it to one of: {listed(names)}.'
            )
        features = named
    for attribute, wanted in source.where.items():
        values = [value for feature in features if (value := value_of(feature, attribute)) is not None]
        known = [name for feature in features for name in feature.attributes]
        spelt = _as_in_file(wanted, values)
        features = [feature for feature in features if _equal(value_of(feature, attribute), spelt)]
        if not features:
            others = (
                f"Its values are {listed(values)}" if values else f"The attributes are {listed(known, 30)}"
            )
            raise InputError(f"{path}: {key}.where.{attribute} = {wanted!r} picks nothing. {others}.")
    return features


def how_to_choose(features: list[MapFeature], key: str) -> str:
    layers = list(dict.fromkeys(feature.layer for feature in features))
    if len(layers) > 1:
        return f"Set {key}.name to one of the layers {listed(layers, 30)}."
    names = sorted(features[0].attributes, key=lambda name: name.lower() not in _TELLING)
    values = {
        name: [v for f in features if (v := f.attributes.get(name)) not in (None, "")] for name in names
    }
    differing = [name for name in names if len(set(map(str, values[name]))) > 1][:3]
    if not differing:
        return "Nothing tells them apart, so join them into one, or put the right one in a file of its own."
    options = "; ".join(f"{name} is one of {listed(values[name], 6)}" for name in differing)
    return f'Set {key}.where, as in where = {{ "{differing[0]}" = "{values[differing[0]][0]}" }}: {options}.'
