"""How the report writes numbers, and the shape of its tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from warehouse.common.units import Units
from warehouse.delivery.road import Road

NONE = "\N{EN DASH}"


@dataclass(frozen=True)
class Table:
    """The columns numbered in `words` hold text; the others hold figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    totals: Sequence[Sequence[str]] = ()
    words: tuple[int, ...] = (0,)


def number(value: float | None, digits: int = 0) -> str:
    return NONE if value is None or not math.isfinite(value) else f"{value:z,.{digits}f}"


def station(road: Road, units: Units, distance: float | None) -> str:
    return NONE if distance is None else units.station(road.stations.at(distance))


def station_range(road: Road, units: Units, first: float, last: float) -> str:
    start = station(road, units, first)
    return start if first == last else f"{start} to {units.station(road.stations.back(last))}"


def deflection(turn: float) -> str:
    """Degrees, minutes, seconds and hand, from radians that are positive to the left."""
    minutes, seconds = divmod(round(abs(math.degrees(turn)) * 3600), 60)
    hand = "" if not minutes + seconds else " L" if turn > 0 else " R"
    return f"{minutes // 60}°{minutes % 60:02}\N{PRIME}{seconds:02}\N{DOUBLE PRIME}{hand}"


def listed(values: ArrayLike, digits: int = 2) -> list[float | None]:
    """Flat and rounded, for the page's script. A gap is None."""
    return [None if math.isnan(value) else value for value in np.round(np.ravel(values), digits).tolist()]
