"""Each station's quantities as a piecewise linear function of the road's height there."""

from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled


@compiled
def _straightened(slopes: Floats, prices: Floats, held: Ints) -> Floats:
    result = slopes.copy()
    for i in range(len(slopes)):
        for step in (1, -1):
            kept = held[i]
            for slab in range(held[i] + step, slopes.shape[1] if step > 0 else -1, step):
                dearer = True
                for table in range(len(prices)):
                    rise = 0.0
                    for q in range(slopes.shape[2]):
                        rise += (slopes[i, slab, q] - slopes[i, kept, q]) * prices[table, i, q]
                    dearer = dearer and step * rise > 1e-7
                if dearer:
                    kept = slab
                else:
                    result[i, slab] = slopes[i, kept]
    return result


@dataclass(frozen=True, eq=False)
class QuantityTable:
    """Heights are above `datum`, and quantities are per metre of road.

    `breakpoints` is (stations, k) rising heights, and a slab lies between two of them. `base` is the one
    from which slabs are counted, `quantities` (stations, q) are those at it, and `slopes`
    (stations, k - 1, q) their change per metre of height in each slab.
    """

    datum: Floats
    breakpoints: Floats
    base: int
    quantities: Floats
    slopes: Floats

    @classmethod
    def from_areas(
        cls, datum: Floats, heights: Floats, areas: Floats, overrun: float = 0.0
    ) -> "QuantityTable":
        """`areas` is (stations, k, q) at `heights`, which hold 0. The end slabs run on by `overrun`."""
        base = int(np.searchsorted(heights, 0.0))
        slopes = (areas[:, 1:] - areas[:, :-1]) / (heights[1:] - heights[:-1])[:, None]
        breakpoints = np.empty(areas.shape[:2])
        breakpoints[:] = heights
        breakpoints[:, 0] -= overrun
        breakpoints[:, -1] += overrun
        return cls(datum, breakpoints, base, areas[:, base], slopes)

    def bounds(self) -> tuple[Floats, Floats]:
        """A slab above the base is filled from 0 up to its thickness, and one below from 0 down."""
        lower = self.breakpoints[:, :-1] - self.breakpoints[:, 1:]
        upper = self.breakpoints[:, 1:] - self.breakpoints[:, :-1]
        lower[:, self.base :], upper[:, : self.base] = 0, 0
        return lower, upper

    def filled_to(self, heights: Floats) -> Floats:
        """The slabs, filled in order."""
        below = np.arange(self.slopes.shape[1]) < self.base
        starts = np.where(below, self.breakpoints[:, 1:], self.breakpoints[:, :-1])
        return np.clip(heights[:, None] - starts, *self.bounds())

    def quantities_of(self, slabs: Floats) -> Floats:
        gained: Floats = np.matmul(slabs[:, None], self.slopes)[:, 0]
        return self.quantities + gained

    def at(self, heights: Floats) -> Floats:
        return self.quantities_of(self.filled_to(heights))

    def slab_at(self, heights: Floats) -> Ints:
        slab: Ints = (self.breakpoints[:, 1:-1] < heights[:, None]).sum(axis=1)
        return slab

    def between(self, lowest: Floats, highest: Floats) -> "QuantityTable":
        """The same function on a narrower range."""
        breakpoints = np.clip(self.breakpoints, lowest[:, None], highest[:, None])
        return replace(self, breakpoints=breakpoints, quantities=self.at(breakpoints[:, self.base]))

    def convex_around(self, heights: Floats, prices: Floats) -> "QuantityTable":
        """True in the slab of each height, and convex under each of (tables, stations, q) prices.

        A slab that would be filled out of turn takes the slopes of its neighbour, so nothing is gained by it.
        """
        straightened = replace(self, slopes=_straightened(self.slopes, prices, self.slab_at(heights)))
        return replace(straightened, quantities=self.quantities + self.at(heights) - straightened.at(heights))
