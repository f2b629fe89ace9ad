"""The stations that the designer sees along one road."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.locating import nearest_stations
from warehouse.common.frame import Frame
from warehouse.common.stations import Stationing
from warehouse.common.units import Units

SAME_SPOT = 5e-4  # m


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on, or their tenths, that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)


def stake_interval(units: Units) -> float:
    """20 m or 50 ft, in metres."""
    return 20.0 if units.is_metric else 50 * units.metres


@dataclass(frozen=True)
class Stations:
    """Distances run from 0 along the road; stations have the baseline's start and equations. All metres."""

    frame: Frame
    length: float

    @classmethod
    def along(cls, road: Centreline, given: Centreline, frame: Frame) -> Self:
        """Each equation moves to the nearest point of this road, and keeps its station ahead."""
        equations = np.array(frame.station_equations).reshape(-1, 2)
        if len(equations):
            equations[:, 0] = nearest_stations(road, given.at(equations[:, 0])[:, :2])
        moved = tuple(sorted((distance, ahead) for distance, ahead in equations.tolist()))
        return cls(frame.model_copy(update={"station_equations": moved}), road.length)

    def at(self, distance: float) -> float:
        return self.frame.shown_station(distance)

    def back(self, distance: float) -> float:
        """As the end of a range: at an equation, the station back."""
        return self.at(distance - SAME_SPOT) + SAME_SPOT

    @property
    def ranges(self) -> list[tuple[float, float, float]]:
        """The first distance, last distance and first station of each unbroken run of stations."""
        return Stationing(self.frame.start_station, self.frame.station_equations).ranges(self.length)

    @property
    def equations(self) -> list[tuple[float, float, float]]:
        """Distance, station back and station ahead."""
        return [(distance, self.back(distance), ahead) for distance, ahead in self.frame.station_equations]

    def every(self, interval: float) -> Floats:
        """The distances of the round stations, the equations and the two ends."""
        distances = []
        for begin, end, first in self.ranges:
            counts = np.arange(math.floor(first / interval), math.ceil((first + end - begin) / interval) + 1)
            inner = begin + counts * interval - first
            distances += [begin, *inner[(inner > begin + SAME_SPOT) & (inner < end - SAME_SPOT)]]
        return np.unique([*distances, self.length])
