"""The road's level where it crosses a line: a clearance above or below it, or the cover over a culvert."""

from collections.abc import Callable, Iterator

import numpy as np

from hao_core.constraints.base import Constraint
from hao_core.constraints.profile_limit import Bound, Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import ELEVATION, Knots, Profile
from hao_core.site.crossings import LinesToCross
from hao_core.site.features import Feature
from hao_core.study.structures import Culverts
from hao_core.terrain import Terrain

CULVERT_COVER = "culverts.min_cover"
# For a line: the key, the height above the ground that it is measured from, and how far above or below that.
_Rule = Callable[[Feature], tuple[str, float, float | None, float | None]]


class CrossingLevels(Constraint):
    def __init__(self, lines: LinesToCross, terrain: Terrain, rule: _Rule, on_ground: bool) -> None:
        self._lines, self._terrain, self._rule, self._on_ground = lines, terrain, rule, on_ground

    @classmethod
    def of_clearances(cls, lines: LinesToCross, terrain: Terrain) -> "CrossingLevels":
        return cls(lines, terrain, lambda line: (_clearance_key(line), 0.0, line.above, line.below), False)

    @classmethod
    def of_culverts(cls, streams: LinesToCross, terrain: Terrain, culverts: Culverts) -> "CrossingLevels":
        return cls(
            streams, terrain, lambda _: (CULVERT_COVER, culverts.diameter, culverts.min_cover, None), True
        )

    def limits_along(self, plan: Plan, length: float, knots: Knots, guide: Profile | None) -> Iterator[Limit]:
        road = plan.centreline
        met = self._lines.on(road)
        rules = [self._rule(line) for line in met.lines]
        keys = np.array([rule[0] for rule in rules], object)
        rise, above, below = np.array([rule[1:] for rule in rules], float).reshape(-1, 3).T
        datum = met.ground(self._terrain) + rise
        yield Limit(
            ELEVATION,
            met.stations * length / road.length,
            Bound(np.nan_to_num(datum + above, nan=-np.inf), keys),
            Bound(np.nan_to_num(datum - below, nan=np.inf), keys),
            soft=True,
            on_ground=self._on_ground,
            moves=met.moves(road, self._terrain),
            datum=datum,
        )


def _clearance_key(line: Feature) -> str:
    return f'the clearance {"below" if line.above is None else "above"} "{line.name}"'
