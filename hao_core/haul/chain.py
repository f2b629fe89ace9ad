"""The haul of a study with one earth, one price per metre, and no pits or blocks: one row for each cell."""

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.haul.balance import VolumeBalance
from hao_core.haul.cells import Cells
from hao_core.haul.mass_haul import balance_line
from hao_core.haul.moves import BORROWED, OFF_SITE, Choices, Moves, chain_moves, joined, moves_of
from hao_core.haul.prices import Prices
from hao_core.lp.program import Program
from hao_core.sections.areas import CUT, FILL

LEAST_HAUL = 1e-6  # free haul would let the solver send earth on pointless trips


def add_links(program: Program, rows: Ints, centres: Floats, price_per_metre: Floats | float) -> None:
    """The paper's two chains, one each way, between neighbouring rows of the last axis."""
    cost = np.maximum(price_per_metre, LEAST_HAUL) * (centres[1:] - centres[:-1])
    for leaving, entering in ((rows[..., :-1], rows[..., 1:]), (rows[..., 1:], rows[..., :-1])):
        flows = program.columns(leaving.shape, cost)
        program.add(leaving, flows, -1.0)
        program.add(entering, flows)


def cheapest_moves(cells: Cells, prices: Prices, volumes: Floats) -> tuple[float, Moves]:
    """The cost and the moves for fixed (cells, q) volumes."""
    surplus = volumes[:, CUT] - volumes[:, FILL]
    mass, apart = np.cumsum(surplus), np.diff(cells.centres)
    hauls = max(prices.classes[0].haul, LEAST_HAUL) * apart
    line = balance_line(mass, hauls, prices.borrow, prices.waste)
    wasted = np.diff(line, prepend=0)
    borrow, waste = np.maximum(-wasted, 0), np.maximum(wasted, 0)
    cost = hauls @ np.abs(mass - line)[:-1] + prices.borrow * borrow.sum() + prices.waste * waste.sum()
    hauled = chain_moves(volumes[:, CUT] - waste, volumes[:, FILL] - borrow, cells.centres, 0, 0)
    own = np.arange(len(volumes))
    off_site = moves_of(OFF_SITE, own, borrow, BORROWED), moves_of(own, OFF_SITE, waste, 0)
    return float(cost), joined([hauled, *off_site])


class SingleChain:
    def __init__(self, program: Program, cells: Cells, prices: Prices) -> None:
        balance = program.rows(cells.ordinary, 0.0, 0.0)
        add_links(program, balance, cells.centres, prices.classes[0].haul)
        borrow = program.columns(cells.ordinary, prices.borrow)
        waste = program.columns(cells.ordinary, prices.waste)
        program.add(balance, borrow)
        program.add(balance, waste, -1.0)
        weights = np.zeros((1, len(prices.direct)))
        weights[0, CUT], weights[0, FILL] = 1, -1
        self.balance = VolumeBalance(cells, balance[None], weights, borrow, waste)

    def choices(self, values: Floats) -> Choices:
        return Choices()

    def binaries(self, choices: Choices) -> tuple[Ints, Floats]:
        return np.empty(0, int), np.empty(0)
