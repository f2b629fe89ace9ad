"""Picks a way between no-go areas. A projection cannot: two areas on one leg may push it opposite ways."""

from itertools import pairwise

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.corridor.boundary import Boundary
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import PlanLimits

_CHOICES = 24  # places for each point, on a sunflower spiral that is densest at its middle
_FOLLOWED = 8  # of them, the best so far, from which the next leg is tried
_GOLDEN_ANGLE = 2.39996
_ROOMY = 8.0  # m beside an area that leave most side slopes enough
_BLOCKED = 30.0  # times the cost of moving a point by the corridor's half width


def _depths(boundary: Boundary, starts: Floats, ends: Floats, setbacks: Floats) -> Floats:
    """The least depth along each leg from one of `starts` to one of `ends`, without its curves' share."""
    legs = (ends[None] - starts[:, None]).reshape(-1, 2)
    pieces = np.zeros((len(legs), 6))
    pieces[:, :2] = np.repeat(starts, len(ends), axis=0)
    pieces[:, 2], pieces[:, 5] = np.arctan2(*legs.T[::-1]), np.hypot(*legs.T)
    spans = [0, 1] + np.minimum(setbacks / np.maximum(pieces[:, 5:], 1e-9), 0.45) * [1, -1]
    depths = boundary.rough_depths(Centreline(pieces), np.arange(len(legs)), spans, _ROOMY / 2)
    return depths.reshape(len(starts), len(ends))


def dodging(limits: PlanLimits, plan: Plan, free: Bools) -> Plan:
    """A plan near this one whose legs miss the areas, if there is one, by a dynamic programme."""
    problem = limits.problem
    if problem.no_go is None or (areas := problem.no_go.boundary(plan.centreline)) is None:
        return plan
    half_width = problem.settings.corridor.half_width
    count, variables = np.arange(_CHOICES), plan.variables
    shifts = np.exp(1j * _GOLDEN_ANGLE * count) * (count / _CHOICES) ** 1.2 * half_width
    moves = np.column_stack([shifts.real, shifts.imag, np.zeros(_CHOICES)])
    tried = np.array([limits.snapped(variables + move * free[:, None]) for move in moves])
    places = [
        plan.points[:1],
        *(np.unique(at, axis=0) for at in tried[..., :2].swapaxes(0, 1)),
        plan.points[-1:],
    ]
    tightest = limits.bounds.lowest[:, 2]
    setbacks = np.pad(tightest * np.tan(np.minimum(np.abs(plan.turns), 2.5) / 2), 1)

    best, came = np.zeros(1), []
    for leg, (starts, ends) in enumerate(pairwise(places)):
        leading = np.argsort(best, kind="stable")[:_FOLLOWED]
        starts, best = starts[leading], best[leading]
        inside = _depths(problem.boundary, starts, ends, setbacks[leg : leg + 2])
        clear = _depths(areas, starts, ends, setbacks[leg : leg + 2] / 2)
        costs = best[:, None] + np.maximum(1 - clear / _ROOMY, 0) ** 2 / 2
        costs += _BLOCKED * np.maximum(-np.minimum(inside, clear) / _ROOMY, 0) ** 0.5
        came.append(leading[costs.argmin(axis=0)])
        best = costs.min(axis=0) + ((ends - plan.points[leg + 1]) ** 2).sum(axis=1) / half_width**2
    choice = 0
    for point in range(len(variables), 0, -1):
        choice = came[point][choice]
        if (variables[point - 1, :2] != places[point][choice]).any():
            # A wide arc would leave the legs that were tried.
            radius = min(variables[point - 1, 2], 1.5 * tightest[point - 1])
            variables[point - 1] = *places[point][choice], radius
    return plan.moved(variables)
