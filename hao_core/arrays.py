"""Array types, and the decorator for the loops that NumPy cannot vectorize."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result. No fast-math: NaN marks missing ground."""
    jit: Any = numba.njit
    return cast(_Function, jit(cache=True, nogil=True, error_model="numpy")(function))


def runs(flags: Bools) -> list[tuple[int, int]]:
    """The first and last index of each unbroken run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]
