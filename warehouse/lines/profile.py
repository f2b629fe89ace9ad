"""A design profile as it was drawn: grades, with parabolas or circles between them."""

import math
from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class DrawnProfile:
    """Each row is a PVI: distance, elevation, curve length before and after, and a circle's radius."""

    rows: Floats

    def scaled(self, along: float, up: float) -> "DrawnProfile":
        return DrawnProfile(self.rows * np.array([along, up, along, along, along]))

    def elevations(self, distances: Floats) -> Floats:
        """The first and last grades run on beyond the ends."""
        at, heights = self.rows[:, 0], self.rows[:, 1]
        grades = np.diff(heights) / np.diff(at)
        leg = np.clip(np.searchsorted(at, distances) - 1, 0, len(grades) - 1)
        z: Floats = heights[leg] + grades[leg] * (distances - at[leg])
        for pvi, (station, _, before, after, radius) in enumerate(self.rows[1:-1]):
            run, entering, leaving = distances - station, grades[pvi], grades[pvi + 1]
            if radius:
                z += _off_circle(run, entering, leaving, radius)
            elif before and after:
                middle = (leaving - entering) * before * after / (2 * (before + after))
                z += middle * np.clip(1 - np.where(run < 0, -run / before, run / after), 0, None) ** 2
        return z


def _off_circle(run: Floats, entering: float, leaving: float, radius: float) -> Floats:
    """The height of a circular curve above its two grades. Programs differ on the sign of the radius."""
    first, last = math.atan(entering), math.atan(leaving)
    signed = math.copysign(radius, last - first)
    reach = signed * math.tan((last - first) / 2)
    start, end = -reach * math.cos(first), reach * math.cos(last)
    centre = start - signed * math.sin(first), start * entering + signed * math.cos(first)
    circle = centre[1] - signed * np.sqrt(np.clip(1 - ((run - centre[0]) / signed) ** 2, 0, None))
    return np.where((run > start) & (run < end), circle - run * np.where(run < 0, entering, leaving), 0.0)
