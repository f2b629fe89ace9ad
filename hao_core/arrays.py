"""Array types, and two small helpers."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def runs(flags: Bools) -> list[tuple[int, int]]:
    """The first and last index of each unbroken run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]


def interpolated(stations: Floats, values: Floats) -> Callable[[Floats], Floats]:
    """The function that runs straight from each value to the next."""
    return lambda at: np.interp(at, stations, values)
