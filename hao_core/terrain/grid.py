"""An elevation grid, bilinear between cell centres. Tiles let it hold a long corridor and no more."""

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.errors import InputError

TILE = 32  # cells along a tile; it also repeats the first row and column of the next one


@compiled
def _sample(tiles: Floats, directory: Ints, to_cell: Floats, x: Floats, y: Floats) -> Floats:
    z, size = np.full(len(x), np.nan), np.uintp(TILE)
    for point in range(len(x)):
        east, north = x[point] - to_cell[0, 2], y[point] - to_cell[1, 2]
        column = to_cell[0, 0] * east + to_cell[0, 1] * north
        row = to_cell[1, 0] * east + to_cell[1, 1] * north
        if not (0 <= row < directory.shape[0] * TILE and 0 <= column < directory.shape[1] * TILE):
            continue
        r, c = np.uintp(row), np.uintp(column)  # unsigned numbers divide and index faster
        if directory[r // size, c // size] < 0:
            continue
        tile, down, across = np.uintp(directory[r // size, c // size]), row - r, column - c
        r, c = r % size, c % size
        # A point on the last row or column of data does not need the missing cell beyond it.
        below, right = r + np.uintp(down > 0), c + np.uintp(across > 0)
        upper = tiles[tile, r, c] + across * (tiles[tile, r, right] - tiles[tile, r, c])
        lower = tiles[tile, below, c] + across * (tiles[tile, below, right] - tiles[tile, below, c])
        z[point] = upper + down * (lower - upper)
    return z


class Grid:
    """Ground on a regular grid. Make one with `Grid.from_array`.

    `tiles` is (n, TILE + 1, TILE + 1) and `positions` is (n, 2): each tile's row and column among the
    tiles. `affine` is (2, 3), and takes a cell's column, row and 1 to the x and y of its centre.
    """

    def __init__(self, tiles: Floats, positions: Ints, affine: Floats) -> None:
        self.tiles = np.ascontiguousarray(tiles, float)
        self.positions = np.asarray(positions, np.int32).reshape(-1, 2)
        self.affine = np.asarray(affine, float)
        self._directory = np.full(self.positions.max(axis=0, initial=0) + 1, -1, np.int32)
        self._directory[tuple(self.positions.T)] = np.arange(len(self.positions))
        self._to_cell = np.column_stack([np.linalg.inv(self.affine[:, :2]), self.affine[:, 2]])

    @classmethod
    def from_array(cls, elevations: ArrayLike, *, origin: tuple[float, float], spacing: float) -> "Grid":
        """`elevations[row, column]` lies at `origin + spacing * (column, row)`; NaN is no data."""
        z = np.asarray(elevations, float)
        if z.ndim != 2 or not spacing > 0:
            raise InputError(f"a grid needs 2 dimensions and a spacing above 0; got {z.shape} and {spacing}.")
        counts = np.array(z.shape) // TILE + 1
        padded = np.full(counts * TILE + 1, np.nan)
        padded[: z.shape[0], : z.shape[1]] = z
        windows = np.lib.stride_tricks.sliding_window_view(padded, (TILE + 1, TILE + 1))[::TILE, ::TILE]
        affine = np.array([[spacing, 0, origin[0]], [0, spacing, origin[1]]])
        return cls(windows.reshape(-1, TILE + 1, TILE + 1).copy(), np.argwhere(np.ones(counts)), affine)

    def elevation(self, x: Floats, y: Floats) -> Floats:
        x, y = np.asarray(x, float), np.asarray(y, float)
        return _sample(self.tiles, self._directory, self._to_cell, x.ravel(), y.ravel()).reshape(x.shape)
