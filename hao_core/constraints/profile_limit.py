"""A limit on the profile, as data. The solvers, the diagnosis and the compliance table all read it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Bools, Floats, Ints
from hao_core.geometry.spline import Profile


class Bound(NamedTuple):
    """One side of a limit: for each station its bound, and the study key that set it."""

    bound: Floats
    key: NDArray[np.object_]

    @classmethod
    def by_key(cls, key: str, bounds: Floats) -> "Bound":
        return cls(bounds, np.array([key], object).repeat(len(bounds)))


class Wording(NamedTuple):
    """How a study key states a bound. `of` takes bounds or values, and +1 for an upper side or -1."""

    unit: Literal["m", "%", "m/%"]
    of: Callable[[Floats, int], Floats]


AS_MOST = Wording("%", lambda grades, sign: sign * grades)  # a lower bound of -8 is set by a key of 8
AS_LEAST = Wording("%", lambda grades, sign: -sign * grades)  # an upper bound of -2 by a key of 2


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on the elevation, grade or bend. The search may break a `soft` one, at a price.

    `order` is ELEVATION, GRADE or BEND. With `follows_ground`, the stations are the checkpoints and the
    bounds move with the ground there.
    One that `is_fixed` has the same bounds at the same fractions of every plan, which saves a solver time.
    One that is not `listed` leaves the compliance table to its constraint. With `pieces`, each station is
    where that piece of the plan starts. With a `price` it is a cost: so much for each unit beyond a bound.
    One that holds `on_ground` is lifted on bridges and in tunnels. With (n, 2, 2) `moves`, its stations and
    then its bounds change at those rates as the road there moves east and north. With a `datum`, its key
    states each bound as a height above or below that.
    """

    order: int
    stations: Floats
    lower: Bound
    upper: Bound
    soft: bool = False
    follows_ground: bool = False
    keeps_clear: bool = False
    wording: Wording | None = None
    is_fixed: bool = False
    listed: bool = True
    pieces: Ints | None = None
    price: Floats | None = None
    on_ground: bool = False
    moves: Floats | None = None
    datum: Floats | None = None

    def lifted(self, where: Bools) -> "Limit":
        lower, upper = (
            Bound(np.where(where, free, side.bound), side.key)
            for side, free in ((self.lower, -np.inf), (self.upper, np.inf))
        )
        return replace(self, lower=lower, upper=upper)

    def excess(self, profile: Profile) -> Floats:
        """By how much the profile is beyond each station's bounds, or 0."""
        values = profile.at(self.stations, self.order)
        return np.maximum(np.maximum(values - self.upper.bound, self.lower.bound - values), 0)
