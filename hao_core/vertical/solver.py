"""What a solver of the inner problem provides to the search."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from hao_core.arrays import Floats
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import Profile
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.series import SectionSeries
from hao_core.vertical.profile_problem import ProfileProblem


class PricedSections(NamedTuple):
    """The cost per metre is the sum of (stations, k, q) `quantities` times `prices`, at (stations, k)
    `heights` above the ground."""

    heights: Floats
    quantities: Floats
    prices: Floats


class ProfileSolution(Protocol):
    """The best profile and haul for one plan, and the prices from which the cost's gradient follows."""

    @property
    def cost(self) -> float:
        """It includes the penalty for soft limits that are broken."""

    @property
    def profile(self) -> Profile: ...

    @property
    def breach(self) -> float:
        """By how much the soft limits are broken in all, in metres and percent."""

    @property
    def unserved(self) -> float:
        """The earth that is borrowed or wasted where the study does not allow it."""

    def cost_per_metre(self) -> Floats:
        """At each section, with the earth that it gives or takes at its shadow price."""

    def priced_sections(self) -> PricedSections: ...

    def ground_prices(self) -> Floats:
        """The change of cost if the ground rises by a metre at a section that keeps its quantities."""

    def bound_prices(self) -> Floats:
        """(n, 2): the change of cost if one of the problem's `clear` bounds rises by a metre."""

    def limit_prices(self) -> Iterable[tuple[Limit, Floats]]:
        """The change of cost as each bound rises by one unit. Limits that are fixed may be left out."""

    def change_with(self, nudged: PointStations) -> float:
        """The change of cost, to first order, with a slightly different length or reference points."""


class ProfileSolver(Protocol):
    """Solves the plans of one descent, one after another, and may start each from the last."""

    @property
    def solves(self) -> int: ...

    def solve(self, inner: ProfileProblem, sections: SectionSeries) -> ProfileSolution:
        """The problem is soft, so a solution exists."""
