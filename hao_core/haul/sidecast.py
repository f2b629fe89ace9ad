"""Where each haul cell can sidecast its spare earth: on the spot, or at the nearest gentle ground."""

from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.haul.moves import NOT_HAULED
from hao_core.haul.prices import Prices

_RUN = 6.0  # m of gentle ground that serve a longer cell


class SidecastRoutes(NamedTuple):
    """For each cell: the one that takes its earth, the haul there, and the price with that haul."""

    cells: Ints
    distances: Floats
    classes: Ints
    prices: Floats


def sidecast_routes(
    prices: Prices, steepest: float, slopes: Floats, length: float, starts: Floats, ends: Floats
) -> SidecastRoutes | None:
    """None if all the ground is too steep. Its cross `slopes` are at equal intervals along the road."""
    edges = np.linspace(0, length, len(slopes) + 1)
    so_far = np.append(0, np.cumsum(~(slopes > steepest))) * edges[1]
    gentle = np.interp(ends, edges, so_far) - np.interp(starts, edges, so_far)
    allowed, centres = np.flatnonzero(gentle >= np.minimum(ends - starts, _RUN) - 1e-6), (starts + ends) / 2
    if not len(allowed):
        return None
    allowed = allowed[np.argsort(centres[allowed], kind="stable")]
    nearest = allowed[np.searchsorted((centres[allowed[:-1]] + centres[allowed[1:]]) / 2, centres)]
    distances = np.abs(centres[nearest] - centres)
    haul, classes = prices.cheapest_class(distances)
    is_hauled = distances > 0
    return SidecastRoutes(
        nearest, distances, np.where(is_hauled, classes, NOT_HAULED), prices.sidecast + haul * is_hauled
    )
