"""Takes away the vertical curves that save least, a few at a time, and lets the others close the gaps."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hao_core.finishing.tidying.layout_solver import LayoutSolver, PricedLayout
from hao_core.finishing.tidying.sliding import slid
from hao_core.geometry.spline import Knots, Profile

_APART = 5  # curves between two changes that are priced in one solve
_MOST = 0.2  # of the curves go in one round
_WON_BACK = 0.5  # of what a change seems to cost, once the other curves have moved
_SINGLE_TRIES = 3


class _Removal(NamedTuple):
    """The curve is taken away, or if it `merges`, becomes one with the next."""

    cost: float
    curve: int
    merges: bool


def _changed(profile: Profile, changes: Sequence[_Removal]) -> Profile:
    starts, ends, elevations = profile.knots.starts.copy(), profile.knots.ends, profile.elevations.copy()
    for _, curve, merges in changes:
        if merges:
            starts[curve + 1], elevations[curve + 2] = starts[curve], elevations[curve + 1 : curve + 3].mean()
    gone = np.array([change.curve for change in changes])
    if len(gone) == len(starts):
        return Profile(profile.length, Knots.straight(), np.linspace(elevations[0], elevations[-1], 3))
    knots = Knots(np.delete(starts, gone), np.delete(ends, gone))
    return Profile(profile.length, knots, np.delete(elevations, gone + 1))


def _ranked(solver: LayoutSolver, layout: PricedLayout) -> list[_Removal]:
    profile, count, changes = layout.found.profile, layout.knots.spans, []
    before, points = solver.cost_by_station(layout, layout), profile.stations[1:-1]
    for merges in (False, True):
        for first in range(min(_APART, count - merges)):
            curves = np.arange(first, count - merges, _APART)
            tried = solver.solve(
                _changed(profile, [_Removal(0.0, curve, merges) for curve in curves.tolist()])
            )
            middles = (points[curves] + points[curves + merges]) / 2
            nearest = np.searchsorted((middles[:-1] + middles[1:]) / 2, solver.stations)
            costs = np.bincount(nearest, solver.cost_by_station(tried, layout) - before, len(curves))
            # What the stations do not show, such as dearer haul, is shared out.
            costs += (
                (tried.cost - layout.cost - costs.sum()) * np.abs(costs) / max(np.abs(costs).sum(), 1e-12)
            )
            changes += [_Removal(cost, int(curve), merges) for cost, curve in zip(costs, curves, strict=True)]
    return sorted(changes)


def _affordable(changes: list[_Removal], most: int, budget: float, dearest: float) -> list[_Removal]:
    """The cheapest of those that lie apart. There is always one."""
    chosen, taken = changes[:1], set(range(changes[0].curve - 2, changes[0].curve + 3))
    for change in changes[1 : 3 * most]:
        budget -= max(chosen[-1].cost, 0) * _WON_BACK if change.curve not in taken else 0
        if len(chosen) == most or change.cost * _WON_BACK > min(budget, dearest):
            break
        if change.curve not in taken:
            chosen.append(change)
            taken.update(range(change.curve - 2, change.curve + 3))
    return chosen


def thinned(
    solver: LayoutSolver,
    layout: PricedLayout,
    shortest: float,
    ceiling: float,
    dearest: float,
    deadline: float,
) -> list[PricedLayout]:
    """Ever simpler layouts, each under the `ceiling` or cheaper than the last.

    A curve stays if it saves more than `dearest`.
    """

    def settled(start: PricedLayout, steps: int) -> PricedLayout:
        return slid(
            solver, start, np.tile([shortest, np.inf], (start.knots.spans, 1)), steps, 2e-4 * solver.size
        )

    layouts = [layout]
    while not layout.knots.is_straight and time.monotonic() < deadline:
        changes, found = _ranked(solver, layout), None
        chosen = _affordable(
            changes, math.ceil(_MOST * layout.knots.spans), max(ceiling - layout.cost, dearest / 2), dearest
        )
        tries = [chosen[: len(chosen) >> halved] for halved in range(len(chosen).bit_length())]
        for tried in tries + [[change] for change in changes[1:_SINGLE_TRIES]]:
            limit = min(max(ceiling, layout.cost), layout.cost + dearest * len(tried))
            simpler = settled(solver.solve(_changed(layout.found.profile, tried)), 2)
            if simpler.cost > limit or simpler.cost > (layouts[0].cost + ceiling) / 2:
                simpler = settled(simpler, 5)
            if simpler.is_feasible and simpler.cost <= limit:
                found = simpler
            if found or time.monotonic() > deadline:
                break
        if found is None:
            break
        layouts.append(layout := found)
    return layouts
