"""The cheapest haul for volumes that are already fixed."""

from dataclasses import dataclass

from hao_core.arrays import Floats
from hao_core.errors import SolverError
from hao_core.vertical.haul.builder import add_haul, has_choices
from hao_core.vertical.haul.cells import Cells
from hao_core.vertical.haul.moves import Choices, Haul, Moves
from hao_core.vertical.model import Setup
from hao_core.vertical.program import Program
from hao_core.vertical.solver import Solution, solve_milp

_GAP, _NODES = 1e-5, 2000


@dataclass(frozen=True, eq=False)
class Allocation:
    cost: float
    cells: Cells
    volumes: Floats
    moves: Moves
    choices: Choices


def _solve(
    setup: Setup, volumes: Floats, group: int, held: Choices | None, choosing: bool
) -> tuple[Haul, Solution]:
    program, most = Program(), volumes if choosing else None
    haul = add_haul(program, setup.problem, setup.prices, setup.layout, len(volumes), group, held, most)
    haul.ledger.enter_fixed(program, volumes)
    solution = solve_milp(program.arrays(), _GAP, nodes=_NODES)
    if not solution.found:
        raise SolverError(f"the haul for fixed volumes ended as: {solution.outcome.value}.")
    return haul, solution


def best_choices(setup: Setup, volumes: Floats, group: int) -> Choices | None:
    """The order of clearing and the open pits that suit (stations, q) volumes; None if there is no choice."""
    if not has_choices(setup.problem):
        return None
    haul, solution = _solve(setup, volumes, group, None, choosing=True)
    return haul.choices(solution.values)


def allocate(setup: Setup, volumes: Floats, group: int) -> Allocation:
    """The moves under the setup's held choices."""
    haul, solution = _solve(setup, volumes, group, setup.held, choosing=False)
    totals = haul.ledger.cells.totals(volumes)
    return Allocation(
        solution.cost, haul.ledger.cells, totals, haul.moves(solution.values, totals), setup.held or Choices()
    )
