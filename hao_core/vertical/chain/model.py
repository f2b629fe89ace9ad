"""Lays the profile's elevations and the prices of earth out along the road, and solves for both."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import Profile
from hao_core.lp.curved_terms import CurvedTerms
from hao_core.lp.interior_point import BandedRows, Quadratic, SaddlePoint, row_activities, saddle_point
from hao_core.restrictions.reference_points import PointStations
from hao_core.vertical.chain.earth_prices import EarthPrices
from hao_core.vertical.profile_problem import ProfileProblem

_FIRM = 100.0  # times the penalty of a soft limit, for one that must not give way
_NO_ENTRIES, _NO_VALUES = np.empty((0, 2), np.int64), np.empty(0)


def _orders(limits: list[Limit]) -> Ints:
    return np.repeat([limit.order for limit in limits], [len(limit.stations) for limit in limits])


class ChainModel:
    """For all plans with the knots of `inner`, cut into `count` intervals. A haul cell is `group` of them."""

    def __init__(self, inner: ProfileProblem, count: int, group: int, open_pits: Bools | None = None) -> None:
        knots, self.count, self.open_pits = inner.knots, count, open_pits
        edges = np.append(np.arange(0, count, group), count) / count
        self.earth = earth = EarthPrices(inner.problem, inner.prices, edges, open_pits)
        self.pvi_fractions, self._edges = knots.points, edges
        places = np.repeat((edges[:-1] + edges[1:]) / 2, earth.per_cell)
        places = np.concatenate([self.pvi_fractions, places, np.full(len(earth.capacities), 2.0)])
        order = np.argsort(np.argsort(places, kind="stable"))
        self.elevations, self.prices = order[: knots.spans + 2], order[knots.spans + 2 :]
        self.signs = np.ones(len(order))
        self.signs[self.prices] = -1
        self.price_unit = max(float(inner.prices.direct.max()), 1e-3)
        self.units = np.where(self.signs > 0, 1.0, self.price_unit)
        linear = np.zeros(len(order))
        linear[self.prices[earth.count - len(earth.capacities) :]] = -earth.capacities
        self.quadratic = Quadratic(linear, _NO_ENTRIES, _NO_VALUES)
        self._opening = 0.0 if open_pits is None else sum(pit.opening_cost for _, pit in earth.pits)

        self.fractions = (np.arange(count) + 0.5) / count
        points, self._weights = knots.basis(1.0, self.fractions)
        self._points = self.elevations[points]
        accounts = np.arange(count)[:, None] // group * earth.per_cell + np.arange(len(earth.weights))
        self.accounts = self.prices[accounts]
        self._by_quantity = np.vstack([inner.prices.direct, earth.weights]).T.copy()
        self._price_rows = np.where(earth.unknowns < 0, -1, self.prices[earth.unknowns])
        self.fixed: tuple[BandedRows, Ints] | None = None
        limits = inner.rows(knots)
        if all(limit.is_fixed for limit in limits):
            orders = _orders(limits)
            rows = self._rows(inner, limits)
            rows.weights[: len(orders)] *= (inner.length**orders)[:, None]
            self.fixed = rows, np.append(orders, np.zeros(len(self._price_rows), int))

    def _price_bounds(self, inner: ProfileProblem) -> Floats:
        edges = self._edges * inner.length
        return self.earth.bounds(inner.point_stations, inner.sidecast(edges[:-1], edges[1:]))

    def _rows(self, inner: ProfileProblem, limits: list[Limit]) -> BandedRows:
        bases = [inner.knots.basis(inner.length, limit.stations, limit.order) for limit in limits]
        lower, upper = self._price_bounds(inner)
        breach = inner.prices.breach
        penalties = [
            np.full(len(lim.stations), breach * (1 if lim.soft else _FIRM))
            if lim.price is None
            else lim.price
            for lim in limits
        ]
        return BandedRows(
            np.concatenate([*(self.elevations[points] for points, _ in bases), self._price_rows]),
            np.concatenate([*(weights for _, weights in bases), self.earth.row_weights]),
            np.concatenate([*(limit.lower.bound for limit in limits), lower]),
            np.concatenate([*(limit.upper.bound for limit in limits), upper]),
            np.concatenate([*penalties, np.full(len(lower), np.inf)]),
        )

    def rows(self, inner: ProfileProblem) -> tuple[BandedRows, list[Limit]]:
        """Those of the limits, and then those on the prices. The limits are left out if all are fixed."""
        if self.fixed is None:
            limits = inner.rows(inner.knots)
            return self._rows(inner, limits), limits
        (unknowns, weights, lower, upper, penalty), orders = self.fixed
        lower, upper, first = lower.copy(), upper.copy(), len(lower) - len(self._price_rows)
        lower[first:], upper[first:] = self._price_bounds(inner)
        scales = (inner.length ** -np.arange(3.0))[orders]
        return BandedRows(unknowns, weights * scales[:, None], lower, upper, penalty), []

    def start(self, elevations: Floats, last: "ChainPoint | None" = None) -> Floats:
        """The unknowns for a road near these elevations at its intervals."""
        x = 0.8 * last.point.x if last is not None and last.model is self else np.zeros(len(self.signs))
        x[self.elevations] = np.interp(self.pvi_fractions, self.fractions, elevations)
        return x

    def solve(
        self,
        inner: ProfileProblem,
        datum: Floats,
        heights: Floats,
        quantities: Floats,
        start: Floats,
        size: float,
        tolerance: float,
    ) -> "ChainPoint":
        """`quantities` (intervals, k, q) per metre are at (intervals, k) `heights` above the `datum`.

        `size` is roughly the cost, and `tolerance` the share of that to which the duality gap is closed.
        """
        (rows, limits), terms = self.rows(inner), self.terms(inner.length, datum, heights, quantities)
        point = saddle_point(
            self.signs, self.units, start, rows, self.quadratic, terms, 3 * size, tolerance * size
        )
        fixed = self._opening + self.quadratic.linear @ point.x + inner.problem.price_per_metre * inner.length
        return ChainPoint(self, inner, rows, limits, point, float(fixed))

    def terms(self, length: float, datum: Floats, heights: Floats, quantities: Floats) -> CurvedTerms:
        values = quantities.reshape(-1, quantities.shape[2]) @ (length / self.count * self._by_quantity)
        values = values.reshape(*heights.shape, -1)
        return CurvedTerms(self._points, self._weights, datum, self.accounts, heights, values)


@dataclass(frozen=True, eq=False)
class ChainPoint:
    """A solution. `fixed_cost` is the part of its cost that belongs to no section and no limit."""

    model: ChainModel
    inner: ProfileProblem
    rows: BandedRows
    limits: list[Limit]
    point: SaddlePoint
    fixed_cost: float

    @property
    def heights(self) -> Floats:
        return self.point.terms[:, 0]

    @property
    def profile(self) -> Profile:
        return Profile(self.inner.length, self.inner.knots, self.point.x[self.model.elevations])

    @property
    def limit_rows(self) -> int:
        return len(self.rows.lower) - len(self.model.earth.unknowns)

    @cached_property
    def prices(self) -> Floats:
        """(intervals, q): the cost of one more unit of each quantity, with its haul."""
        haul: Floats = self.point.x[self.model.accounts] @ self.model.earth.weights
        return self.inner.prices.direct + haul

    @cached_property
    def _excess(self) -> Floats:
        """Of each limit's row over its upper bound, or under its lower one."""
        own = slice(self.limit_rows)
        values = self.point.activities[own]
        return values - np.minimum(np.maximum(values, self.rows.lower[own]), self.rows.upper[own])

    @cached_property
    def _charged(self) -> int:
        """The first rows are costs, and no limits."""
        return sum(len(limit.stations) for limit in self.limits if limit.price is not None)

    @property
    def charges(self) -> float:
        return float(np.abs(self._excess[: self._charged]) @ self.rows.penalty[: self._charged])

    @property
    def _charges_by_length(self) -> float:
        """Those that are paid for each metre, and not at single spots."""
        profile = self.profile
        at_spots = [
            lim.price @ lim.excess(profile)
            for lim in self.limits
            if lim.price is not None and lim.moves is not None
        ]
        return self.charges - float(sum(at_spots))

    @property
    def breach(self) -> float:
        """A row that gives way is priced at its penalty. Any other excess is only the solver's tolerance."""
        own = slice(self._charged, self.limit_rows)
        return float(
            np.abs(self._excess[own]) @ (np.abs(self.point.multipliers[own]) > self.rows.penalty[own] / 2)
        )

    @property
    def unserved(self) -> float:
        first = self.limit_rows
        return self.model.earth.unserved(self.point.multipliers[first:], self.point.activities[first:])

    @property
    def other_costs(self) -> float:
        """All that belongs to no section, with the penalty for any breach."""
        own = slice(self._charged, self.limit_rows)
        return self.fixed_cost + self.charges + float(self._excess[own] @ self.point.multipliers[own])

    def limit_multipliers(self) -> list[Floats]:
        """For each of `limits`: the cost's change as its bounds rise."""
        ends = np.cumsum([len(limit.stations) for limit in self.limits], dtype=int)
        return np.split(-self.point.multipliers, ends)[:-1]

    def change_of_rows(self, nudged: PointStations) -> float:
        """The change of cost through the rows alone, if the length or a reference point changes a little."""
        problem = self.inner.problem
        is_in_proportion = self.model.fixed or not (len(nudged.fractions) or problem.extra_constraints)
        if is_in_proportion and not self.model.earth.pits:
            # Only the length counts: grades and bends fall with it, and hauls and charges grow.
            pulls, first = self.point.multipliers * self.point.activities, self.limit_rows
            links = self.model.earth.link_rows
            haul = np.abs(self.point.multipliers[first:][links]) @ self.rows.upper[first:][links]
            orders = self.model.fixed[1][:first] if self.model.fixed else _orders(self.limits)
            return float(haul + self._charges_by_length - pulls[:first] @ orders) * (
                nudged.length / self.inner.length - 1
            )
        rows, multipliers = self.model.rows(self.inner.on(nudged))[0], self.point.multipliers
        moves = np.empty(len(multipliers))
        before = moves.copy()
        row_activities(rows.unknowns, rows.weights, self.point.x, moves)
        row_activities(self.rows.unknowns, self.rows.weights, self.point.x, before)
        moves -= before
        was = np.where(multipliers > 0, self.rows.upper, self.rows.lower)
        binds = np.isfinite(was)
        moves[binds] -= np.where(multipliers > 0, rows.upper, rows.lower)[binds] - was[binds]
        first = self.limit_rows
        longer = self._charges_by_length * (nudged.length / self.inner.length - 1)
        return float(multipliers[:first] @ moves[:first] - multipliers[first:] @ moves[first:]) + longer
