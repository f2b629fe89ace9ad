"""Each limit on the profile beside the worst value that a design has, and what easing it would save."""

from collections.abc import Iterator

import numpy as np

from hao_core.costing.keyed_limits import keyed_sides
from hao_core.costing.plan_compliance import least
from hao_core.design import Compliance
from hao_core.vertical.model import Setup
from hao_core.vertical.repair import Solved
from hao_core.vertical.spline import BEND, Profile

_MET, _BINDING = 1e-5, 1e-3


def profile_compliance(setup: Setup, solved: Solved, profile: Profile) -> Iterator[Compliance]:
    """Savings are the duals of `solved`, so they hold for small changes and for this plan."""
    block = solved.model.profile
    sides = [side for side in keyed_sides(block.limits, setup.checkpoints) if not side.keeps_clear]
    for key in dict.fromkeys(side.key for side in sides if side.key != "standards.min_vertical_curve"):
        saving, closest = 0.0, []
        for side in (side for side in sides if side.key == key):
            values = profile.at(side.stations, side.order)
            room = side.sign * (side.bounds - values)
            at = int(room.argmin())
            closest.append((room[at], side.in_own_terms(values)[at], side.stations[at]))
            duals = solved.solution.duals[block.rows[side.limit][side.members]]
            saving += np.maximum(-side.sign * duals, 0).sum() / (side.setting**2 if side.order == BEND else 1)
        room, worst, station = min(closest)
        bends_that_way = side.order != BEND or worst < 1e6
        yield Compliance(
            key=key,
            limit=side.setting,
            worst=worst if bends_that_way else None,
            station=station if bends_that_way else None,
            unit=side.unit,
            met=room > -_MET,
            binding=room < (_BINDING / side.setting if side.order == BEND else _BINDING),
            saving=saving,
        )
    curves = profile.points()[1:-1]
    shortest = setup.problem.settings.standards.min_vertical_curve
    yield least("standards.min_vertical_curve", shortest, curves[:, 2], curves[:, 0])
