"""The cheapest haul for volumes that are already fixed."""

from dataclasses import dataclass

from hao_core.arrays import Floats
from hao_core.errors import SolverError
from hao_core.haul.builder import add_haul, has_choices, is_one_chain
from hao_core.haul.cells import Cells
from hao_core.haul.chain import cheapest_moves
from hao_core.haul.moves import Choices, Haul, Moves
from hao_core.haul.network import Network
from hao_core.lp.highs import Solution, solve_milp
from hao_core.lp.program import Program
from hao_core.vertical.profile_problem import ProfileProblem

_GAP, _NODES = 1e-5, 2000


@dataclass(frozen=True, eq=False)
class Allocation:
    cost: float
    cells: Cells
    volumes: Floats
    moves: Moves
    choices: Choices


def _solve(
    inner: ProfileProblem, volumes: Floats, group: int, fixed_choices: Choices | None, choosing: bool
) -> tuple[Haul, Solution]:
    program, most = Program(), volumes if choosing else None
    haul = add_haul(
        program,
        inner.problem,
        inner.prices,
        inner.point_stations,
        len(volumes),
        group,
        fixed_choices,
        most,
        inner.sidecast,
    )
    haul.balance.enter_fixed(program, volumes)
    solution = solve_milp(program.arrays(), _GAP, nodes=_NODES)
    if not solution.found:
        raise SolverError(f"the haul for fixed volumes ended as: {solution.outcome.value}.")
    return haul, solution


def best_choices(inner: ProfileProblem, volumes: Floats, group: int) -> Choices | None:
    """The order of clearing and the open pits that suit (stations, q) volumes; None if there is no choice."""
    if not has_choices(inner.problem):
        return None
    haul, solution = _solve(inner, volumes, group, None, choosing=True)
    return haul.choices(solution.values)


def allocate(inner: ProfileProblem, volumes: Floats, group: int) -> Allocation:
    """The moves under the problem's fixed choices."""
    if is_one_chain(inner.problem):
        cells = Cells.along(inner.length, len(volumes), group)
        cost, moves = cheapest_moves(cells, inner.prices, totals := cells.totals(volumes))
        return Allocation(cost, cells, totals, moves, Choices())
    haul, solution = _solve(inner, volumes, group, inner.fixed_choices, choosing=False)
    assert isinstance(haul, Network)
    totals = haul.balance.cells.totals(volumes)
    return Allocation(
        solution.cost,
        haul.balance.cells,
        totals,
        haul.moves(solution.values, totals),
        inner.fixed_choices or Choices(),
    )
