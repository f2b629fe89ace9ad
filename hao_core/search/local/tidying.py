"""Takes the curves that do not pay out of a plan, and gives the others round radii."""

import time
from collections.abc import Iterator

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.costs.structures import stretches_of
from hao_core.finishing.tidying.road import cost_on_ground
from hao_core.geometry.plan import Plan
from hao_core.plan_limits import PlanLimits
from hao_core.problem import Problem
from hao_core.results.design import Design
from hao_core.search.local.descent import Descent
from hao_core.search.local.placing import admissible_near
from hao_core.standards.round_figures import round_steps
from hao_core.vertical.evaluator import Evaluation
from hao_core.vertical.resolution import Resolution
from hao_core.vertical.structures.evaluator import evaluator_for

_STRIDE = 0.04  # of the corridor's half width
_ONE_CURVE, _ALL_CURVES = 1 / 12, 1 / 4  # of the allowance, which taking them away may cost
_ALL_RADII = 0.8  # of the allowance, beyond which a radius takes a finer step
_FINER = 5
_EVALUATIONS = 18  # in one descent
_IDLE = 0.3  # m by which a curve moves the road
_FAILURES = 4  # in a row, after which the remaining curves are taken to pay
_MOST_TRIES, _FEWEST_TRIES = 24, 6
_CURVES_TRIED = 2000  # tries times curves, since each try prices the whole road
_CURVES_PER_TRY = 40  # on a longer road, several that lie far apart go at once


def curve_effects(problem: Problem, plan: Plan) -> Floats:
    """How far the road would move without each curve; without end for a restricted one."""
    legs = np.hypot(*np.diff(plan.points, axis=0).T)
    is_held = np.isin(problem.restrictions.origins(plan.variables), list(problem.restrictions.by_curve))
    return np.where(is_held, np.inf, np.abs(plan.turns) * legs[:-1] * legs[1:] / (legs[:-1] + legs[1:]))


