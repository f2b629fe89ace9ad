"""The ground that a road's works cover."""

from typing import Any

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline, beside
from hao_core.site.features import polygons_in

_RUN = 50  # sections in one outline


def footprint(road: Centreline, stations: Floats, extents: Floats) -> Any:
    """A shapely polygon, from the (n, 2) offsets at which the works end to the left and right."""
    stations = np.concatenate([[0], stations, [road.length]])
    x, y = beside(road.at(stations), np.pad(extents, ((1, 1), (0, 0)), "edge") * np.array([1, -1]))
    left, right = np.stack([x, y], axis=2).swapaxes(0, 1)
    # Inside a tight curve the limits can cross each other, which a short outline survives.
    outlines = [
        shapely.Polygon(
            np.concatenate([left[first : first + _RUN + 1], right[first : first + _RUN + 1][::-1]])
        )
        for first in range(0, len(stations) - 1, _RUN)
    ]
    return polygons_in(shapely.union_all(shapely.make_valid(outlines, method="structure")))
