"""Moves a plan within its rules by geometry alone, with no inner solve."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from hao_core.arrays import Bools, Floats
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import PlanLimits
from hao_core.search.local.dodging import dodging
from hao_core.search.local.space import MARGIN, LocalPlan, LocalSpace
from hao_core.search.local.sqp import descend


def pulled_in(limits: PlanLimits, plan: Plan, scale: float, free: Bools | None = None) -> tuple[Plan, bool]:
    """A near, rounded plan, and whether it meets the rules. The `free` curves move first."""
    snapped = plan.moved(limits.snapped(plan.variables))
    if limits.admit(snapped):
        return snapped, True
    everything = np.ones(len(plan.radii), bool)
    for movable, margin in ((everything if free is None else free, MARGIN), (everything, 3 * MARGIN)):
        if not (movable.any() and np.isfinite(plan.length)):
            break
        if limits.runs_into_obstacle(plan):
            plan = dodging(limits, plan, movable)
        space = LocalSpace(limits, plan, movable, scale, margin)
        reach = max(limits.problem.settings.corridor.half_width / scale, 1.0)
        point = space.restored(space.origin, 20, reach, cuts=4)
        if point.is_admitted:
            return point.plan, True
        plan = point.plan
    return plan, False


def admissible_near(limits: PlanLimits, plan: Plan, scale: float, free: Bools | None = None) -> Plan | None:
    plan, is_admitted = pulled_in(limits, plan, scale, free)
    return plan if is_admitted else None


def fitted(limits: PlanLimits, plan: Plan, points: Floats, scale: float) -> Plan:
    """The plan, moved within its rules to pass as near to (n, 2) points as it can."""
    if (start := admissible_near(limits, plan, scale)) is None or not len(plan.radii):
        return plan
    best = np.inf, start

    def misfit(point: LocalPlan) -> tuple[float, Callable[[], Floats]]:
        nonlocal best
        road = point.plan.centreline
        stations = nearest_stations(road, points)
        apart = road.at(stations)[:, :2] - points
        value = float((apart**2).sum() / 2)
        best = min(best, (value, point.plan), key=lambda pair: pair[0])
        return value, lambda: point.derivatives.pull_back(
            stations / road.length, np.pad(apart, ((0, 0), (0, 1)))
        )

    origin = LocalSpace(limits, start, np.ones(len(plan.radii), bool), scale).origin
    for _ in islice(descend(origin, *misfit(origin), misfit), 30):
        pass
    return best[1]
