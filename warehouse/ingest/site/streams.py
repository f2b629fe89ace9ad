"""The streams of a terrain: the lines along which the water of a catchment runs off."""

import math

import numpy as np
import shapely
from rasterio.transform import Affine

from hao_core.corridor.region import Region
from hao_core.site.features import Feature
from hao_core.terrain import Terrain
from warehouse.common.journal import Journal
from warehouse.ingest.reading import TERRAIN, Reading
from warehouse.ingest.terrain.thinning import cells_within, thinned_within

# A stream that comes from further away than this many sides of its catchment gathers enough on the way.
_UPSTREAM, _FURTHEST = 4.0, 3000.0
_CELLS_ACROSS, _FINEST, _MOST_CELLS = 50, 1.0, 4e6
_NO_DATA = -9999.0


def stream_lines(terrain: Terrain, bounds: tuple[float, ...], catchment: float) -> list[shapely.LineString]:
    """By the D8 method of pyflwdir, once hollows are filled. Water leaves at the edge of the ground."""
    import pyflwdir  # slow to load, and seldom needed

    west, south, east, north = bounds
    cell = max(
        math.sqrt(catchment) / _CELLS_ACROSS,
        _FINEST,
        math.sqrt((east - west) * (north - south) / _MOST_CELLS),
    )
    x, y = np.meshgrid(np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell))
    ground = np.nan_to_num(terrain.elevation(x, y), nan=_NO_DATA)
    flow = pyflwdir.from_dem(ground, _NO_DATA, transform=Affine(cell, 0, west, 0, -cell, north))
    cells = np.flatnonzero(flow.upstream_area("cell") * cell**2 >= catchment)
    steps = np.column_stack([cells, flow.idxs_ds[cells]])
    steps = steps[steps[:, 0] != steps[:, 1]]
    joined = shapely.line_merge(
        shapely.multilinestrings(shapely.linestrings(x.ravel()[steps], y.ravel()[steps]))
    )
    # Steps from cell to cell run in only eight directions, which would give each culvert a false skew.
    return list(shapely.simplify(shapely.get_parts(joined), cell))


def streams_within(
    reading: Reading, reach: Region, catchment: float, journal: Journal
) -> tuple[Feature, ...]:
    around = reach.buffer(min(_UPSTREAM * math.sqrt(catchment), _FURTHEST), quad_segs=2)
    journal.working("Finding streams", 0.0)
    placed, work = reading.placed(TERRAIN), reading.georeferencing.work
    is_large = cells_within(placed, work, around) > 4 * _MOST_CELLS
    terrain = (
        thinned_within(placed, work, around, _MOST_CELLS, journal)
        if is_large
        else reading.ground(TERRAIN, around)
    )
    lines = stream_lines(terrain, around.bounds, catchment) if terrain else []
    parts = shapely.get_parts(shapely.intersection(np.array(lines, object), reach))
    journal.working("Finding streams", 1.0)
    if not len(parts := parts[shapely.length(parts) > 0]):
        units = reading.units
        journal.note(
            f"No stream near the road drains culverts.catchment = {units.area(catchment):,.0f} "
            f"{units.area_label} of surveyed ground, so there are no culverts. Lower it, or widen the survey."
        )
    return tuple(Feature("stream", part) for part in parts)
