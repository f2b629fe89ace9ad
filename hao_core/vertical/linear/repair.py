"""Solves the LP relaxation repeatedly, until its volumes match its profile.

Where earth is dear or areas are not convex, the LP fills slabs out of order and gets volumes that no road
has. The repair makes each table convex around the last heights, at the last prices of earth, and solves
again. It ends at a local optimum: the MILP looks further.
"""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.lp.highs import Simplex, Solution
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.model import Model, build_model
from hao_core.vertical.profile_problem import ProfileProblem

# Prices of earth creep up as the LP loses one source of free earth after another. These shares of the way
# to the price of borrow or waste get there sooner.
_LOOK_AHEAD = (0.0, 0.15, 1.0)
_CLOSE = 0.02  # of the cost


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution, and how far its volumes are from those of its own profile.

    `prices` (stations, q) include the haul. `error` (stations, q) is the true volumes less the model's,
    and `relaxation_error` the cost of making that good at each station on the spot.
    """

    model: Model
    solution: Solution
    heights: Floats
    prices: Floats
    error: Floats
    relaxation_error: Floats
    repaired: bool

    @property
    def cost(self) -> float:
        """The cost with true volumes: to first order if they are close, and otherwise at worst."""
        if self.relaxation_error.sum() > _CLOSE * abs(self.solution.cost):
            return self.upper_bound
        return self.solution.cost + float((self.error * self.prices).sum())

    @property
    def upper_bound(self) -> float:
        return self.solution.cost + float(self.relaxation_error.sum())


def mismatch(
    inner: ProfileProblem, table: QuantityTable, model: Model, values: Floats
) -> tuple[Floats, Floats]:
    """The `error` and `relaxation_error` of `Solved`."""
    step = inner.length / len(table.datum)
    modelled = model.slabs.table.quantities_of(values[model.slabs.columns])
    error = step * (table.at(model.slabs.heights(values)) - modelled)
    earth, prices = error @ model.haul.balance.weights.T, inner.prices
    moving = np.where(earth > 0, prices.waste * earth, -prices.borrow * earth).sum(axis=1)
    return error, np.maximum(error @ prices.direct + moving, 0)


def solve_once(
    inner: ProfileProblem, table: QuantityTable, simplex: Simplex, convex: QuantityTable | None = None
) -> Solved | None:
    """Solve on `convex`, or on `table` as it is. None if no profile exists."""
    model = build_model(inner, convex or table)
    solution = simplex.solve(model.arrays)
    return checked(inner, table, model, solution, bool(convex)) if solution.found else None


def checked(
    inner: ProfileProblem, table: QuantityTable, model: Model, solution: Solution, repaired: bool
) -> Solved:
    prices = inner.prices.direct + model.haul.balance.haul_prices(solution.duals, len(table.datum))
    heights = model.slabs.heights(solution.values)
    return Solved(model, solution, heights, prices, *mismatch(inner, table, model, solution.values), repaired)


def _scarcer(inner: ProfileProblem, solved: Solved, share: float) -> Floats:
    weights, prices = solved.model.haul.balance.weights, inner.prices
    lacking = (solved.error @ weights.T).sum() < 0
    extreme = prices.direct + (-prices.borrow if lacking else prices.waste) * weights.sum(axis=0)
    scarcer: Floats = solved.prices + share * (extreme - solved.prices)
    return scarcer


def solve_repaired(
    inner: ProfileProblem,
    table: QuantityTable,
    simplex: Simplex,
    tolerance: float,
    rounds: int,
    last: Solved | None = None,
) -> Solved | None:
    """None if no profile exists. `last` is a solution of this plan or a near one, to repair around."""
    best = None
    price_sets = [] if last is None else [last.prices]
    for attempt in range(rounds):
        convex = None if last is None else table.convex_around(last.heights, np.array(price_sets))
        last = solve_once(inner, table, simplex, convex)
        if last is None or last.relaxation_error.sum() <= tolerance * abs(last.solution.cost):
            return last or best
        if best is None or last.upper_bound < best.upper_bound:
            best = last
        price_sets = [last.prices, _scarcer(inner, last, _LOOK_AHEAD[min(attempt, len(_LOOK_AHEAD) - 1)])]
    return best
