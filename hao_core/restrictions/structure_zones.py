"""Where a road must be on a bridge or in a tunnel, and where it must not."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.restrictions.reference_points import ReferencePoints
from hao_core.site.crossings import LinesToCross, ranges_within
from hao_core.site.features import Site
from hao_core.study.settings import Settings

_WAYS = ("bridge", "tunnel", "ground")
_BEYOND_THE_DITCH = 4.0  # m from a no-go area at which the earthwork starts, so that its slopes have room


class ZoneRange(NamedTuple):
    """Between two stations, only those of bridge, tunnel and ground that it `allows` may carry the road."""

    first: float
    last: float
    allows: tuple[bool, ...]
    name: str


def _only(*kinds: str) -> tuple[bool, ...]:
    return tuple(way in kinds for way in _WAYS)


def _all_but(kind: str) -> tuple[bool, ...]:
    return tuple(way != kind for way in _WAYS)


def check_priced(settings: Settings, site: Site) -> None:
    needed = [(kind, f.name) for f in (*site.no_go, *site.crossings) for kind in f.needs]
    needed += [(kind, f.name) for kind in _WAYS[:2] for f in getattr(site, f"{kind}_areas")]
    for kind, name in [*needed, *(("culvert", stream.name) for stream in site.streams[:1])]:
        if getattr(settings, f"{kind}s") is None:
            raise InputError(f'"{name}" is to be crossed by a {kind}, which has no price. Add [{kind}s].')


class StructureZones:
    def __init__(
        self, settings: Settings, site: Site, places: ReferencePoints, crossings: LinesToCross
    ) -> None:
        check_priced(settings, site)
        self._tables, self._places, self._crossings = settings.structure_tables, places, crossings
        berth = settings.road.hinge + _BEYOND_THE_DITCH
        areas = [
            (area.shape.buffer(berth, quad_segs=4), _only(*area.passed_by), f'no-go area "{area.name}"')
            for area in site.no_go
            if area.passed_by
        ]
        for kind in self._tables:
            for role, allows in ((f"{kind}_areas", _only(kind)), (f"no_{kind}_areas", _all_but(kind))):
                areas += [(area.shape, allows, f'area "{area.name}"') for area in getattr(site, role)]
        self._areas, self._shapes = areas, np.array([area[0] for area in areas], object)
        shapely.prepare(self._shapes)
        self._has_spans = any(line.span for line in site.crossings)
        self.may_require = self._has_spans or any(
            [table.required for table in self._tables.values()] + [not area[1][-1] for area in areas]
        )
        self.on = lru_cache(maxsize=1)(self._on)

    def _on(self, road: Centreline) -> list[ZoneRange]:
        """To the millimetre, so that two zones that touch do not overlap."""
        return [
            ZoneRange(max(round(first, 3), 0.0), min(round(last, 3), road.length), allows, name)
            for first, last, allows, name in self._zones(road)
        ]

    def _zones(self, road: Centreline) -> Iterator[ZoneRange]:
        stations = self._places.on(road)
        for kind in self._tables:
            for key, allows in ((f"{kind}s.required", _only(kind)), (f"{kind}s.forbidden", _all_but(kind))):
                for number, ends in enumerate(np.sort(stations.stations(key).reshape(-1, 2)).tolist(), 1):
                    yield ZoneRange(ends[0], ends[1], allows, f"{key}[{number}]")
        for area, first, last in ranges_within(road, self._shapes) if self._areas else ():
            yield ZoneRange(first, last, *self._areas[area][1:])
        if self._has_spans:
            met = self._crossings.on(road)
            for at, line, cosine in zip(
                met.stations.tolist(), met.lines, met.cosines(road).tolist(), strict=True
            ):
                if half := line.span / 2 / abs(cosine):
                    yield ZoneRange(at - half, at + half, _only(*line.needs), f'the span over "{line.name}"')
