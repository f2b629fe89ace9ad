"""The shapes on a site, as data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any

import numpy as np
import shapely

from hao_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Feature:
    """`shape` is a shapely polygon or line. Land is priced per m², and a line per crossing.

    A stream with a price has its culverts at that price per metre. A no-go area may be `passed_by` a
    "bridge", a "tunnel" or both. At a line to cross, the road may have to be so many metres `above` or
    `below` the ground, and on a bridge or in a tunnel for a `span` of so many. A zone has `values`,
    by the names in ZONE_VALUES.
    """

    name: str
    shape: Any
    price: float = 0.0
    _: KW_ONLY
    passed_by: tuple[str, ...] = ()
    above: float | None = None
    below: float | None = None
    span: float = 0.0
    values: Mapping[str, float] = field(default_factory=dict)

    @property
    def needs(self) -> tuple[str, ...]:
        """The kinds of structure, one of which the road needs to get past."""
        return (("tunnel" if self.above is None else "bridge",) if self.span else ()) + tuple(self.passed_by)


LINES = ("crossings", "streams")
ZONE_VALUES = (
    "cut",
    "rock",
    "fill",
    "pavement",
    "rock_depth",
    "max_grade",
    "max_cut_depth",
    "max_fill_height",
)


@dataclass(frozen=True, eq=False)
class Site:
    """`crossings` and `streams` are lines, and the rest polygons. Where parcels overlap, the later one holds.

    The road must be on a bridge in the `bridge_areas`, and not in the `no_bridge_areas`; tunnels likewise.
    """

    no_go: tuple[Feature, ...] = ()
    land: tuple[Feature, ...] = ()
    crossings: tuple[Feature, ...] = ()
    _: KW_ONLY
    streams: tuple[Feature, ...] = ()
    zones: tuple[Feature, ...] = ()
    bridge_areas: tuple[Feature, ...] = ()
    no_bridge_areas: tuple[Feature, ...] = ()
    tunnel_areas: tuple[Feature, ...] = ()
    no_tunnel_areas: tuple[Feature, ...] = ()

    def __post_init__(self) -> None:
        for role in (one.name for one in fields(self)):
            features = tuple(getattr(self, role))
            for feature in features:
                if fault := _fault(feature, role):
                    raise InputError(f'{role} "{feature.name}" {fault}.')
            object.__setattr__(self, role, _without_overlaps(features) if role == "land" else features)


def _fault(feature: Feature, role: str) -> str | None:
    shape, (dimensions, kind) = feature.shape, (1, "line") if role in LINES else (2, "polygon")
    if not (
        isinstance(shape, shapely.Geometry) and shapely.get_dimensions(shape) == dimensions and shape.is_valid
    ):
        return f"is {shape!r:.80}. Give a valid shapely {kind}"
    for name in ("price", "above", "below", "span"):
        if not 0 <= (getattr(feature, name) or 0) < math.inf:
            return f"has the {name} {getattr(feature, name)}. Give 0 or more"
    for name, value in feature.values.items():
        if name not in ZONE_VALUES or not 0 <= value < math.inf or (name, value) == ("max_grade", 0):
            return f"has {name} = {value}. Give a number above 0 for any of {', '.join(ZONE_VALUES)}"
    if not set(feature.passed_by) <= {"bridge", "tunnel"}:
        return f'is passed by {feature.passed_by!r:.80}. Give a tuple of "bridge", "tunnel" or both'
    sides = (feature.above is not None) + (feature.below is not None)
    if sides > 1 or (feature.span and not sides):
        return "needs either above or below. Give one of the two"
    return None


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
