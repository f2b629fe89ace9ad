"""Ties the profile to the earthwork: a column for each slab, and a row for each station."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.haul.balance import VolumeBalance
from hao_core.lp.program import Program
from hao_core.sections.quantity_table import QuantityTable
from hao_core.vertical.linear.profile_block import ProfileBlock


@dataclass(frozen=True, eq=False)
class SlabBlock:
    table: QuantityTable
    columns: Ints
    links: Ints

    def heights(self, values: Floats) -> Floats:
        heights: Floats = self.table.breakpoints[:, self.table.base] + values[self.columns].sum(axis=1)
        return heights


def add_slabs(
    program: Program, table: QuantityTable, profile: ProfileBlock, balance: VolumeBalance, prices: Floats
) -> SlabBlock:
    """`prices` are those of digging and placing a unit of each quantity, before any haul."""
    count = len(table.datum)
    step = profile.length / count
    slabs = program.columns(table.slopes.shape[:2], table.slopes @ (step * prices), *table.bounds())
    program.offset += float(step * table.quantities.sum(axis=0) @ prices)

    base = table.datum + table.breakpoints[:, table.base]
    links = program.rows(count, base, base)
    profile.add_to(program, links, (np.arange(count) + 0.5) * step)
    program.add(links[:, None], slabs, -1.0)

    balance.enter_fixed(program, step * table.quantities)
    balance.enter_columns(program, slabs, table.slopes, step)
    return SlabBlock(table, slabs, links)


def add_slab_order(
    program: Program, block: SlabBlock, stations: Bools, heights: Floats
) -> tuple[Ints, Floats]:
    """A binary for each breakpoint of these stations says that the road is above it.

    The slab under the breakpoint is then passed in full; otherwise the slab over it is not entered.
    Returns the binaries, and their values for a road at `heights`.
    """
    breakpoints = block.table.breakpoints
    lower, upper = block.table.bounds()
    thickness = upper - lower
    station, under = np.nonzero(stations[:, None] & (thickness[:, :-1] > 0) & (thickness[:, 1:] > 0))
    above = program.columns(len(station), upper=1.0, integer=True)
    passed = program.rows(len(station), lower=lower[station, under])
    entered = program.rows(len(station), upper=lower[station, under + 1])
    for rows, slab in ((passed, under), (entered, under + 1)):
        program.add(rows, block.columns[station, slab])
        program.add(rows, above, -thickness[station, slab])
    return above, (heights[station] > breakpoints[station, under + 1]).astype(float)
