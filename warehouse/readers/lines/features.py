"""The lines and polygons of a map file, and the choice among them by layer and attribute."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.readers.journal import listed
from warehouse.readers.limits import LARGEST_NUMBER
from warehouse.readers.places.reference import Reference
from warehouse.readers.sources import ShapeSource

_TELLING = ("name", "nom", "ref", "id", "fid", "handle")


@dataclass(frozen=True, eq=False)
class Feature:
    """A path is (n, 3): x, y and the turn of the arc to the next vertex. A polygon is a list of rings."""

    layer: str
    reference: Reference
    attributes: dict[str, Any]
    paths: list[Floats]
    polygons: list[list[Floats]]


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


def _equal(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, list):
        return any(_equal(value, one) for one in wanted)
    return bool(value == wanted or str(value).casefold() == str(wanted).casefold())


def value_of(feature: Feature, name: str) -> Any:
    return next((value for key, value in feature.attributes.items() if key.lower() == name.lower()), None)


def selected(path: Path, features: list[Feature], source: ShapeSource, key: str) -> list[Feature]:
    """`name` is a layer or, where no layer has that name, the name of a feature."""
    if name := source.name:
        named = [feature for feature in features if _equal(feature.layer, name)]
        named = named or [feature for feature in features if _equal(value_of(feature, "name"), name)]
        if not named:
            names = [f.layer for f in features] + [n for f in features if (n := value_of(f, "name"))]
            raise InputError(
                f'{path}: {key}.name = "{name}" is not in it. Set it to one of: {listed(names)}.'
            )
        features = named
    for attribute, wanted in source.where.items():
        values = [value for feature in features if (value := value_of(feature, attribute)) is not None]
        known = [name for feature in features for name in feature.attributes]
        features = [feature for feature in features if _equal(value_of(feature, attribute), wanted)]
        if not features:
            others = (
                f"Its values are {listed(values)}" if values else f"The attributes are {listed(known, 30)}"
            )
            raise InputError(f"{path}: {key}.where.{attribute} = {wanted!r} picks nothing. {others}.")
    return features


def how_to_choose(features: list[Feature], key: str) -> str:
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
