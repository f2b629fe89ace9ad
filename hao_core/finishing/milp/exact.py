"""The MILP: binaries for pits and blocks, and for the slabs wherever the relaxation errs."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.finishing.milp.tightening import tightened
from hao_core.haul.builder import has_choices
from hao_core.haul.moves import Choices
from hao_core.lp.highs import Simplex, SolveStatus, solve_milp
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.allocation import best_choices
from hao_core.vertical.linear.model import Model, build_model
from hao_core.vertical.linear.repair import Solved, mismatch, solve_once, solve_repaired
from hao_core.vertical.linear.slab_block import add_slab_order
from hao_core.vertical.profile_problem import ProfileProblem

_REPAIR_ROUNDS = 12
_HULL_ROUNDS = 8
_MILP_ROUNDS = 4
# Past this the gap closes too slowly to wait for. Unlike seconds, nodes give one answer on any machine.
_NODES = 100


@dataclass(frozen=True, eq=False)
class Exact:
    """The best solution found, the problem that holds its choices, and a proven floor under its cost."""

    solved: Solved
    inner: ProfileProblem
    bound: float

    @property
    def gap(self) -> float:
        return max(self.solved.upper_bound - self.bound, 0.0) / max(self.solved.upper_bound, 1e-9)


class _GapClosing:
    def __init__(
        self, inner: ProfileProblem, table: QuantityTable, simplex: Simplex, relaxed: Solved, seconds: float
    ) -> None:
        self._deadline, self._target = time.monotonic() + seconds, inner.problem.settings.solver.gap / 100
        self._inner, self._table, self._simplex, self._relaxed = inner, table, simplex, relaxed
        fixed_choices = best_choices(
            inner, inner.length / len(table.datum) * table.at(relaxed.heights), inner.group
        )
        self.best = Exact(*self._repaired(fixed_choices, relaxed.heights), relaxed.solution.cost)

    def _repaired(self, fixed_choices: Choices | None, heights: Floats) -> tuple[Solved, ProfileProblem]:
        inner = replace(self._inner, fixed_choices=fixed_choices)
        relaxed = self._relaxed
        tolerance = self._target / 20
        if fixed_choices is None and relaxed.relaxation_error.sum() <= tolerance * abs(relaxed.cost):
            return relaxed, inner
        around = replace(relaxed, heights=heights)
        solved = solve_repaired(inner, self._table, self._simplex, tolerance, _REPAIR_ROUNDS, around)
        assert solved is not None  # neither repair nor choices restrict the profile
        return solved, inner

    def _goes_on(self) -> bool:
        return self.best.gap > self._target and time.monotonic() < self._deadline

    def _prove(self, bound: float) -> None:
        self.best = replace(self.best, bound=max(self.best.bound, bound))

    def _with_binaries(self, table: QuantityTable, ordered: Bools) -> tuple[Model, Floats]:
        """The model, and the best solution's binaries as a start."""
        model = build_model(self._inner, table, choosing=has_choices(self._inner.problem))
        binaries, values = add_slab_order(model.program, model.slabs, ordered, self.best.solved.heights)
        start = np.full(model.program.width, np.nan)
        start[binaries] = values
        if self.best.inner.fixed_choices is not None:
            binaries, values = model.haul.binaries(self.best.inner.fixed_choices)
            start[binaries] = values
        return model, start

    def _offenders(self, table: QuantityTable, model: Model, values: Floats) -> Bools:
        relaxation_error = mismatch(self._inner, table, model, values)[1]
        offending: Bools = relaxation_error > self._target / 10 * abs(self.best.solved.cost) / len(
            relaxation_error
        )
        return offending

    def close_gap(self) -> None:
        if not self._goes_on():
            return
        best = self.best.solved
        table = tightened(self._inner, best.model, self._table, best.upper_bound, best.heights)
        ordered = np.zeros(len(table.datum), bool)
        # Relaxed binaries already remove most of the error, and show cheaply which other stations take it up.
        for _ in range(_HULL_ROUNDS):
            model, _ = self._with_binaries(table, ordered)
            solution = self._simplex.solve(model.arrays._replace(integer=0 * model.arrays.integer))
            self._prove(solution.cost)
            fresh = self._offenders(table, model, solution.values) & ~ordered
            ordered |= fresh
            if not (fresh.any() and self._goes_on()):
                break
        for _ in range(_MILP_ROUNDS):
            if not self._goes_on():
                return
            model, start = self._with_binaries(table, ordered)
            seconds = self._deadline - time.monotonic()
            nodes = None if self._inner.problem.settings.solver.time_limit else _NODES
            solution = solve_milp(
                model.arrays, self._target * 0.95, start=start, seconds=seconds, nodes=nodes
            )
            self._simplex.solves += 1
            if math.isfinite(solution.bound):
                self._prove(solution.bound)
            if not solution.found:
                return
            fixed_choices = (
                None if self.best.inner.fixed_choices is None else model.haul.choices(solution.values)
            )
            solved, inner = self._repaired(fixed_choices, model.slabs.heights(solution.values))
            if solved.upper_bound < self.best.solved.upper_bound:
                self.best = Exact(solved, inner, self.best.bound)
            fresh = self._offenders(table, model, solution.values) & ~ordered
            if not fresh.any() or solution.outcome is not SolveStatus.OPTIMAL:
                return
            ordered |= fresh


def solve_exactly(
    inner: ProfileProblem, table: QuantityTable, simplex: Simplex, seconds: float
) -> Exact | None:
    """None if no profile exists. With no `seconds` it stops after the repair, with the LP as its bound."""
    relaxed = solve_once(inner, table, simplex)
    if relaxed is None:
        return None
    search = _GapClosing(inner, table, simplex, relaxed, seconds)
    search.close_gap()
    return search.best
