"""Assembles a linear programme from named blocks. All index arithmetic lives here."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled

Shape = int | tuple[int, ...]


class Arrays(NamedTuple):
    """Minimize offset + cost x, with lower <= x <= upper and row_lower <= A x <= row_upper."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Ints
    row_lower: Floats
    row_upper: Floats
    starts: Ints
    indices: Ints
    values: Floats


@dataclass(frozen=True)
class _IndexBlock:
    index: Ints
    first: int
    fields: tuple[ArrayLike, ...]


@compiled
def _by_column(rows: Ints, columns: Ints, values: Floats, width: int) -> tuple[Ints, Ints, Floats]:
    """Compressed columns with no zeros. SciPy's conversion takes longer than a small solve."""
    starts = np.zeros(width + 1, np.int32)
    for entry in range(len(values)):
        if abs(values[entry]) > 1e-9:
            starts[columns[entry] + 1] += 1
    for column in range(width):
        starts[column + 1] += starts[column]
    filled = starts[:-1].copy()
    indices, packed = np.empty(starts[-1], np.int32), np.empty(starts[-1])
    for entry in range(len(values)):
        if abs(values[entry]) > 1e-9:
            at = filled[columns[entry]]
            indices[at], packed[at] = rows[entry], values[entry]
            filled[columns[entry]] += 1
    return starts, indices, packed


@compiled
def _dual_activity(arrays: Arrays, values: Floats, duals: Floats) -> float:
    total = 0.0
    for column in range(len(values)):
        for entry in range(arrays.starts[column], arrays.starts[column + 1]):
            total += duals[arrays.indices[entry]] * arrays.values[entry] * values[column]
    return total


class Program:
    """`columns` and `rows` hand out arrays of indices, which `add` broadcasts against each other."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.width = self.height = 0
        self._columns: list[_IndexBlock] = []
        self._rows: list[_IndexBlock] = []
        self._entries: list[tuple[Ints, Ints, ArrayLike]] = []
        self._constants: list[tuple[Ints, Floats]] = []

    def columns(
        self,
        shape: Shape,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> Ints:
        index = _indices(self.width, shape)
        self._columns.append(_IndexBlock(index, self.width, (cost, lower, upper, integer)))
        self.width += index.size
        return index

    def rows(self, shape: Shape, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        index = _indices(self.height, shape)
        self._rows.append(_IndexBlock(index, self.height, (lower, upper)))
        self.height += index.size
        return index

    def add(self, rows: Ints, columns: Ints, coefficients: ArrayLike = 1.0) -> None:
        """No row and column may meet twice."""
        self._entries.append((rows, columns, coefficients))

    def add_constant(self, rows: Ints, constants: Floats) -> None:
        """Add to the left-hand side of rows; both arrays have one shape."""
        self._constants.append((rows, constants))

    def arrays(self) -> Arrays:
        cost, lower, upper, integer = _gather(self._columns, self.width, 4)
        row_bounds = _gather(self._rows, self.height, 2)
        for rows, constants in self._constants:
            row_bounds -= np.bincount(rows.ravel(), constants.ravel(), self.height)
        shapes = [np.broadcast(*entry).shape for entry in self._entries]
        size = sum(map(math.prod, shapes))
        triplets: list[Any] = [np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)]
        first = 0
        for shape, entry in zip(shapes, self._entries, strict=True):
            after = first + math.prod(shape)
            for target, source in zip(triplets, entry, strict=True):
                target[first:after].reshape(shape)[...] = source
            first = after
        matrix = _by_column(triplets[0], triplets[1], triplets[2], self.width)
        return Arrays(self.offset, cost, lower, upper, integer.astype(np.int32), *row_bounds, *matrix)  # type: ignore[call-arg]


def lagrangian(arrays: Arrays, values: Floats, duals: Floats) -> float:
    """Its change with the data, at a held solution, is the change of the optimal cost.

    That holds while the column bounds stay as they are.
    """
    bound = np.where(duals > 0, arrays.row_lower, arrays.row_upper)
    bound[np.isinf(bound)] = 0
    return float(arrays.offset + arrays.cost @ values + duals @ bound) - _dual_activity(arrays, values, duals)


def _indices(first: int, shape: Shape) -> Ints:
    count = shape if isinstance(shape, int) else math.prod(shape)
    return np.arange(first, first + count, dtype=np.int32).reshape(shape)


def _gather(blocks: list[_IndexBlock], size: int, fields: int) -> Floats:
    table = np.empty((fields, size))
    for block in blocks:
        part = table[:, block.first : block.first + block.index.size]
        for field, value in enumerate(block.fields):
            part[field].reshape(block.index.shape)[...] = value
    return table
