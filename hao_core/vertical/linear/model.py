"""The whole inner model of one plan: profile, slabs and haul."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hao_core.arrays import Floats
from hao_core.haul.builder import add_haul
from hao_core.haul.moves import Haul
from hao_core.lp.program import Arrays, Program
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.profile_block import ProfileBlock, add_charges, add_profile
from hao_core.vertical.linear.slab_block import SlabBlock, add_slabs
from hao_core.vertical.profile_problem import ProfileProblem


@dataclass(frozen=True, eq=False)
class Model:
    program: Program
    profile: ProfileBlock
    slabs: SlabBlock
    haul: Haul

    @cached_property
    def arrays(self) -> Arrays:
        return self.program.arrays()


def build_model(inner: ProfileProblem, table: QuantityTable, choosing: bool = False) -> Model:
    """With `choosing`, binaries open the pits and order the blocks."""
    program, problem, prices, length = Program(), inner.problem, inner.prices, inner.length
    program.offset += problem.price_per_metre * length
    limits = inner.limits(inner.knots)
    profile = add_profile(program, length, inner.knots, limits, prices.breach if inner.soft else None)
    add_charges(program, profile, inner.charges())
    count = len(table.datum)
    choices, most = (None, _greatest(table) * length / count) if choosing else (inner.fixed_choices, None)
    haul = add_haul(
        program,
        problem,
        prices,
        inner.point_stations,
        count,
        inner.group,
        choices,
        most,
        inner.sidecast,
    )
    return Model(program, profile, add_slabs(program, table, profile, haul.balance, prices.direct), haul)


def _greatest(table: QuantityTable) -> Floats:
    greatest: Floats = np.max([table.at(breakpoints) for breakpoints in table.breakpoints.T], axis=0)
    return greatest
