"""The shapes on a site, as data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from hao_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Feature:
    """`shape` is a shapely polygon or line. Land is priced per m², and a line per crossing."""

    name: str
    shape: Any
    price: float = 0.0


@dataclass(frozen=True, eq=False)
class Site:
    """`no_go` and `land` are polygons, and `crossings` lines. Where parcels overlap, the later one holds."""

    no_go: tuple[Feature, ...] = ()
    land: tuple[Feature, ...] = ()
    crossings: tuple[Feature, ...] = ()

    def __post_init__(self) -> None:
        for role, dimensions, kind in (
            ("no_go", 2, "polygon"),
            ("land", 2, "polygon"),
            ("crossings", 1, "line"),
        ):
            features = tuple(getattr(self, role))
            for feature in features:
                shape = feature.shape
                if not (
                    isinstance(shape, shapely.Geometry)
                    and shapely.get_dimensions(shape) == dimensions
                    and shape.is_valid
                ):
                    raise InputError(
                        f'{role} "{feature.name}" is {shape!r:.80}. Give a valid shapely {kind}.'
                    )
                if not 0 <= feature.price < math.inf:
                    raise InputError(
                        f'{role} "{feature.name}" has the price {feature.price}. Give 0 or more.'
                    )
            object.__setattr__(self, role, _without_overlaps(features) if role == "land" else features)


def shapes_of(features: Sequence[Feature]) -> Any:
    return np.array([feature.shape for feature in features], object)


def polygons_in(shape: Any) -> Any:
    """Without the points and lines that an overlay leaves where shapes touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.multipolygons(parts[shapely.area(parts) > 1e-9])


def _without_overlaps(land: Sequence[Feature]) -> tuple[Feature, ...]:
    if not land:
        return ()
    given = shapes_of(land)
    under, over = shapely.STRtree(given).query(given)
    under, over = under[under < over], over[under < over]
    overlap = shapely.area(
        shapely.intersection(shapely.envelope(given[under]), shapely.envelope(given[over]))
    )
    shapes = given.copy()
    for lower, upper in zip(under[overlap > 0], over[overlap > 0], strict=True):
        shapes[lower] = polygons_in(shapely.difference(shapes[lower], given[upper]))
    return tuple(
        replace(f, shape=shape) for f, shape in zip(land, shapes, strict=True) if shape and shape.area
    )


OPEN_SITE = Site()