class PlanTidier:
    def __init__(self, problem: Problem, spans: int, deadline: float, before: Design) -> None:
        self._problem, self._deadline, self._budget = problem, deadline, _EVALUATIONS
        self.evaluator = evaluator_for(
            problem, Resolution(spans, fine=True), choosing=bool(stretches_of(before))
        )
        self._scale = _STRIDE * problem.settings.corridor.half_width
        on_ground = cost_on_ground(problem, before) / before.cost if before.cost else 1.0
        self._share = (problem.settings.tidying_allowance or 0.0) * on_ground

    def _settled(
        self, plan: Plan, free: Bools, held: Floats | None = None, target: float = np.inf
    ) -> Evaluation | None:
        """The best feasible plan near this one, with any radii `held`."""
        limits = PlanLimits(self._problem, plan)
        limits = limits if held is None else limits.holding(held)
        if (start := admissible_near(limits, plan, self._scale, free)) is None:
            return None
        budget = self._budget if time.monotonic() < self._deadline else 1
        descent = Descent(self.evaluator, limits.keeping_lumps(start, self._scale), budget, 2e-4, target)
        descent.run(start, free, self._scale)
        best = descent.best
        return (
            best
            if best and best.feasible and all(check.met for check in self._problem.check_plan(best.plan))
            else None
        )

    def plans(self, plan: Plan, keeps_curves: bool) -> Iterator[Plan]:
        """The tidiest first."""
        step = self._problem.settings.tidy.round_to
        fewer = plan if keeps_curves else self.with_fewer_curves(plan)
        yield self.with_round_radii(fewer, step)
        # A descent can chase a gain that dense sections do not show, so these stay as near as they can.
        self._budget = 1
        yield self.with_round_radii(plan, step)
        yield self.with_round_radii(plan, step / _FINER)

    def _without_idle_curves(self, now: Evaluation, ceiling: float) -> Evaluation:
        """Those that hardly move the road all go at once."""
        is_idle = curve_effects(self._problem, now.plan) < _IDLE
        if is_idle.sum() < 2:
            return now
        plan = self._problem.plan(now.plan.variables[~is_idle])
        fewer = self._settled(plan, np.convolve(is_idle, np.ones(3))[1:-1][~is_idle] > 0, target=ceiling)
        return fewer if fewer is not None and fewer.cost <= ceiling else now

    def with_fewer_curves(self, plan: Plan) -> Plan:
        problem = self._problem
        share = self._share
        now = self.evaluator(plan)
        ceiling = now.cost * (1 + _ALL_CURVES * share)
        now = self._without_idle_curves(now, now.cost * (1 + _ONE_CURVE * share))
        pays, failures = np.zeros(len(now.plan.radii), bool), 0
        at_once = 1 + len(pays) // _CURVES_PER_TRY
        for _ in range(min(_MOST_TRIES, max(_FEWEST_TRIES, _CURVES_TRIED // max(len(pays), 1)))):
            effects = np.where(pays, np.inf, curve_effects(problem, now.plan))
            if failures == _FAILURES or not np.isfinite(effects).any() or time.monotonic() > self._deadline:
                break
            gone: list[int] = []
            for curve in np.argsort(effects, kind="stable")[:at_once].tolist():
                gone += (
                    [curve]
                    if np.isfinite(effects[curve]) and all(abs(curve - other) > 4 for other in gone)
                    else []
                )
            free = np.delete(np.abs(np.arange(len(pays))[:, None] - gone).min(axis=1) <= 2, gone)
            limit = min(ceiling, now.cost * (1 + _ONE_CURVE * share * len(gone) / max(len(pays) / 20, 1)))
            fewer = self._settled(
                problem.plan(np.delete(now.plan.variables, gone, axis=0)), free, target=limit
            )
            if fewer is not None and fewer.cost <= limit:
                now, pays, failures = fewer, np.delete(pays, gone), 0
            elif len(gone) > 1:
                at_once //= 2
            else:
                pays[gone], failures = True, failures + 1
        return now.plan

    def _neighbours(self, plan: Plan, step: float) -> Floats:
        """(2, curves): the nearest round radius, and the one on the other side. NaN where it is locked."""
        bounds = PlanLimits(self._problem, plan).bounds
        # A bound is rounded to the centimetre, which a round number of feet is not.
        lowest, highest = bounds.lowest[:, 2] - 0.01, bounds.highest[:, 2] + 0.01
        steps = round_steps(plan.radii, step)
        nearest = steps * np.round(plan.radii / steps)
        radii = np.array([nearest, nearest + np.where(nearest > plan.radii, -steps, steps)])
        radii = np.clip(radii, step * np.ceil(lowest / step), step * np.floor(highest / step))
        return np.where(highest - lowest < 0.025, np.nan, radii.round(9))

    def _holding(self, now: Evaluation, held: Floats, curves: Ints, radii: Floats) -> Evaluation | None:
        held = held.copy()
        held[curves] = radii[curves]
        if not (np.abs(held - now.plan.radii) > 1e-9).any():
            return now
        free = np.abs(np.arange(len(held))[:, None] - curves).min(axis=1) <= 3
        return self._settled(now.plan, free, held)

    def with_round_radii(self, plan: Plan, step: float) -> Plan:
        """A group at a time, while the curves around make up for it. A group that is too dear is split."""
        share = self._share
        now = self.evaluator(plan)
        count = len(plan.radii)
        ceiling, held = now.cost * (1 + _ALL_RADII * share), np.full(count, np.nan)
        groups = [group for group in (np.arange(1, count, 2), np.arange(0, count, 2)) if len(group)]
        while groups:
            curves, options = groups.pop(), self._neighbours(now.plan, step)
            found = self._holding(now, held, curves, options[0])
            if found is None or found.cost > now.cost * (1 + share * (0.05 + 0.3 * len(curves) / count)):
                if len(curves) > 1 and (found is None or time.monotonic() < self._deadline):
                    groups += np.array_split(curves, 2)
                    continue
                found = _cheapest(found, self._holding(now, held, curves, options[1]))
                if found is None or found.cost > max(ceiling, now.cost):
                    finer = self._neighbours(now.plan, step / _FINER)
                    found = _cheapest(found, *(self._holding(now, held, curves, radii) for radii in finer))
            if found is not None:
                now, held[curves] = found, found.plan.radii[curves]
        return now.plan


def _cheapest(*found: Evaluation | None) -> Evaluation | None:
    return min((one for one in found if one is not None), key=lambda one: one.cost, default=None)
