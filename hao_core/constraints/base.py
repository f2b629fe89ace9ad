"""What a constraint provides. The search obeys it, and the compliance table reports it, through this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hao_core.arrays import Floats, Ints
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots
from hao_core.restrictions.reference_points import PointStations
from hao_core.results.design import Compliance
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.series import Checkpoints
from hao_core.sections.works import Works

BINDS_WITHIN = 0.25  # m; the search stops a little short of its limits
_ROUNDING = 5e-4  # m


class Slack(NamedTuple):
    """The metres that each row has to spare, negative where it is broken, and what changes them.

    A row looks at one point: a share of the way along one of the plan's pieces. Its (n, 3) `weights` are
    the slack that it gains for each metre that this point moves east, moves north, or the piece lengthens.
    """

    values: Floats
    pieces: Ints
    shares: Floats
    weights: Floats

    @classmethod
    def of_points(cls, values: Floats, pieces: Ints, shares: Floats, directions: Floats) -> "Slack":
        """For rows that gain slack as their points move in (n, 2) `directions`."""
        weights = np.zeros((len(values), 3))
        weights[:, :2] = directions
        return cls(values, pieces, shares, weights)


@dataclass(frozen=True, eq=False)
class PlanRule:
    """Rows that a plan must keep at a slack of 0 or more. `keys` has the study key that sets each row."""

    keys: Sequence[str]
    slack: Callable[[Plan], Slack]


class Constraint:
    """One kind of limit on a road. A subclass overrides the methods that it needs.

    The baseline is costed even where it runs into a constraint that `is_obstacle`.
    """

    is_obstacle = False

    def plan_rules(self, plan: Plan) -> Iterable[PlanRule]:
        """The rules for all candidates that have the same curves as `plan`."""
        return ()

    def profile_limits(
        self, stations: PointStations, knots: Knots, checkpoints: Checkpoints
    ) -> Iterable[Limit]:
        """Bounds on elevation, grade or bend. They enter the compliance table with no further code."""
        return ()

    def check_plan(self, plan: Plan) -> Iterable[Compliance]:
        return ()

    def check_works(self, works: Works) -> Iterable[Compliance]:
        """For what depends on the footprint, and so on the profile."""
        return ()

    def check_passage(self) -> None:
        """Raise InfeasibleError if it is plain before any search that no road can meet this constraint."""


class SiteConstraint(Constraint, ABC):
    """A constraint whose bounds on the road's elevation depend on where each section lies."""

    @abstractmethod
    def elevation_bounds(
        self, sampler: SectionSampler, poses: Floats, widening: Floats, half_length: float, margin: float
    ) -> tuple[Floats, NDArray[np.object_]]:
        """(n, 2) lowest and highest elevations, infinite where there is none, and what sets each.

        Each pose stands for `half_length` of road both ways. Keep `margin` metres to spare in plan.
        """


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
