"""Polygons in which the ground has its own prices, depth to rock or limits."""

from collections.abc import Sequence

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.site.features import ZONE_VALUES, Feature, shapes_of


class Zones:
    """Where two that give one value overlap, the later one holds."""

    def __init__(self, zones: Sequence[Feature]) -> None:
        self.zones, self.shapes = zones, shapes_of(zones)
        shapely.prepare(self.shapes)
        self._tree = shapely.STRtree(self.shapes)
        # The last row is for no zone.
        rows = [*(zone.values for zone in zones), {}]
        self.values = {name: np.array([row.get(name, np.nan) for row in rows], float) for name in ZONE_VALUES}

    def gives(self, *names: str) -> bool:
        return any(not np.isnan(self.values[name]).all() for name in names)

    def owners(self, points: Floats, *names: str) -> list[Ints]:
        """For each value, the zone that sets it at each of (n, 2) points, or -1."""
        point, zone = self._tree.query(shapely.points(points))
        inside = shapely.intersects_xy(self.shapes[zone], points[point, 0], points[point, 1])
        found = [np.full(len(points), -1) for _ in names]
        for name, owners in zip(names, found, strict=True):
            gives = inside & ~np.isnan(self.values[name][zone])
            np.maximum.at(owners, point[gives], zone[gives])
        return found

    def at(self, points: Floats, *names: str) -> Floats:
        """(n, values), with NaN where no zone gives one."""
        owners = self.owners(points, *names)
        return np.column_stack([self.values[name][own] for name, own in zip(names, owners, strict=True)])
