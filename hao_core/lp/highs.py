"""HiGHS, with every status checked, and the last basis passed on to the next programme of its size."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import Any

import highspy
import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import SolverError
from hao_core.lp.program import Arrays

_Status = highspy.HighsModelStatus
_DEVEX, _BY_LARGEST = 1, 4
# With a good start, looking for a better solution takes longer than proving the bound.
_PROVING = {
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 1,
}


class SolveStatus(Enum):
    OPTIMAL = "optimal"
    STOPPED = "stopped at a limit"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True, eq=False)
class Solution:
    """`bound` is a proven floor under `cost`. `values` is empty where no solution was found."""

    outcome: SolveStatus
    cost: float
    bound: float
    values: Floats
    duals: Floats

    @property
    def found(self) -> bool:
        return math.isfinite(self.cost)


_NONE = np.empty(0)


def _highs(**options: bool | int | float | str) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        _check(highs.setOptionValue(name, value), f"option {name}")
    return highs


def _check(status: Any, step: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS refused the {step}.")


def _run(highs: Any) -> Any:
    """HiGHS keeps one pool of threads for all its callers, and refuses a run that asks for another size.

    So the pool is dropped before ours, and after it too: the caller may use HiGHS at any size.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        return highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _load(highs: Any, a: Arrays) -> None:
    sizes = len(a.cost), len(a.row_lower), len(a.values)
    bounds = a.lower, a.upper, a.row_lower, a.row_upper
    by_column, minimize = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    status = highs.passModel(
        *sizes, by_column, minimize, a.offset, a.cost, *bounds, a.starts, a.indices, a.values, a.integer
    )
    _check(status, "model")


class Simplex:
    """Solves linear programmes one after another. Not for sharing between threads."""

    def __init__(self) -> None:
        # Exact steepest-edge weights cost more to set up than a warm solve takes.
        self._highs = _highs(
            presolve="off", simplex_dual_edge_weight_strategy=_DEVEX, simplex_scale_strategy=_BY_LARGEST
        )
        self._basis: Any = None
        self._size = (0, 0)
        self.solves = 0

    def solve(self, arrays: Arrays) -> Solution:
        self.solves += 1
        highs, size = self._highs, (len(arrays.cost), len(arrays.row_lower))
        _load(highs, arrays)
        if size == self._size:
            _check(highs.setBasis(self._basis), "basis")
        _run(highs)
        if highs.getModelStatus() not in (_Status.kOptimal, _Status.kInfeasible):
            # An old basis can be too near singular for the new matrix.
            highs = _highs()
            _load(highs, arrays)
            _run(highs)
        status = highs.getModelStatus()
        if status == _Status.kInfeasible:
            return Solution(SolveStatus.INFEASIBLE, math.inf, math.inf, _NONE, _NONE)
        if status != _Status.kOptimal:
            raise SolverError(f"HiGHS ended a linear programme with {highs.modelStatusToString(status)}.")
        self._basis, self._size = highs.getBasis(), size
        cost, solution = highs.getObjectiveValue(), highs.getSolution()
        return Solution(
            SolveStatus.OPTIMAL, cost, cost, np.array(solution.col_value), np.array(solution.row_dual)
        )


def solve_milp(
    arrays: Arrays,
    gap: float,
    *,
    start: Floats | None = None,
    seconds: float = math.inf,
    nodes: int | None = None,
) -> Solution:
    """Branch and bound, to a relative `gap`. A limit on `nodes` gives the same answer on every machine."""
    if not arrays.integer.any():
        return Simplex().solve(arrays)
    options = {"mip_rel_gap": gap, "time_limit": max(seconds, 0.0), "mip_max_nodes": nodes or 2**31 - 1}
    highs = _highs(**options, **({} if start is None else _PROVING))
    _load(highs, arrays)
    if start is not None:
        given = np.flatnonzero(~np.isnan(start)).astype(np.int32)
        _check(highs.setSolution(len(given), given, start[given]), "starting solution")
    _check(_run(highs), "run")
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible:
        return Solution(SolveStatus.INFEASIBLE, math.inf, math.inf, _NONE, _NONE)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
        raise SolverError(f"HiGHS ended a MILP with {highs.modelStatusToString(status)}.")
    outcome = SolveStatus.OPTIMAL if status == _Status.kOptimal else SolveStatus.STOPPED
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution(outcome, math.inf, info.mip_dual_bound, _NONE, _NONE)
    values = np.array(highs.getSolution().col_value)
    return Solution(outcome, info.objective_function_value, info.mip_dual_bound, values, _NONE)
