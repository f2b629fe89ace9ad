"""Picks the smallest haul model that a study needs."""

from collections.abc import Callable

import numpy as np

from hao_core.arrays import Floats
from hao_core.haul.cells import Cells
from hao_core.haul.chain import SingleChain
from hao_core.haul.moves import Choices, Haul
from hao_core.haul.network import Network
from hao_core.haul.prices import Prices
from hao_core.haul.sidecast import SidecastRoutes
from hao_core.lp.program import Program
from hao_core.problem import Problem
from hao_core.restrictions.reference_points import PointStations
from hao_core.sections.areas import CUT, FILL


def is_plain(problem: Problem) -> bool:
    settings, earth = problem.settings, problem.strata[0]
    one_earth = len(problem.strata) == 1 and earth.fit_for_fill and earth.fill_factor == 1
    return one_earth and not (
        settings.haul_classes or settings.borrow_pits or settings.waste_pits or settings.blocks
    )


def is_one_chain(problem: Problem) -> bool:
    """Whether the haul follows from the mass diagram alone."""
    return is_plain(problem) and problem.settings.sidecast is None


def has_choices(problem: Problem) -> bool:
    settings = problem.settings
    return bool(settings.blocks) or any(
        pit.opening_cost for pit in settings.borrow_pits + settings.waste_pits
    )


def add_haul(
    program: Program,
    problem: Problem,
    prices: Prices,
    point_stations: PointStations,
    stations: int,
    group: int,
    fixed_choices: Choices | None = None,
    most: Floats | None = None,
    sidecast: Callable[[Floats, Floats], SidecastRoutes | None] = lambda starts, ends: None,
) -> Haul:
    """A cell is `group` stations. To let binaries choose, give `most`: (stations, q) greatest volumes."""
    blocks = None
    if problem.settings.blocks:
        halves = np.array([[-block.length / 2, block.length / 2] for block in problem.settings.blocks])
        blocks = np.clip(point_stations.stations("blocks")[:, None] + halves, 0, point_stations.length)
    cells = Cells.along(point_stations.length, stations, group, blocks)
    if is_one_chain(problem):
        return SingleChain(program, cells, prices)
    if most is not None:
        factors = [1.0] + [stratum.fill_factor for stratum in problem.strata]
        totals = cells.totals(most)
        most = totals[:, CUT:].sum(axis=1) * max(factors) + totals[:, FILL] / min(factors) + 1
    network = Network(program, problem, point_stations, cells, prices, fixed_choices, most)
    if (routes := sidecast(cells.starts, cells.ends)) is not None:
        network.add_sidecast(program, routes)
    return network
