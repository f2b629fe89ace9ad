"""The inner problem of one plan: all that a solver needs apart from the cross-sections."""

from dataclasses import dataclass, replace

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots, Profile
from hao_core.haul.moves import Choices
from hao_core.haul.prices import Prices
from hao_core.haul.sidecast import SidecastRoutes, sidecast_routes
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import Checkpoints
from hao_core.sections.structures import GROUND, kinds_at
from hao_core.vertical.clearance import ElevationBounds


@dataclass(frozen=True, eq=False)
class ProfileProblem:
    """A haul cell is `group` stations. With `soft`, the limits that may give way do so at a price.

    Limits that depend on the `plan`, or on a `guide` to the profile, are left out while that is missing.
    """

    problem: Problem
    prices: Prices
    point_stations: PointStations
    knots: Knots
    checkpoints: Checkpoints
    group: int
    fixed_choices: Choices | None = None
    soft: bool = False
    clear: ElevationBounds | None = None
    plan: Plan | None = None
    guide: Profile | None = None
    grade_samples: int | None = None
    stricter: tuple[Constraint, ...] = ()

    @property
    def length(self) -> float:
        return self.point_stations.length

    def on(self, point_stations: PointStations) -> "ProfileProblem":
        return replace(self, point_stations=point_stations)

    def limits(self, knots: Knots) -> list[Limit]:
        """The two from `clear` come last."""
        limits = [
            limit
            for constraint in (*self.problem.constraints, *self.stricter)
            for limit in constraint.profile_limits(self.point_stations, knots, self.checkpoints)
        ]
        if self.plan is not None:
            for constraint in self.problem.constraints:
                limits += constraint.limits_along(self.plan, self.length, knots, self.guide)
        return self._off_structures(limits) + (self.clear.limits(self.length) if self.clear else [])

    def charges(self) -> list[Limit]:
        """The costs that grow as the profile passes a bound."""
        costs, length = self.problem.costs, self.length
        charges = [charge for cost in costs for charge in cost.charges(length, self.charged_at)]
        if self.plan is not None:
            charges += [
                charge for cost in costs for charge in cost.charges_along(self.plan.centreline, length)
            ]
        return self._off_structures(charges)

    def rows(self, knots: Knots) -> list[Limit]:
        """The charges, and then the limits."""
        return self.charges() + self.limits(knots)

    def _off_structures(self, limits: list[Limit]) -> list[Limit]:
        if not (structures := self.checkpoints.structures):
            return limits
        return [
            limit.lifted(kinds_at(structures, limit.stations / self.length) != GROUND)
            if limit.on_ground
            else limit
            for limit in limits
        ]

    @property
    def charged_at(self) -> int:
        """The number of stations, which holds for all plans near this one."""
        return self.grade_samples or self.knots.spans

    def sidecast(self, starts: Floats, ends: Floats) -> SidecastRoutes | None:
        """For the haul cells between these stations."""
        if (rule := self.problem.settings.sidecast) is None:
            return None
        return sidecast_routes(
            self.prices, rule.max_cross_slope / 100, self.checkpoints.slopes, self.length, starts, ends
        )
