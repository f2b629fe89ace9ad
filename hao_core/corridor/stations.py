"""The paper's station lines (11): fixed lines across the corridor, square to the baseline."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import HEADING, Centreline, beside
from hao_core.geometry.locating import crossing_stations
from hao_core.terrain import Terrain


@dataclass(frozen=True, eq=False)
class StationLines:
    """Line j runs from U_j on the left (t = 0) to V_j on the right (t = 1)."""

    stations: Floats
    poses: Floats
    half_width: float

    @classmethod
    def along(cls, baseline: Centreline, half_width: float, spacing: float) -> "StationLines":
        stations = np.linspace(0, baseline.length, math.ceil(baseline.length / spacing) + 1)
        return cls(stations, baseline.at(stations), half_width)

    def points(self, t: Floats) -> tuple[Floats, Floats]:
        """x and y of L_j(t), for t of shape (k,) or (lines, k)."""
        return beside(self.poses, (1 - 2 * t) * self.half_width)

    def ground(self, terrain: Terrain, t: Floats) -> Floats:
        return terrain.elevation(*self.points(t))

    def crossings(self, road: Centreline) -> tuple[Floats, Floats]:
        """The t_j at which the road crosses each line, and its station; NaN where it cuts a hairpin short."""
        stations = crossing_stations(road, self.poses)
        east, north = (road.at(np.nan_to_num(stations))[:, :2] - self.poses[:, :2]).T
        left = north * np.cos(self.poses[:, HEADING]) - east * np.sin(self.poses[:, HEADING])
        return np.where(np.isnan(stations), np.nan, (1 - left / self.half_width) / 2), stations
