"""Solves the linear model, and stops it from inventing earth.

Where earth is dear or areas are not convex, the LP fills slabs out of order and gets volumes that no road
has. The repair makes each ladder convex around the last heights, at the last prices of earth, and solves
again. It ends at a local optimum: the MILP looks further.
"""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Model, Setup
from hao_core.vertical.solver import Simplex, Solution

# Prices of earth creep up as the LP loses one way after another to invent it. These shares of the way to
# the price of borrow or waste get there sooner.
_LOOK_AHEAD = (0.0, 0.15, 1.0)
_CLOSE = 0.02  # of the cost


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution, and how far its volumes are from those of its own profile.

    `prices` (stations, q) include the haul. `error` (stations, q) is the true volumes less the model's,
    and `invented` the cost of making that good at each station on the spot.
    """

    model: Model
    solution: Solution
    heights: Floats
    prices: Floats
    error: Floats
    invented: Floats
    repaired: bool

    @property
    def cost(self) -> float:
        """The cost with true volumes: to first order if they are close, and otherwise at worst."""
        if self.invented.sum() > _CLOSE * abs(self.solution.cost):
            return self.ceiling
        return self.solution.cost + float((self.error * self.prices).sum())

    @property
    def ceiling(self) -> float:
        return self.solution.cost + float(self.invented.sum())


def mismatch(setup: Setup, ladder: Ladder, model: Model, values: Floats) -> tuple[Floats, Floats]:
    """The `error` and `invented` of `Solved`."""
    step = setup.layout.length / len(ladder.datum)
    modelled = model.slabs.ladder.quantities_of(values[model.slabs.columns])
    error = step * (ladder.at(model.slabs.heights(values)) - modelled)
    earth, prices = error @ model.haul.ledger.weights.T, setup.prices
    moving = np.where(earth > 0, prices.waste * earth, -prices.borrow * earth).sum(axis=1)
    return error, np.maximum(error @ prices.direct + moving, 0)


def solve_once(setup: Setup, ladder: Ladder, simplex: Simplex, convex: Ladder | None = None) -> Solved | None:
    """Solve on `convex`, or on `ladder` as it is. None if no profile exists."""
    model = setup.build(convex or ladder)
    solution = simplex.solve(model.arrays)
    return checked(setup, ladder, model, solution, bool(convex)) if solution.found else None


def checked(setup: Setup, ladder: Ladder, model: Model, solution: Solution, repaired: bool) -> Solved:
    prices = setup.prices.direct + model.haul.ledger.haul_prices(solution.duals, len(ladder.datum))
    heights = model.slabs.heights(solution.values)
    return Solved(
        model, solution, heights, prices, *mismatch(setup, ladder, model, solution.values), repaired
    )


def _scarcer(setup: Setup, solved: Solved, share: float) -> Floats:
    weights, prices = solved.model.haul.ledger.weights, setup.prices
    lacking = (solved.error @ weights.T).sum() < 0
    extreme = prices.direct + (-prices.borrow if lacking else prices.waste) * weights.sum(axis=0)
    scarcer: Floats = solved.prices + share * (extreme - solved.prices)
    return scarcer


def solve_repaired(
    setup: Setup, ladder: Ladder, simplex: Simplex, tolerance: float, rounds: int, last: Solved | None = None
) -> Solved | None:
    """None if no profile exists. `last` is a solution of this plan or a near one, to repair around."""
    best = None
    tables = [] if last is None else [last.prices]
    for attempt in range(rounds):
        convex = None if last is None else ladder.convex_around(last.heights, np.array(tables))
        last = solve_once(setup, ladder, simplex, convex)
        if last is None or last.invented.sum() <= tolerance * abs(last.solution.cost):
            return last or best
        if best is None or last.ceiling < best.ceiling:
            best = last
        tables = [last.prices, _scarcer(setup, last, _LOOK_AHEAD[min(attempt, len(_LOOK_AHEAD) - 1)])]
    return best
