"""The corridor as a polygon, narrowed to where the ground is known."""

import math
from typing import Any

import numpy as np
import shapely

from hao_core.arrays import runs
from hao_core.corridor.stations import StationLines
from hao_core.geometry.centreline import Centreline
from hao_core.terrain import Terrain

Region = Any  # a shapely polygon or multipolygon; shapely ships no types

_LEEWAY = 0.25  # m that stay open around the baseline, whose ends often lie at the survey's edge


def band(line: Centreline, half_width: float) -> Region:
    """All points within `half_width` of the line, to a centimetre."""
    quarter = math.ceil(math.pi / 2 * math.sqrt(half_width / (8 * 0.005)))
    # GEOS first thins the line by a hundredth of the distance, so a wide buffer of a curve strays.
    # Straight strips between points, joined by discs, do not.
    points = line.polyline(0.005)
    chords = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    return shapely.union_all(shapely.buffer(chords, half_width, quad_segs=quarter)).simplify(0.002)


def narrowed_to_ground(
    region: Region, baseline: Centreline, half_width: float, terrain: Terrain, formation: float
) -> tuple[Region, list[tuple[float, float]]]:
    """The part of `region` where a road `formation` wide on each side has ground under it.

    Also returns the ranges of baseline stations at which that is narrower than `region`.
    """
    step = max(0.5, half_width / 50)
    lines = StationLines.along(baseline, half_width + formation, step)
    t = np.linspace(0, 1, math.ceil(2 * lines.half_width / step) + 1)
    x, y = lines.points(t)
    missing = np.isnan(terrain.elevation(x, y))
    gaps = [
        (line, [(x[line, first], y[line, first]), (x[line, last], y[line, last])])
        for line in np.flatnonzero(missing.any(axis=1))
        for first, last in runs(missing[line])
    ]
    if not gaps:
        return region, []
    strips = shapely.buffer(shapely.linestrings([ends for _, ends in gaps]), formation + step, quad_segs=4)
    narrowed = np.zeros(len(x), bool)
    shapely.prepare(region)
    narrowed[np.array([line for line, _ in gaps])[shapely.intersects(region, strips)]] = True
    unknown = shapely.union_all(strips).simplify(step / 4).difference(band(baseline, _LEEWAY))
    ranges = [(float(lines.stations[first]), float(lines.stations[last])) for first, last in runs(narrowed)]
    return region.difference(unknown), ranges
