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
        self._outlines = shapely.boundary(self.shapes)
        shapely.prepare(self._outlines)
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

    def pieces(self, starts: Floats, ends: Floats) -> tuple[Ints, Floats, Floats]:
        """Cuts short lines at the outlines: each piece's line, its share of that, and its (n, 2) middle."""
        lines, count = shapely.linestrings(np.stack([starts, ends], axis=1)), len(starts)
        line, zone = self._tree.query(lines)
        crosses = shapely.intersects(self._outlines[zone], lines[line])
        line, outlines = line[crosses], self._outlines[zone[crosses]]
        spots, pair = shapely.get_coordinates(shapely.intersection(outlines, lines[line]), return_index=True)
        line, steps = line[pair], ends - starts
        along = np.hypot(*(spots - starts[line]).T) / np.hypot(*steps[line].T)
        cuts = np.unique(np.append(np.arange(count + 1), line + along.clip(0, 1)))
        line, shares = np.divmod((cuts[:-1] + cuts[1:]) / 2, 1)
        line = line.astype(int).clip(max=count - 1)
        return line, np.diff(cuts), starts[line] + shares[:, None] * steps[line]
