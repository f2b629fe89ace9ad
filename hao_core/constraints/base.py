"""What a constraint provides. The search obeys it, and the compliance table reports it, through this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats, Ints
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots, Profile
from hao_core.restrictions.reference_points import PointStations
from hao_core.results.design import Compliance
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.series import Checkpoints, SectionSeries
from hao_core.sections.works import Works

BINDS_WITHIN = 0.25  # m; the search stops a little short of its limits
_ROUNDING = 5e-4  # m


EAST, NORTH, LONGER, TURNED, SHARPER = range(5)


class Slack(NamedTuple):
    """The metres that each row has to spare, negative where it is broken, and what changes them.

    A row looks at one point: a share of the way along one of the plan's pieces. Its (n, 5) `weights` are
    the slack that it gains as this point moves east or north, the piece lengthens, the heading at the
    point turns left, and the piece's curvature grows.
    """

    values: Floats
    pieces: Ints
    shares: Floats
    weights: Floats

    @classmethod
    def of_points(cls, values: Floats, pieces: Ints, shares: Floats, directions: Floats) -> "Slack":
        """For rows that gain slack as their points move in (n, 2) `directions`."""
        weights = np.zeros((len(values), 5))
        weights[:, :2] = directions
        return cls(values, pieces, shares, weights)

    @classmethod
    def of_pieces(cls, values: Floats, pieces: Ints, gains: Mapping[int, Floats | float]) -> "Slack":
        """For rows that look at whole pieces. `gains` has some columns of the weights."""
        weights = np.zeros((len(values), 5))
        for column, gain in gains.items():
            weights[:, column] = gain
        return cls(values, pieces, np.zeros(len(values)), weights)


class Shortfall(NamedTuple):
    """What the search adds, as a `share` of the cost, for a limit on plan and profile together.

    `weights` (n, 3) are its derivatives by x, y and heading at `fractions` of the length.
    """

    share: float
    is_broken: bool
    fractions: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class PlanRule:
    """Rows that a plan must keep at a slack of 0 or more. `keys` has the study key that sets each row."""

    keys: Sequence[str]
    slack: Callable[[Plan], Slack]


class Constraint:
    """One kind of limit on a road. A subclass overrides the methods that it needs.

    The baseline is costed even where it runs into a constraint that `is_obstacle`. One that `needs_guide`
    is not convex: the profile is first solved without it, and that guide settles its choices.
    """

    is_obstacle = False
    needs_guide = False

    def plan_rules(self, plan: Plan) -> Iterable[PlanRule]:
        """The rules for all candidates that have the same curves as `plan`."""
        return ()

    def radius_bounds(self, plan: Plan, bounds: Floats) -> None:
        """Changes the (curves, 2) least and largest radii for candidates near `plan`."""

    def admits(self, plan: Plan) -> bool:
        """The last word on a candidate, where the rules hold only near the plan that they were made for."""
        return True

    def profile_limits(
        self, stations: PointStations, knots: Knots, checkpoints: Checkpoints
    ) -> Iterable[Limit]:
        """Bounds on elevation, grade or bend. They enter the compliance table with no further code."""
        return ()

    def limits_along(self, plan: Plan, length: float, knots: Knots, guide: Profile | None) -> Iterable[Limit]:
        """Those that depend on the plan or on a guide. `length` may differ a little from the plan's."""
        return ()

    def shortfall(self, sections: SectionSeries, profile: Profile) -> Shortfall | None:
        return None

    def check_profile(self, plan: Plan, profile: Profile) -> Iterable[Compliance]:
        return ()

    def check_plan(self, plan: Plan) -> Iterable[Compliance]:
        return ()

    def check_works(self, works: Works) -> Iterable[Compliance]:
        """For what depends on the footprint, and so on the profile."""
        return ()

    def stricter(self, checks: Sequence[Compliance]) -> "Constraint | None":
        """A constraint to add and finish the road again with, if its own limits did not meet these checks."""
        return None

    def check_passage(self) -> None:
        """Raise InfeasibleError if it is plain before any search that no road can meet this constraint."""


class SiteConstraint(Constraint, ABC):
    """A constraint whose bounds on the road's elevation depend on where each section lies."""

    @abstractmethod
    def elevation_bounds(
        self, sampler: SectionSampler, poses: Floats, shape: Floats, half_length: float, margin: float
    ) -> tuple[Floats, NDArray[np.object_]]:
        """(n, 2) lowest and highest elevations, infinite where there is none, and what sets each.

        Each pose stands for `half_length` of road both ways. Keep `margin` metres to spare in plan.
        """


def breach_count(key: str, stations: Sequence[float], breaches: Sequence[str] = ()) -> Compliance:
    """The check of a rule that is broken at these `stations`, and may be at none."""
    return Compliance(
        key=key,
        limit=0,
        worst=len(stations),
        station=stations[0] if stations else None,
        unit="places",
        met=not stations,
        binding=False,
        breaches=tuple(breaches),
    )


def closest_to(key: str, limit: float, values: Floats, stations: Floats, sign: int = 1) -> Compliance:
    """The check of a limit in metres that no value may be under; with a `sign` of -1, over."""
    if not len(values):
        return Compliance(key=key, limit=limit, worst=None, station=None, unit="m", met=True, binding=False)
    at = int((sign * values).argmin())
    slack = sign * (values[at] - limit)
    return Compliance(
        key=key,
        limit=limit,
        worst=values[at],
        station=stations[at],
        unit="m",
        met=slack > -_ROUNDING,
        binding=slack < BINDS_WITHIN,
    )
