"""The profile's columns, and a row for each limit on it."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.constraints.profile_limit import Limit
from hao_core.geometry.spline import ELEVATION, Knots, Profile
from hao_core.lp.program import Program


@dataclass(frozen=True, eq=False)
class ProfileBlock:
    length: float
    knots: Knots
    elevations: Ints
    limits: list[Limit]
    rows: list[Ints]
    breaches: list[Ints]

    def profile(self, values: Floats) -> Profile:
        return Profile(self.length, self.knots, values[self.elevations])

    def breach(self, values: Floats) -> float:
        """By how much the soft limits are broken in all, in metres and percent."""
        return float(sum(values[columns].sum() for columns in self.breaches))

    def add_to(self, program: Program, rows: Ints, stations: Floats, order: int = ELEVATION) -> None:
        """Put the elevation, grade or bend at each station into its row."""
        points, weights = self.knots.basis(self.length, stations, order)
        program.add(rows[:, None], self.elevations[points], weights)


def add_profile(
    program: Program, length: float, knots: Knots, limits: list[Limit], penalty: float | None = None
) -> ProfileBlock:
    """With a `penalty` for each metre or percent, soft limits give way, and a profile always exists."""
    block = ProfileBlock(length, knots, program.columns(knots.spans + 2, lower=-np.inf), limits, [], [])
    for limit in limits:
        rows = program.rows(len(limit.stations), limit.lower.bound, limit.upper.bound)
        block.add_to(program, rows, limit.stations, limit.order)
        block.rows.append(rows)
        if limit.soft and penalty is not None:
            breaches = program.columns((len(rows), 2), penalty)
            program.add(rows[:, None], breaches, (1.0, -1.0))
            block.breaches.append(breaches)
    return block


def add_charges(program: Program, block: ProfileBlock, charges: list[Limit]) -> None:
    for charge in charges:
        rows = program.rows(len(charge.stations), charge.lower.bound, charge.upper.bound)
        block.add_to(program, rows, charge.stations, charge.order)
        program.add(
            rows[:, None], program.columns((len(rows), 2), np.asarray(charge.price)[:, None]), (1.0, -1.0)
        )
