"""The shapes on a site, as data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely


@dataclass(frozen=True, eq=False)
class Feature:
    """`shape` is a shapely polygon or line. Land is priced per m², and a line per crossing."""

    name: str
    shape: Any
    price: float = 0.0


@dataclass(frozen=True, eq=False)
class Site:
    """No two pieces of `land` overlap; see `without_overlaps`."""

    no_go: tuple[Feature, ...] = ()
    land: tuple[Feature, ...] = ()
    crossings: tuple[Feature, ...] = ()


OPEN_SITE = Site()


def shapes_of(features: Sequence[Feature]) -> Any:
    return np.array([feature.shape for feature in features], object)


def polygons_in(shape: Any) -> Any:
    """Without the points and lines that an overlay leaves where shapes touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.multipolygons(parts[shapely.area(parts) > 1e-9])


def without_overlaps(land: Sequence[Feature]) -> tuple[Feature, ...]:
    """Where two parcels overlap, the later one holds."""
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
