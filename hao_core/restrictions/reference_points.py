"""The places that a study names, and where each falls on a candidate road."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.locating import crossing_stations, nearest_stations
from hao_core.study.earthworks import Pit
from hao_core.study.settings import Settings
from hao_core.study.table import Place, StationRange

_PAST_THE_END = 1.0  # m forgiven, since people round the last station
_SLIDE_FREELY = ("access_roads", "pass_through", "bridges.", "tunnels.")


@dataclass(frozen=True, eq=False)
class PointStations:
    """A road reduced to its length and the reference points along it.

    For each reference point, `fractions` says how far along the road it falls, `distances` how far from the
    road it lies, and `crossed` whether that is where the road crosses its station line.
    """

    length: float
    fractions: Floats
    distances: Floats
    crossed: Bools
    groups: dict[str, slice]

    def stations(self, group: str) -> Floats:
        return self.fractions[self.groups[group]] * self.length


class ReferencePoints:
    """`targets` is (n, 3): x, y and, for a place given by station, the baseline's heading there."""

    def __init__(self, settings: Settings, baseline: Centreline) -> None:
        places: dict[str, tuple[Place, ...]] = {
            "control_points": settings.control_points,
            "borrow_pits": settings.borrow_pits,
            "waste_pits": settings.waste_pits,
            "blocks": settings.blocks,
            "access_roads": settings.access_roads,
            "pass_through": settings.pass_through,
        }
        for group, ranges in _ranges(settings).items():
            places[group] = tuple(
                Place(station=min(max(station, 0.0), baseline.length))
                for part in ranges
                for station in (part.from_station, part.to_station)
            )
        self.groups: dict[str, slice] = {}
        targets: list[Floats] = []
        for group, members in places.items():
            self.groups[group] = slice(len(targets), len(targets) + len(members))
            targets += [_target(f"{group}[{n}]", place, baseline) for n, place in enumerate(members, 1)]
        self.targets = np.array(targets).reshape(-1, 3)
        # Whether the cost changes smoothly with where a reference point falls, and with its distance.
        named = [(group, place) for group, members in places.items() for place in members]
        self.slides_matter = [not group.startswith(_SLIDE_FREELY) for group, _ in named]
        self.distances_matter = [isinstance(place, Pit) and place.dead_haul is None for _, place in named]
        self._reach = 2 * settings.corridor.half_width
        _check_places(settings, self.on(baseline))

    def on(self, road: Centreline) -> PointStations:
        """A station falls where the road crosses its line, and coordinates at the nearest point."""
        if not len(self.targets):
            return PointStations(road.length, np.empty(0), np.empty(0), np.empty(0, bool), self.groups)
        stations = crossing_stations(road, self.targets)
        crossed = ~np.isnan(self.targets[:, 2]) & (self._distances(road, stations) <= self._reach)
        stations[~crossed] = nearest_stations(road, self.targets[~crossed, :2])
        return PointStations(
            road.length, stations / road.length, self._distances(road, stations), crossed, self.groups
        )

    def _distances(self, road: Centreline, stations: Floats) -> Floats:
        distances: Floats = np.hypot(*(road.at(stations)[:, :2] - self.targets[:, :2]).T)
        return distances


def _ranges(settings: Settings) -> dict[str, Sequence[StationRange]]:
    return {"standards.ranges": settings.standards.ranges} | {
        f"{kind}s.{rule}": getattr(table, rule)
        for kind, table in settings.structure_tables.items()
        for rule in ("required", "forbidden")
    }


def _target(key: str, place: Place, baseline: Centreline) -> Floats:
    if place.station is None:
        return np.array([place.x, place.y, np.nan])
    if not -_PAST_THE_END <= place.station <= baseline.length + _PAST_THE_END:
        raise InputError(
            f"{key}.station = {place.station:g} is off the baseline, which runs from 0 to "
            f"{baseline.length:.1f} m. Correct it, or give x and y."
        )
    pose: Floats = baseline.at(min(max(place.station, 0.0), baseline.length))[0, :3]
    return pose


def _check_places(settings: Settings, point_stations: PointStations) -> None:
    """Catch coordinates in the wrong system, which would otherwise fall quietly on an end of the road."""
    near = settings.corridor.half_width + settings.road.reach
    limits = {
        "control_points": near,
        "blocks": near,
        "pass_through": settings.corridor.half_width
        + max((one.within for one in settings.pass_through), default=0),
        "access_roads": 10 * near,
    }
    for group, limit in (limits | {"borrow_pits": 200_000.0, "waste_pits": 200_000.0}).items():
        distances = point_stations.distances[point_stations.groups[group]]
        for index in np.flatnonzero(distances > limit):
            raise InputError(
                f"{group}[{index + 1}] lies {distances[index]:,.0f} m from the baseline. "
                "Check its x (east) and y (north), or give its station."
            )
    for key, ranges in (_ranges(settings) | {"keep": settings.keep}).items():
        for number, part in enumerate(ranges, 1):
            if part.from_station >= point_stations.length or part.to_station <= 0:
                raise InputError(
                    f"{key}[{number}] runs from station {part.from_station:g} to "
                    f"{part.to_station:g}, off the baseline's 0 to {point_stations.length:.1f} m. "
                    "Correct it."
                )
    blocks = sorted(
        zip(point_stations.stations("blocks"), settings.blocks, strict=True), key=lambda pair: pair[0]
    )
    for (first_at, first), (second_at, second) in pairwise(blocks):
        if second_at - first_at < (first.length + second.length) / 2 - 1e-6:
            raise InputError(
                f'blocks "{first.name}" and "{second.name}" overlap, at stations {first_at:.0f} and '
                f"{second_at:.0f}. Shorten them, or make them one block."
            )
