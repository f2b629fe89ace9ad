"""Ties the profile to the earthwork: a column for each slab, and a row for each station."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.vertical.haul.ledger import Ledger
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.profile_block import ProfileBlock
from hao_core.vertical.program import Program


@dataclass(frozen=True, eq=False)
class SlabBlock:
    ladder: Ladder
    columns: Ints
    links: Ints

    def heights(self, values: Floats) -> Floats:
        heights: Floats = self.ladder.rungs[:, self.ladder.base] + values[self.columns].sum(axis=1)
        return heights


def add_slabs(
    program: Program, ladder: Ladder, profile: ProfileBlock, ledger: Ledger, prices: Floats
) -> SlabBlock:
    """`prices` are those of digging and placing a unit of each quantity, before any haul."""
    count = len(ladder.datum)
    step = profile.length / count
    slabs = program.columns(ladder.slopes.shape[:2], ladder.slopes @ (step * prices), *ladder.bounds())
    program.offset += float(step * ladder.quantities.sum(axis=0) @ prices)

    base = ladder.datum + ladder.rungs[:, ladder.base]
    links = program.rows(count, base, base)
    profile.add_to(program, links, (np.arange(count) + 0.5) * step)
    program.add(links[:, None], slabs, -1.0)

    ledger.enter_fixed(program, step * ladder.quantities)
    ledger.enter_columns(program, slabs, ladder.slopes, step)
    return SlabBlock(ladder, slabs, links)


def add_slab_order(
    program: Program, block: SlabBlock, stations: Bools, heights: Floats
) -> tuple[Ints, Floats]:
    """A binary for each rung of these stations says that the road is above it.

    The slab under the rung is then passed in full; otherwise the slab over it is not entered.
    Returns the binaries, and their values for a road at `heights`.
    """
    rungs = block.ladder.rungs
    lower, upper = block.ladder.bounds()
    thickness = upper - lower
    station, under = np.nonzero(stations[:, None] & (thickness[:, :-1] > 0) & (thickness[:, 1:] > 0))
    above = program.columns(len(station), upper=1.0, integer=True)
    passed = program.rows(len(station), lower=lower[station, under])
    entered = program.rows(len(station), upper=lower[station, under + 1])
    for rows, slab in ((passed, under), (entered, under + 1)):
        program.add(rows, block.columns[station, slab])
        program.add(rows, above, -thickness[station, slab])
    return above, (heights[station] > rungs[station, under + 1]).astype(float)
