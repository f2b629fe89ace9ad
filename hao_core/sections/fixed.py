"""The paper's cross-sections: fixed to the baseline's station lines, whichever way the new road runs."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.corridor.stations import StationLines
from hao_core.geometry.centreline import HEADING, Centreline, beside
from hao_core.geometry.locating import nearest_stations
from hao_core.terrain import Terrain


class FixedSections:
    """Ground is known only at offset points on station lines, and is linear between them."""

    def __init__(
        self, baseline: Centreline, reach: float, station_spacing: float, offset_spacing: float
    ) -> None:
        self._baseline, self._offset_spacing = baseline, offset_spacing
        self._lines = StationLines.along(baseline, reach, station_spacing)
        count = int(np.ceil(reach / offset_spacing))
        self._offsets = offset_spacing * np.arange(-count, count + 1)
        self._tables: dict[int, Floats] = {}

    def cells(self, poses: Floats, offsets: Floats) -> Floats:
        """(2, poses, offsets): each sample as a fractional station line and offset point."""
        stations = nearest_stations(self._baseline, poses[:, :2])
        base = self._baseline.at(stations)
        east, north = (poses[:, :2] - base[:, :2]).T
        left = north * np.cos(base[:, HEADING]) - east * np.sin(base[:, HEADING])
        across = (left[:, None] + offsets - self._offsets[0]) / self._offset_spacing
        return np.array(np.broadcast_arrays(stations[:, None] / self._lines.stations[1], across))

    def elevation(self, terrain: Terrain, cells: Floats) -> Floats:
        if id(terrain) not in self._tables:
            self._tables[id(terrain)] = terrain.elevation(*beside(self._lines.poses, self._offsets))
        from scipy import ndimage  # slow to load, and seldom needed

        elevations: Floats = ndimage.map_coordinates(
            self._tables[id(terrain)], cells, order=1, mode="nearest"
        )
        return elevations
