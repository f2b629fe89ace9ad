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


@dataclass(frozen=True, eq=False)
class Solved:
    """`prices` (stations, q) include the haul. `invented` is the most by which each station is underpriced."""

    model: Model
    solution: Solution
    heights: Floats
    prices: Floats
    invented: Floats
    correction: float
    repaired: bool

    @property
    def cost(self) -> float:
        """The cost with true quantities, to first order."""
        return self.solution.cost + self.correction

    @property
    def ceiling(self) -> float:
        return self.solution.cost + max(float(self.invented.sum()), self.correction)


def mismatch(setup: Setup, ladder: Ladder, model: Model, values: Floats) -> tuple[Floats, Floats]:
    """True volumes less the model's, as (stations, q), and what mending each station on the spot costs."""
    step = setup.layout.length / len(ladder.datum)
    modelled = model.slabs.ladder.quantities_of(values[model.slabs.columns])
    error = step * (ladder.at(model.slabs.heights(values)) - modelled)
    earth, prices = error @ model.haul.ledger.weights.T, setup.prices
    moving = np.where(earth > 0, prices.waste * earth, -prices.borrow * earth).sum(axis=1)
    return error, np.maximum(error @ prices.direct + moving, 0)


def solve_repaired(
    setup: Setup, ladder: Ladder, simplex: Simplex, tolerance: float, rounds: int, last: Solved | None = None
) -> Solved | None:
    """None if no profile exists. `last` is a solution for a nearby plan, whose repair is carried on."""
    anchors = [last] if last is not None and last.repaired else []
    best = None
    for _ in range(rounds):
        convex = ladder
        if anchors:
            convex = ladder.convex_around(
                anchors[-1].heights, np.array([past.prices for past in anchors[-3:]])
            )
        model = setup.build(convex)
        solution = simplex.solve(model.arrays)
        if not solution.found:
            return best
        error, invented = mismatch(setup, ladder, model, solution.values)
        prices = setup.prices.direct + model.haul.ledger.haul_prices(solution.duals, len(ladder.datum))
        heights, correction = model.slabs.heights(solution.values), float((error * prices).sum())
        solved = Solved(model, solution, heights, prices, invented, correction, bool(anchors))
        if solved.ceiling - solution.cost <= tolerance * abs(solution.cost):
            return solved
        if best is None or solved.ceiling < best.ceiling:
            best = solved
        anchors.append(solved)
    return best
