"""Picks the smallest haul model that a study needs."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.landmarks import Layout
from hao_core.problem import Problem
from hao_core.sections.areas import CUT, FILL
from hao_core.vertical.haul.cells import Cells
from hao_core.vertical.haul.chain import SingleChain
from hao_core.vertical.haul.moves import Choices, Haul
from hao_core.vertical.haul.network import Network
from hao_core.vertical.prices import Prices
from hao_core.vertical.program import Program

_NO_BLOCKS = np.empty((0, 2))


def is_plain(problem: Problem) -> bool:
    settings, earth = problem.settings, problem.strata[0]
    one_earth = len(problem.strata) == 1 and earth.fit_for_fill and earth.fill_factor == 1
    return one_earth and not (
        settings.haul_classes or settings.borrow_pits or settings.waste_pits or settings.blocks
    )


def has_choices(problem: Problem) -> bool:
    settings = problem.settings
    return bool(settings.blocks) or any(
        pit.opening_cost for pit in settings.borrow_pits + settings.waste_pits
    )


def add_haul(
    program: Program,
    problem: Problem,
    prices: Prices,
    layout: Layout,
    stations: int,
    group: int,
    held: Choices | None = None,
    most: Floats | None = None,
) -> Haul:
    """A cell is `group` stations. To let binaries choose, give `most`: (stations, q) greatest volumes."""
    blocks = _NO_BLOCKS
    if problem.settings.blocks:
        halves = np.array([[-block.length / 2, block.length / 2] for block in problem.settings.blocks])
        blocks = np.clip(layout.stations("blocks")[:, None] + halves, 0, layout.length)
    cells = Cells.along(layout.length, stations, group, blocks)
    if is_plain(problem):
        return SingleChain(program, cells, prices)
    if most is not None:
        factors = [1.0] + [stratum.fill_factor for stratum in problem.strata]
        totals = cells.totals(most)
        most = totals[:, CUT:].sum(axis=1) * max(factors) + totals[:, FILL] / min(factors) + 1
    return Network(program, problem, layout, cells, prices, held, most)
