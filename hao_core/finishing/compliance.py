"""Each limit on the profile beside the worst value that a design has, and what easing it would save."""

from collections.abc import Iterator

import numpy as np

from hao_core.constraints.base import closest_to
from hao_core.finishing.keyed_limits import keyed_sides
from hao_core.geometry.spline import BEND, Profile
from hao_core.results.design import Compliance
from hao_core.vertical.linear.repair import Solved
from hao_core.vertical.profile_problem import ProfileProblem

_MET, _BINDING = 1e-5, 1e-3


def profile_compliance(
    inner: ProfileProblem, solved: Solved | None, profile: Profile
) -> Iterator[Compliance]:
    """Savings are the duals of `solved`, so they hold for small changes and for this plan."""
    limits = solved.model.profile.limits if solved else inner.limits(inner.knots)
    sides = [side for side in keyed_sides(limits, inner.checkpoints) if side.limit.listed]
    for key in dict.fromkeys(side.key for side in sides if side.key != "standards.min_vertical_curve"):
        saving, closest = 0.0, []
        for side in (side for side in sides if side.key == key):
            values = profile.at(side.stations, side.order)
            slack = side.sign * (side.bounds - values)
            at = int(slack.argmin())
            closest.append((slack[at], side.in_own_terms(values)[at], side.stations[at]))
            if solved is None:
                continue
            duals = solved.solution.duals[solved.model.profile.rows[side.index][side.members]]
            saving += np.maximum(-side.sign * duals, 0).sum() / (side.setting**2 if side.order == BEND else 1)
        slack, worst, station = min(closest)
        bends_that_way = side.order != BEND or worst < 1e6
        yield Compliance(
            key=key,
            limit=side.setting,
            worst=worst if bends_that_way else None,
            station=station if bends_that_way else None,
            unit=side.unit,
            met=slack > -_MET,
            binding=slack < (_BINDING / side.setting if side.order == BEND else _BINDING),
            saving=saving,
        )
    curves = profile.points()[1:-1]
    shortest = inner.problem.settings.standards.min_vertical_curve
    yield closest_to("standards.min_vertical_curve", shortest, curves[:, 2], curves[:, 0])
