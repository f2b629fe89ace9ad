"""Points that are a grid written out, as national mapping agencies deliver them."""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.terrain.grid import TILE, Grid

_OFF_NODE = 0.002  # of a cell
_MOSTLY = 0.8


def _steps(values: Floats) -> tuple[float, Ints] | None:
    """The spacing of evenly spaced values, and each one's number of steps from the least."""
    gaps = np.diff(np.unique(values))
    if not len(gaps) or gaps.min() < 0.05:
        return None
    span = float(np.ptp(values))
    spacing = span / np.rint(gaps / gaps.min()).sum()
    steps = (values - values.min()) / spacing
    whole = np.rint(steps)
    return (spacing, whole.astype(np.int64)) if np.abs(steps - whole).max() < _OFF_NODE else None


def as_grid(points: Floats) -> Grid | None:
    """The grid, if the points fill one. They must be distinct, and in order of x and then y."""
    across = _steps(points[:, 0])
    up = across and _steps(points[:, 1])
    if not across or not up or not 0.2 < across[0] / up[0] < 5:
        return None
    columns, rows = across[1], up[1]
    keys = columns * (rows.max() + 2) + rows
    for step in (1, rows.max() + 2):
        if (keys[np.searchsorted(keys, keys + step).clip(max=len(keys) - 1)] == keys + step).mean() < _MOSTLY:
            return None
    wide = columns.max() // TILE + 1
    places = np.unique(rows // TILE * wide + columns // TILE)
    tiles = np.full((len(places), TILE + 1, TILE + 1), np.nan)
    # A node on a tile's first row or column is also on the last of the tile before.
    for back_row, back_column in ((0, 0), (1, 0), (0, 1), (1, 1)):
        on_edge = (back_row * rows % TILE == 0) & (back_column * columns % TILE == 0)
        picked = np.flatnonzero(on_edge & (columns >= back_column))
        place = (rows[picked] // TILE - back_row) * wide + columns[picked] // TILE - back_column
        tile = np.searchsorted(places, place).clip(max=len(places) - 1)
        picked, tile = picked[places[tile] == place], tile[places[tile] == place]
        at = rows[picked] % TILE + back_row * TILE, columns[picked] % TILE + back_column * TILE
        tiles[tile, *at] = points[picked, 2]
    west, south = points[:, :2].min(axis=0)
    affine = np.array([[across[0], 0, west], [0, up[0], south]])
    return Grid(tiles, np.column_stack(np.divmod(places, wide)), affine)
