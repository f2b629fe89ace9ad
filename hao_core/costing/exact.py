"""The MILP: binaries for pits and blocks, and for the slabs of each station that invents earth."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.costing.tightening import tightened
from hao_core.vertical.allocation import best_choices
from hao_core.vertical.haul.builder import has_choices
from hao_core.vertical.haul.moves import Choices
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Model, Setup
from hao_core.vertical.repair import Solved, mismatch, solve_once, solve_repaired
from hao_core.vertical.slab_block import add_slab_order
from hao_core.vertical.solver import Outcome, Simplex, solve_milp

_REPAIR_ROUNDS = 12
_HULL_ROUNDS = 8
_MILP_ROUNDS = 4
# Past this the gap closes too slowly to wait for. Unlike seconds, nodes give one answer on any machine.
_NODES = 100


@dataclass(frozen=True, eq=False)
class Exact:
    """The best solution found, the setup that holds its choices, and a proven floor under its cost."""

    solved: Solved
    setup: Setup
    bound: float

    @property
    def gap(self) -> float:
        return max(self.solved.ceiling - self.bound, 0.0) / max(self.solved.ceiling, 1e-9)


class _Search:
    def __init__(
        self, setup: Setup, ladder: Ladder, simplex: Simplex, relaxed: Solved, seconds: float
    ) -> None:
        self._deadline, self._target = time.monotonic() + seconds, setup.problem.settings.solver.gap / 100
        self._setup, self._ladder, self._simplex, self._relaxed = setup, ladder, simplex, relaxed
        held = best_choices(
            setup, setup.layout.length / len(ladder.datum) * ladder.at(relaxed.heights), setup.group
        )
        self.best = Exact(*self._repaired(held, relaxed.heights), relaxed.solution.cost)

    def _repaired(self, held: Choices | None, heights: Floats) -> tuple[Solved, Setup]:
        setup, relaxed, tolerance = replace(self._setup, held=held), self._relaxed, self._target / 20
        if held is None and relaxed.invented.sum() <= tolerance * abs(relaxed.cost):
            return relaxed, setup
        around = replace(relaxed, heights=heights)
        solved = solve_repaired(setup, self._ladder, self._simplex, tolerance, _REPAIR_ROUNDS, around)
        assert solved is not None  # neither repair nor choices restrict the profile
        return solved, setup

    def _goes_on(self) -> bool:
        return self.best.gap > self._target and time.monotonic() < self._deadline

    def _prove(self, bound: float) -> None:
        self.best = replace(self.best, bound=max(self.best.bound, bound))

    def _with_binaries(self, ladder: Ladder, ordered: Bools) -> tuple[Model, Floats]:
        """The model, and the best solution's binaries as a start."""
        model = self._setup.build(ladder, choosing=has_choices(self._setup.problem))
        binaries, values = add_slab_order(model.program, model.slabs, ordered, self.best.solved.heights)
        start = np.full(model.program.width, np.nan)
        start[binaries] = values
        if self.best.setup.held is not None:
            binaries, values = model.haul.binaries(self.best.setup.held)
            start[binaries] = values
        return model, start

    def _offenders(self, ladder: Ladder, model: Model, values: Floats) -> Bools:
        invented = mismatch(self._setup, ladder, model, values)[1]
        offending: Bools = invented > self._target / 10 * abs(self.best.solved.cost) / len(invented)
        return offending

    def close_gap(self) -> None:
        if not self._goes_on():
            return
        best = self.best.solved
        ladder = tightened(self._setup, best.model, self._ladder, best.ceiling, best.heights)
        ordered = np.zeros(len(ladder.datum), bool)
        # Relaxed binaries already stop most inventing, and show cheaply which other stations take it up.
        for _ in range(_HULL_ROUNDS):
            model, _ = self._with_binaries(ladder, ordered)
            solution = self._simplex.solve(model.arrays._replace(integer=0 * model.arrays.integer))
            self._prove(solution.cost)
            fresh = self._offenders(ladder, model, solution.values) & ~ordered
            ordered |= fresh
            if not (fresh.any() and self._goes_on()):
                break
        for _ in range(_MILP_ROUNDS):
            if not self._goes_on():
                return
            model, start = self._with_binaries(ladder, ordered)
            seconds = self._deadline - time.monotonic()
            nodes = None if self._setup.problem.settings.solver.time_limit else _NODES
            solution = solve_milp(model.arrays, self._target * 0.8, start=start, seconds=seconds, nodes=nodes)
            self._simplex.solves += 1
            if math.isfinite(solution.bound):
                self._prove(solution.bound)
            if not solution.found:
                return
            held = None if self.best.setup.held is None else model.haul.choices(solution.values)
            solved, setup = self._repaired(held, model.slabs.heights(solution.values))
            if solved.ceiling < self.best.solved.ceiling:
                self.best = Exact(solved, setup, self.best.bound)
            fresh = self._offenders(ladder, model, solution.values) & ~ordered
            if not fresh.any() or solution.outcome is not Outcome.OPTIMAL:
                return
            ordered |= fresh


def solve_exactly(setup: Setup, ladder: Ladder, simplex: Simplex, seconds: float) -> Exact | None:
    """None if no profile exists. With no `seconds` it stops after the repair, with the LP as its bound."""
    relaxed = solve_once(setup, ladder, simplex)
    if relaxed is None:
        return None
    search = _Search(setup, ladder, simplex, relaxed, seconds)
    search.close_gap()
    return search.best
