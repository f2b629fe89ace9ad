"""Each limit beside the worst value that a design has, and what easing it would save."""

from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Floats
from hao_core.costing.keyed_limits import keyed_sides
from hao_core.costing.plan_savings import BINDS_WITHIN
from hao_core.design import Compliance
from hao_core.geometry.centreline import LENGTH
from hao_core.geometry.plan import ARCS, TANGENTS, Plan
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.vertical.model import Setup
from hao_core.vertical.repair import Solved
from hao_core.vertical.spline import BEND, Profile

_MET, _BINDING = 1e-5, 1e-3


def profile_compliance(setup: Setup, solved: Solved, profile: Profile) -> Iterator[Compliance]:
    """Savings are the duals of `solved`, so they hold for small changes and for this plan."""
    block = solved.model.profile
    sides = keyed_sides(block.limits, setup.checkpoints)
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
    yield _least("standards.min_vertical_curve", shortest, curves[:, 2], curves[:, 0])


def _least(key: str, limit: float, values: Floats, stations: Floats) -> Compliance:
    if not len(values):
        return Compliance(key=key, limit=limit, worst=None, station=None, unit="m", met=True, binding=False)
    at = int(values.argmin())
    room = values[at] - limit
    return Compliance(
        key=key,
        limit=limit,
        worst=values[at],
        station=stations[at],
        unit="m",
        met=room > -5e-4,
        binding=room < BINDS_WITHIN,
    )


def plan_compliance(problem: Problem, plan: Plan) -> Iterator[Compliance]:
    standards, limits = problem.settings.standards, PlanLimits(problem)
    lengths = plan.centreline.pieces[:, LENGTH]
    middles = np.cumsum(lengths) - lengths / 2
    yield _least("standards.min_radius", standards.min_radius, plan.radii, middles[ARCS])
    yield _least("standards.min_tangent", standards.min_tangent, plan.tangents[1:-1], middles[TANGENTS][1:-1])
    # These two are stated as the room that is left.
    depth, station = limits.least_clearance(plan)
    yield _least("corridor", 0.0, np.array([depth]), np.array([station]))
    if problem.settings.corridor.boxes:
        room = np.minimum(plan.variables - limits.lowest, limits.highest - plan.variables)[:, :2].min(axis=1)
        yield _least("corridor.boxes", 0.0, room, middles[ARCS])
