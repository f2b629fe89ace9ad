"""The whole inner model of one plan: profile, slabs and haul."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hao_core.arrays import Floats
from hao_core.landmarks import Layout
from hao_core.problem import Problem
from hao_core.vertical.clearance import HeldLevels
from hao_core.vertical.haul.builder import add_haul
from hao_core.vertical.haul.moves import Choices, Haul
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.limits import Checkpoints, Limit, limits_of
from hao_core.vertical.prices import Prices
from hao_core.vertical.profile_block import ProfileBlock, add_profile
from hao_core.vertical.program import Arrays, Program
from hao_core.vertical.slab_block import SlabBlock, add_slabs
from hao_core.vertical.spline import Knots


@dataclass(frozen=True, eq=False)
class Model:
    program: Program
    profile: ProfileBlock
    slabs: SlabBlock
    haul: Haul

    @cached_property
    def arrays(self) -> Arrays:
        return self.program.arrays()


@dataclass(frozen=True, eq=False)
class Setup:
    """All that the model reads but the ladder. A haul cell is `group` stations."""

    problem: Problem
    prices: Prices
    layout: Layout
    knots: Knots
    checkpoints: Checkpoints
    group: int
    held: Choices | None = None
    soft: bool = False
    clear: HeldLevels | None = None

    def limits(self, knots: Knots) -> list[Limit]:
        """Those that keep clear of no-go areas come last."""
        limits = limits_of(self.problem, self.layout, knots, self.checkpoints)
        return limits + (self.clear.limits(self.layout.length) if self.clear else [])

    def build(self, ladder: Ladder, choosing: bool = False) -> Model:
        """With `choosing`, binaries open the pits and order the blocks."""
        program, problem, length = Program(), self.problem, self.layout.length
        program.offset += problem.settings.costs.pavement * length
        limits = self.limits(self.knots)
        profile = add_profile(program, length, self.knots, limits, self.prices.breach if self.soft else None)
        count = len(ladder.datum)
        held, most = (None, _greatest(ladder) * length / count) if choosing else (self.held, None)
        haul = add_haul(program, problem, self.prices, self.layout, count, self.group, held, most)
        return Model(
            program, profile, add_slabs(program, ladder, profile, haul.ledger, self.prices.direct), haul
        )


def _greatest(ladder: Ladder) -> Floats:
    greatest: Floats = np.max([ladder.at(rungs) for rungs in ladder.rungs.T], axis=0)
    return greatest
