"""Tidies the profile of a finished road, within the allowance."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hao_core.errors import InfeasibleError
from hao_core.finishing.solved_road import SolvedRoad
from hao_core.finishing.tidying.choosing import tidy_profiles
from hao_core.finishing.tidying.layout_solver import LayoutSolver
from hao_core.geometry.spline import Profile
from hao_core.problem import Problem
from hao_core.results.design import (
    Design,
    Unmerged,
    Untidied,
)
from hao_core.vertical.linear.repair import solve_repaired

_SPENT = 0.95  # of the allowance for tidying, so that another way of measuring finds it kept too


def cost_on_ground(problem: Problem, design: Design) -> float:
    """What the allowance is a share of. A long tunnel would otherwise pay for any waste around it."""
    built = [one for one in design.structures if one.kind != "culvert"]
    return max(design.cost - sum(one.cost + problem.price_per_metre * one.length for one in built), 0.0)


class Tidying(NamedTuple):
    """It stops at the `deadline`, and keeps the road's merit under the `ceiling`.

    The allowance is on the road `before`, if its plan was tidied already.
    """

    deadline: float = math.inf
    before: Design | None = None
    ceiling: float = math.inf

    def allowance(self, problem: Problem, before: Design) -> float:
        share = _SPENT * (problem.settings.tidying_allowance or 0.0)
        return min(share * cost_on_ground(problem, before), self.ceiling - problem.merit(before))

    def accepts(self, problem: Problem, design: Design, before: Design) -> bool:
        """Whether a tidied road is cheap enough, and breaks nothing that it did not break before."""
        broken = {check.key for check in before.compliance if not check.met}
        added = max(design.cost - before.cost, problem.merit(design) - problem.merit(before))
        is_sound = all(check.met or check.key in broken for check in design.compliance)
        return is_sound and added <= self.allowance(problem, before) + 1e-9 * before.cost


def tidied(road: SolvedRoad, design: Design, profile: Profile, tidying: Tidying) -> Design:
    exact, sections, problem = road.exact, road.sections, road.exact.inner.problem
    before = tidying.before or design
    group = road.fine.chain_group(problem)
    solver = LayoutSolver(exact.inner, sections.road, len(sections.poses), group, profile, design.cost)
    whole = Tidying().allowance(problem, before)
    left = tidying.allowance(problem, before) + problem.merit(before) - problem.merit(design)
    for tidy in tidy_profiles(solver, problem.settings, profile, whole, left, tidying.deadline):
        inner = replace(exact.inner, knots=tidy.knots, guide=tidy)
        near = replace(exact.solved, heights=tidy.at(sections.stations) - road.table.datum)
        with suppress(InfeasibleError):
            solved = solve_repaired(inner, road.table, road.simplex, 1e-4, 6, near)
            if solved and tidying.accepts(problem, found := road.design(inner, solved)[0], before):
                # With its few curves held in place, a tidy profile would overstate what easing a limit saves.
                design = found.with_savings({check.key: check.saving for check in design.compliance})
                break
    road.simplex.solves += solver.solves
    return _recording(problem, design, before)


def _recording(problem: Problem, design: Design, before: Design) -> Design:
    figures = {"cost": before.cost, "vertical_curves": len(before.vertical) - 2}
    untidied = Untidied.model_validate(figures | {"horizontal": before.horizontal})
    unmerged = Unmerged.model_validate(figures) if problem.settings.simple_profile else None
    return design.model_copy(update={"untidied": untidied, "unmerged": unmerged})
