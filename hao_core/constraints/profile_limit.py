"""A limit on the profile, as data. The solvers, the diagnosis and the compliance table all read it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats


class Bound(NamedTuple):
    """One side of a limit: for each station its bound, and the study key that set it."""

    bound: Floats
    key: NDArray[np.object_]

    @classmethod
    def by_key(cls, key: str, bounds: Floats) -> "Bound":
        return cls(bounds, np.full(len(bounds), key, object))


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on the elevation, grade or bend. The search may break a `soft` one, at a price.

    `order` is ELEVATION, GRADE or BEND. With `follows_ground`, the stations are the checkpoints and the
    bounds move with the ground there. With `as_magnitude`, a lower bound of -8 is set by a key of 8.
    One that `is_fixed` has the same bounds at the same fractions of every plan, which saves a solver time.
    """

    order: int
    stations: Floats
    lower: Bound
    upper: Bound
    soft: bool = False
    follows_ground: bool = False
    keeps_clear: bool = False
    as_magnitude: bool = False
    is_fixed: bool = False
