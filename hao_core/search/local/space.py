"""X near one plan, scaled for SLSQP, with the plan's constraints in the form that it takes."""

from typing import Any

import numpy as np
from scipy import optimize

from hao_core.arrays import Bools, Floats
from hao_core.constraints.base import Slack
from hao_core.geometry.jacobian import PlanJacobian
from hao_core.geometry.locating import nearest_stations
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import ANYWHERE, PlanLimits
from hao_core.search.local.dodging import dodging

MARGIN = 0.03  # m kept in every constraint, so that rounding X breaks none
_FURTHEST = 30.0  # steps; it keeps a wild candidate on the map


class LocalSpace:
    """The `free` curves move. A unit step shifts the road by about `scale` metres, in every variable."""

    def __init__(self, limits: PlanLimits, plan: Plan, free: Bools, scale: float) -> None:
        self._limits, self._plan, self._free, self._scale = limits, plan, free, scale
        self._bounds = bounds = limits.bounds
        self._centre = np.clip(bounds.own(plan.variables), bounds.lowest, bounds.highest)
        bulge = self._centre[:, 2] * (1 / np.cos(np.minimum(np.abs(plan.turns), 3.0) / 2) - 1)
        self._units = np.full(self._centre.shape, scale, float)
        self._units[:, 2] = np.clip(scale / np.maximum(bulge, 1e-9), 0.05, 1.0)  # of log radius
        # A curve moves the tangents on both sides, and so its neighbours' arcs.
        touched = np.convolve(np.append(free, False), np.ones(4), "full")[1 : len(free) + 2] > 0
        self._rows = touched[limits.leg_of] | (limits.leg_of == ANYWHERE)
        self._seen: tuple[bytes, Plan, Slack] | None = None
        self.origin = np.zeros(3 * int(free.sum()))

    def variables(self, steps: Floats) -> Floats:
        variables, moves = self._centre.copy(), steps.reshape(-1, 3) * self._units[self._free]
        variables[self._free, :2] += moves[:, :2]
        variables[self._free, 2] *= np.exp(moves[:, 2])
        return self._bounds.on_map(variables)

    def plan(self, steps: Floats) -> Plan:
        return self._at(steps)[0]

    def chain(self, plan: Plan, by_variable: Floats) -> Floats:
        """Derivatives with respect to the steps, from those with respect to flat X in the last axis."""
        units = self._units.copy()
        units[:, 2] *= plan.radii
        return np.compress(
            np.repeat(self._free, 3), self._bounds.along_own(by_variable) * units.ravel(), axis=-1
        )

    def bounds(self) -> Any:
        edges = np.array([self._bounds.lowest, self._bounds.highest])
        moves = edges - self._centre
        moves[..., 2] = np.log(edges[..., 2] / self._centre[:, 2])
        return optimize.Bounds(
            *np.clip(moves / self._units, -_FURTHEST, _FURTHEST)[:, self._free].reshape(2, -1)
        )

    def violation(self, steps: Floats) -> float:
        return max(-float(self._at(steps)[1].values[self._rows].min()), 0.0)

    def _at(self, steps: Floats) -> tuple[Plan, Slack]:
        if self._seen is None or self._seen[0] != steps.tobytes():
            plan = self._plan.moved(self.variables(steps))
            self._seen = steps.tobytes(), plan, self._limits.slack(plan)
        return self._seen[1:]

    def minimize(
        self,
        cost: Any,
        gradient: Any,
        start: Floats,
        iterations: int,
        precision: float,
        margin: float = MARGIN,
    ) -> Floats:
        def slack(steps: Floats) -> Floats:
            spare: Floats = (self._at(steps)[1].values[self._rows] - margins) / self._scale
            return spare

        def jacobian(steps: Floats) -> Floats:
            plan, slack = self._at(steps)
            return (
                self.chain(plan, self._limits.jacobian(slack, PlanJacobian(plan))[self._rows]) / self._scale
            )

        # A constraint that nothing free bears on cannot be asked for more slack than it has.
        margins, bounds = np.full(int(self._rows.sum()), margin), self.bounds()
        if (spare := slack(start) * self._scale).min() < 0:
            is_set = np.abs(jacobian(start)[:, bounds.lb < bounds.ub]).max(axis=1, initial=0) < 1e-6
            margins[is_set] += np.clip(spare - 1e-6, -margin - 1e-6, 0)[is_set]
        if (bounds.lb == bounds.ub).all():
            return start
        result = optimize.minimize(
            cost,
            start,
            jac=gradient,
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "ineq", "fun": slack, "jac": jacobian},
            options={"maxiter": iterations, "ftol": precision},
        )
        steps: Floats = result.x
        return steps


def fitted(limits: PlanLimits, plan: Plan, points: Floats, scale: float) -> Plan:
    """The plan, moved within its limits to pass as near to (n, 2) points as it can."""
    space = LocalSpace(limits, plan, np.ones(len(plan.radii), bool), scale)

    def misses(steps: Floats) -> tuple[Floats, Floats]:
        road = space.plan(steps).centreline
        stations = nearest_stations(road, points)
        return stations / road.length, (road.at(stations)[:, :2] - points) / scale

    def gradient(steps: Floats) -> Floats:
        (fractions, apart), moved = misses(steps), space.plan(steps)
        weights = np.pad(apart, ((0, 0), (0, 1))) * (share / scale)
        return space.chain(moved, PlanJacobian(moved).pull_back(fractions, weights))

    share = len(plan.radii) / len(points)
    steps = space.minimize(lambda v: share * (misses(v)[1] ** 2).sum() / 2, gradient, space.origin, 25, 1e-3)
    return space.plan(steps) if np.isfinite(steps).all() else plan


def admissible_near(limits: PlanLimits, plan: Plan, scale: float, free: Bools | None = None) -> Plan | None:
    """The nearest rounded plan that meets the constraints, if one is found. It takes no inner solve."""
    snapped = plan.moved(limits.snapped(plan.variables))
    if limits.admit(snapped):
        return snapped
    everything = np.ones(len(plan.radii), bool)
    for movable, margin in ((everything if free is None else free, MARGIN), (everything, 3 * MARGIN)):
        if not (movable.any() and np.isfinite(plan.length)):
            break
        if limits.runs_into_obstacle(plan):
            plan = dodging(limits, plan, movable)
        space = LocalSpace(limits, plan, movable, scale)
        steps = space.minimize(lambda v: v @ v / 2, lambda v: v, space.origin, 30, 1e-4, margin)
        if not np.isfinite(steps).all():
            break
        plan = plan.moved(limits.snapped(space.variables(steps)))
        if limits.admit(plan):
            return plan
    return None
