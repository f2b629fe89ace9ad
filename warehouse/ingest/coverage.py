"""Says, in the designer's stations, where a baseline leaves the ground data."""

import math

import numpy as np

from hao_core.arrays import runs
from hao_core.geometry.plan import Plan
from hao_core.problem import OffTerrainError
from hao_core.terrain import Terrain
from warehouse.common.journal import listed
from warehouse.ingest.reading import TERRAIN, Reading

_CLEAR_OF_THE_EDGE = 2.0  # m


class PartlyOffTerrainError(OffTerrainError):
    """`stations` are the first and last of the longest stretch that has ground, in the study's unit."""

    stations: tuple[int, int] | None = None


def off_the_ground(reading: Reading, plan: Plan, terrain: Terrain) -> OffTerrainError:
    length, frame, units = reading.course.line.length, reading.frame(), reading.units
    shares = np.linspace(0, 1, 4 * int(length) + 2)
    x, y = plan.centreline.at(shares * plan.length)[:, :2].T
    missing = np.isnan(terrain.elevation(x, y))
    shown = np.array([frame.shown_station(share * length) for share in shares])
    first, last = max(runs(missing), key=lambda run: run[1] - run[0], default=(0, 0))
    message = (
        f"{reading.path}: the baseline has no ground under it in {listed(reading.names(TERRAIN))} "
        f"from station {units.station(shown[first])} to {units.station(shown[last])}, starting at "
        f"({x[first] / reading.map_unit:.1f}, {y[first] / reading.map_unit:.1f}). Extend the survey"
    )
    first, last = max(runs(~missing), key=lambda run: run[1] - run[0], default=(0, 0))
    low = math.ceil(units.length(shown[first] + _CLEAR_OF_THE_EDGE * (first > 0)))
    high = math.floor(units.length(shown[last] - _CLEAR_OF_THE_EDGE * (last < len(shares) - 1)))
    if high - low < 10:
        return OffTerrainError(f"{message}, or shorten the baseline.")
    error = PartlyOffTerrainError(
        f"{message}, or set baseline.from_station = {low} and baseline.to_station = {high}."
    )
    error.stations = low, high
    return error
