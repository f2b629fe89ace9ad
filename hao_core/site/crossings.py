"""Where a road meets lines, and where it runs through areas."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.site.features import Feature, shapes_of
from hao_core.terrain import Terrain

_SAME_SPOT = 0.01  # m
_LEAST_COSINE = 0.5  # of the skew: a stream that meets the road at a sharper angle is led round


class Meetings(NamedTuple):
    """For each crossing in order: its station, its line, the (n, 2) spot and the line's direction there."""

    stations: Floats
    lines: list[Feature]
    spots: Floats
    directions: Floats

    def cosines(self, road: Centreline) -> Floats:
        """Of the skew, which is 0 where the line is square to the road. They are signed by its direction."""
        heading = road.at(self.stations)[:, HEADING]
        across = self.directions[:, 1] * np.cos(heading) - self.directions[:, 0] * np.sin(heading)
        cosines: Floats = np.copysign(np.maximum(np.abs(across), _LEAST_COSINE), across)
        return cosines

    def ground(self, terrain: Terrain, further: float = 0.0) -> Floats:
        """At each spot, or so many metres `further` along its line."""
        return terrain.elevation(*(self.spots + further * self.directions).T.copy())

    def moves(self, road: Centreline, terrain: Terrain) -> Floats:
        """(n, 2, 2): how each station and its ground change, as the road there moves east and north."""
        heading = road.at(self.stations)[:, HEADING]
        ahead = np.column_stack([np.cos(heading), np.sin(heading)])
        slides = ahead[:, ::-1] * np.array([-1, 1]) / self.cosines(road)[:, None]
        slopes = np.nan_to_num(self.ground(terrain, 0.5) - self.ground(terrain, -0.5))
        along = (self.directions * ahead).sum(axis=1, keepdims=True)
        return np.stack([slides * along - ahead, slides * slopes[:, None]], axis=1)


class LinesToCross:
    """For a road of this `width`."""

    def __init__(self, lines: Sequence[Feature], width: float) -> None:
        self.lines, self.shapes, self.width = lines, shapes_of(lines), width
        self.tree = shapely.STRtree(self.shapes)
        self.on = lru_cache(maxsize=1)(self._on)

    def _on(self, road: Centreline) -> Meetings:
        """A line that only runs in under the road's edge counts once, or the road would be laid on it."""
        points = road.at(corners := road.chord_stations(0.02))[:, :2]
        centre, found = shapely.LineString(points), []
        if len(near := self.tree.query(centre, "dwithin", self.width / 2)):
            formation = centre.buffer(self.width / 2, quad_segs=2, cap_style="flat")
            under = shapely.line_merge(shapely.intersection(self.shapes[near], formation))
            parts, owners = shapely.get_parts(under, return_index=True)
            for part, owner, met in zip(
                parts, near[owners], shapely.intersection(parts, centre), strict=True
            ):
                spots = shapely.centroid(shapely.get_parts(part if met.is_empty else met))
                stations, last = shapely.line_locate_point(centre, spots), -np.inf
                for index in np.argsort(stations):
                    if stations[index] - last > _SAME_SPOT:
                        found.append((last := float(stations[index]), owner, spots[index]))
        found.sort(key=lambda crossing: crossing[0])
        owners, spots = np.array([one[1] for one in found], int), np.array([one[2] for one in found], object)
        along = shapely.line_locate_point(self.shapes[owners], spots)
        behind, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(self.shapes[owners], at.clip(min=0)))
            for at in (along - self.width, along + self.width)
        )
        directions = (ahead - behind) / np.maximum(np.hypot(*(ahead - behind).T), 1e-9)[:, None]
        by_chords = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        stations = np.interp([one[0] for one in found], by_chords, corners)
        return Meetings(stations, [self.lines[o] for o in owners], shapely.get_coordinates(spots), directions)


def ranges_within(road: Centreline, areas: Any) -> list[tuple[int, float, float]]:
    """For each run of the centreline through one of the shapely `areas`: its index, and the two stations."""
    centre = shapely.LineString(road.polyline(0.02))
    met = np.flatnonzero(shapely.intersects(areas, centre))
    parts, owners = shapely.get_parts(shapely.intersection(centre, areas[met]), return_index=True)
    is_line = shapely.length(parts) > 0
    ends = shapely.line_locate_point(
        centre, shapely.get_point(parts[is_line, None], [0, -1]), normalized=True
    )
    ranges = (road.length * np.sort(ends, axis=1)).tolist()
    return [
        (int(area), first, last) for area, (first, last) in zip(met[owners[is_line]], ranges, strict=True)
    ]
