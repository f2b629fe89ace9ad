"""The profile's limits regrouped by the study key that sets them, in that key's own terms."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import BEND, GRADE
from hao_core.sections.series import Checkpoints


@dataclass(frozen=True, eq=False)
class KeyedSide:
    """The entries `members` of a limit that one key bounds from one side: +1 above, -1 below.

    `index` is the limit's place in its list.
    """

    key: str
    limit: Limit
    index: int
    members: Ints
    sign: int
    bounds: Floats
    ground: Floats | None

    @property
    def order(self) -> int:
        return self.limit.order

    @property
    def stations(self) -> Floats:
        return self.limit.stations[self.members]

    @property
    def unit(self) -> Literal["m", "%", "m/%"]:
        if self.limit.wording is not None:
            return self.limit.wording.unit
        return "%" if self.order == GRADE else "m/%" if self.order == BEND else "m"

    def in_own_terms(self, values: Floats) -> Floats:
        """Elevations, grades or bends at these stations, as the key would state them."""
        if self.limit.wording is not None:
            return self.limit.wording.of(values, self.sign)
        if self.order == BEND:
            return 1 / np.maximum(self.sign * values, 1e-12)
        if self.ground is None:
            return values
        # A cut or fill has a greatest depth. A structure, or a crossing, has a least one.
        is_greatest = self.limit.follows_ground and self.limit.on_ground
        return (self.sign if is_greatest else -self.sign) * (values - self.ground)

    @property
    def setting(self) -> float:
        return round(float(self.in_own_terms(self.bounds)[0]), 9)


def keyed_sides(limits: list[Limit], checkpoints: Checkpoints) -> list[KeyedSide]:
    sides = []
    for index, limit in enumerate(limits):
        for sign, side in ((-1, limit.lower), (1, limit.upper)):
            for key in dict.fromkeys(side.key):
                members = np.flatnonzero((side.key == key) & np.isfinite(side.bound))
                if len(members):
                    datum = checkpoints.ground if limit.follows_ground else limit.datum
                    ground = None if datum is None else datum[members]
                    sides.append(KeyedSide(key, limit, index, members, sign, side.bound[members], ground))
    return sides
