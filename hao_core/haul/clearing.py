"""The order in which blocks are cleared, and which moves each order allows.

With n blocks there are n + 1 time steps, and step t clears one block. A move that neither starts nor ends
at a block can wait for the last step at no cost, so a block's step needs only that block's own moves.
"""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.lp.program import Program

BEHIND, AHEAD = range(2)
_SAME = 0.01  # m


@dataclass(frozen=True, eq=False)
class Passage:
    """What the moves of blocks need.

    For each move: its `owner` block, the `side` on which it leaves or arrives, the blocks that it
    `crosses` (moves, blocks), and the block at its other end or -1. For each block and side: whether an
    access road is `served` there, and the blocks that lie `in_the_way` (blocks, 2, blocks) of the nearest.
    """

    owner: Ints
    side: Ints
    crosses: Bools
    partner: Ints
    served: Bools
    in_the_way: Bools

    @classmethod
    def of(cls, centres: Floats, access: Floats, owner: Ints, far_end: Floats, partner: Ints) -> "Passage":
        """Takes the stations of the blocks, of the access roads, and of each move's other end."""
        near_end = centres[owner, None]
        crosses = (centres - near_end) * (centres - far_end[:, None]) < 0
        crosses[partner >= 0, partner[partner >= 0]] = False
        # An access road that comes in at a block's own station serves both of its sides.
        behind = np.where(access <= centres[:, None] + _SAME, access, -np.inf).max(axis=1)[:, None]
        ahead = np.where(access >= centres[:, None] - _SAME, access, np.inf).min(axis=1)[:, None]
        before, after = centres < centres[:, None], centres > centres[:, None]
        in_the_way = np.stack(
            [before & (centres > behind + _SAME), after & (centres < ahead - _SAME)], axis=1
        )
        side = np.where(far_end > centres[owner], AHEAD, BEHIND)
        return cls(owner, side, crosses, partner, np.isfinite(np.column_stack([behind, ahead])), in_the_way)

    def allowed(self, order: tuple[int, ...]) -> Bools:
        """Which moves can be made when the blocks are cleared in this order."""
        step = np.argsort(order)
        still_there = step > step[:, None]
        reached = self.served & ~(self.in_the_way & still_there[:, None]).any(axis=2)
        partner_waits = (self.partner < 0) | still_there[self.owner, self.partner]
        clear = ~(self.crosses & still_there[self.owner]).any(axis=1)
        allowed: Bools = reached[self.owner, self.side] & clear & partner_waits
        return allowed


def add_clearing(program: Program, passage: Passage, flows: Ints, most: Floats) -> Ints:
    """Returns the binaries `cleared[k, t]`: block k is cleared before step t, for t = 0 to n.

    `most` bounds the volume that each block can move.
    """
    n = len(most)
    steps = np.arange(n + 1)
    cleared = program.columns((n, n + 1), lower=steps == n, upper=steps > 0, integer=True)
    stays = program.rows((n, n), lower=0.0)
    program.add(stays, cleared[:, 1:])
    program.add(stays, cleared[:, :-1], -1.0)
    program.add(program.rows(n + 1, steps, steps), cleared)

    # earlier[k, l] can be 1 only if l is cleared in a step before k's.
    earlier = program.columns((n, n), upper=1 - np.eye(n))
    k, other = np.nonzero(1 - np.eye(n))
    ordered = program.rows((len(k), n), upper=1.0)
    program.add(ordered, earlier[k, other, None])
    program.add(ordered, cleared[other, :-1], -1.0)
    program.add(ordered, cleared[k, 1:])

    # A block is worked from a side that an access road reaches, and needs one such side.
    reached = program.columns((n, 2), upper=passage.served)
    k, side, other = np.nonzero(passage.in_the_way)
    way_is_clear = program.rows(len(k), upper=0.0)
    program.add(way_is_clear, reached[k, side])
    program.add(way_is_clear, earlier[k, other], -1.0)
    program.add(program.rows((n, 1), lower=1.0), reached)

    def gate(gates: Ints, members: Ints, *places: Ints) -> None:
        rows = program.rows(gates.shape, upper=0.0)
        program.add(rows, gates, -most[:, None])
        program.add(rows[places], members)

    gate(reached, flows, passage.owner, passage.side)
    move, other = np.nonzero(passage.crosses)
    gate(earlier, flows[move], passage.owner[move], other)
    paired = passage.partner >= 0
    gate(earlier.T, flows[paired], passage.owner[paired], passage.partner[paired])
    return cleared
