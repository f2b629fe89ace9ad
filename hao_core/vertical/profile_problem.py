"""The inner problem of one plan: all that a solver needs apart from the cross-sections."""

from dataclasses import dataclass, replace

from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import Knots
from hao_core.haul.moves import Choices
from hao_core.haul.prices import Prices
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import Checkpoints
from hao_core.vertical.clearance import ElevationBounds


@dataclass(frozen=True, eq=False)
class ProfileProblem:
    """A haul cell is `group` stations. With `soft`, the limits that may give way do so at a price."""

    problem: Problem
    prices: Prices
    point_stations: PointStations
    knots: Knots
    checkpoints: Checkpoints
    group: int
    fixed_choices: Choices | None = None
    soft: bool = False
    clear: ElevationBounds | None = None

    @property
    def length(self) -> float:
        return self.point_stations.length

    def on(self, point_stations: PointStations) -> "ProfileProblem":
        return replace(self, point_stations=point_stations)

    def limits(self, knots: Knots) -> list[Limit]:
        """The two from `clear` come last."""
        limits = [
            limit
            for constraint in self.problem.constraints
            for limit in constraint.profile_limits(self.point_stations, knots, self.checkpoints)
        ]
        return limits + (self.clear.limits(self.length) if self.clear else [])
