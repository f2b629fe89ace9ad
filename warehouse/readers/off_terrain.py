"""The message for a baseline that is nowhere near its terrain."""

from pathlib import Path

import shapely

from hao_core.corridor.region import Region
from hao_core.errors import InputError
from hao_core.problem import OffTerrainError


def off_terrain(path: Path, bounds: tuple[float, ...], reach: Region) -> InputError:
    west, south, east, north = bounds
    swapped = shapely.box(south, west, north, east).intersects(reach)
    advice = "Its x and y look swapped: x is east." if swapped else "Check that both use one CRS, in metres."
    return OffTerrainError(
        f"the baseline lies {shapely.box(*bounds).distance(reach.centroid) / 1000:,.1f} km from the terrain "
        f"{path.name}, which covers x {west:.0f} to {east:.0f} and y {south:.0f} to {north:.0f}. {advice}"
    )
