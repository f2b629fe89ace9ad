"""The best profile for a plan, and the bill for that road."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.constraints.base import Constraint
from hao_core.errors import InfeasibleError
from hao_core.finishing.bill import bill_of
from hao_core.finishing.compliance import profile_compliance
from hao_core.finishing.dense_sections import dense_sections
from hao_core.finishing.diagnosis import diagnose
from hao_core.finishing.layouts import ranked_layouts
from hao_core.finishing.milp.exact import solve_exactly
from hao_core.finishing.plan_savings import plan_savings
from hao_core.finishing.polish import polished
from hao_core.finishing.tidying.choosing import tidy_profiles
from hao_core.finishing.tidying.layout_solver import LayoutSolver
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots, Profile
from hao_core.haul.prices import Prices
from hao_core.lp.highs import Simplex
from hao_core.problem import Problem
from hao_core.results.design import (
    Bill,
    Compliance,
    Design,
    Unmerged,
    Untidied,
    VerticalPoint,
    horizontal_points,
)
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.vertical.clearance import ClearanceSampler, ElevationBounds, site_constraints
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.linear.allocation import best_choices
from hao_core.vertical.linear.repair import Solved, solve_repaired
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution, shortest_curve

_CLEAR_BY = 0.1  # m from a no-go area, for the ground between two sections
_REMEDIES = 3  # times that a road is finished again, with stricter limits
_SPENT = 0.95  # of the allowance for tidying, so that another way of measuring finds it kept too


def _elevation_bounds(problem: Problem, dense: SectionSeries, avoiding: bool) -> ElevationBounds | None:
    if not (constraints := site_constraints(problem, avoiding)):
        return None
    sampling = ClearanceSampler(constraints, dense.sampler, dense.step + _CLEAR_BY, _CLEAR_BY)
    return sampling.along(dense.road, len(dense.poses)).bounded()


class Tidying(NamedTuple):
    """It stops at the `deadline`, and keeps the road's merit under the `ceiling`.

    The allowance is on the road `before`, if its plan was tidied already.
    """

    deadline: float = math.inf
    before: Design | None = None
    ceiling: float = math.inf

    def allowance(self, problem: Problem, before: Design) -> float:
        share = _SPENT * (problem.settings.tidying_allowance or 0.0)
        return min(share * before.cost, self.ceiling - problem.merit(before))

    def accepts(self, problem: Problem, design: Design, before: Design) -> bool:
        """Whether a tidied road is cheap enough, and breaks nothing that it did not break before."""
        broken = {check.key for check in before.compliance if not check.met}
        added = max(design.cost - before.cost, problem.merit(design) - problem.merit(before))
        is_sound = all(check.met or check.key in broken for check in design.compliance)
        return is_sound and added <= self.allowance(problem, before) + 1e-9 * before.cost


def finish(
    problem: Problem,
    plan: Plan,
    simplex: Simplex,
    seconds: float,
    spans: int | None = None,
    avoiding: bool = True,
    tidying: Tidying | None = None,
    stricter: tuple[Constraint, ...] = (),
) -> Design:
    """Raises InfeasibleError, with the reason. The MILP may take `seconds`.

    `spans` is the number of vertical curves that the search tuned the plan to, if it did. Without
    `avoiding`, the side slopes may reach into no-go areas.
    """
    fine = Resolution.for_length(problem, plan.length, fine=True)
    dense = dense_sections(problem, plan.centreline)
    point_stations, knots = (
        problem.reference_points.on(plan.centreline),
        Knots.fitting(plan.length, shortest_curve(problem)),
    )
    if spans is not None and spans < knots.spans:
        knots = Knots.even(spans)
    clear = _elevation_bounds(problem, dense, avoiding)
    inner = ProfileProblem(
        problem,
        Prices.of(problem),
        point_stations,
        knots,
        dense.checkpoints,
        fine.group(problem),
        clear=clear,
        plan=plan,
        stricter=stricter,
        grade_samples=2 * knots.spans,
    )
    sections = SectionSeries.along(plan.centreline, fine.sampler(problem), fine.stations(problem))
    table = sections.table(fine.heights(problem))
    for layout in ranked_layouts(inner, fine, sections, dense, simplex):
        if (exact := solve_exactly(layout, table, simplex, seconds)) is not None:
            break
    else:
        raise InfeasibleError(diagnose(layout))
    savings = {}
    if spans is not None and len(plan.radii):
        evaluator = Evaluator(problem, Resolution(spans, fine=True))
        savings = plan_savings(problem, evaluator(plan))
        simplex.solves += evaluator.solves
    checks = [c.model_copy(update={"saving": savings.get(c.key)}) for c in problem.check_plan(plan)]

    def design_of(inner: ProfileProblem, solved: Solved) -> tuple[Design, Profile]:
        return _design(plan, inner, solved, exact.gap, dense, simplex, checks)

    design, profile = design_of(exact.inner, exact.solved)
    remedies = [
        found for c in stricter[-1:] or problem.constraints if (found := c.stricter(design.compliance))
    ]
    if remedies and len(stricter) < _REMEDIES:
        with suppress(InfeasibleError):
            return finish(problem, plan, simplex, seconds, spans, avoiding, tidying, (*stricter, remedies[0]))
    if tidying is None or problem.settings.tidying_allowance is None:
        return design
    before = tidying.before or design
    allowance = _SPENT * problem.settings.tidying_allowance * before.cost
    solver = LayoutSolver(
        exact.inner, plan.centreline, len(sections.poses), fine.chain_group(problem), profile, design.cost
    )
    left = tidying.allowance(problem, before) + problem.merit(before) - problem.merit(design)
    for tidy in tidy_profiles(solver, problem.settings, profile, allowance, left, tidying.deadline):
        inner = replace(exact.inner, knots=tidy.knots, guide=tidy)
        near = replace(exact.solved, heights=tidy.at(sections.stations) - table.datum)
        with suppress(InfeasibleError):
            solved = solve_repaired(inner, table, simplex, 1e-4, 6, near)
            if solved and tidying.accepts(problem, tidied := design_of(inner, solved)[0], before):
                design = _with_savings(tidied, design)
                break
    simplex.solves += solver.solves
    return _recording(problem, design, before)


def _with_savings(tidied: Design, untidied: Design) -> Design:
    """With its few curves held in place, a tidy profile would overstate what easing a limit saves."""
    savings = {check.key: check.saving for check in untidied.compliance}
    checks = (check.model_copy(update={"saving": savings.get(check.key)}) for check in tidied.compliance)
    return tidied.model_copy(update={"compliance": tuple(checks)})


def _recording(problem: Problem, design: Design, before: Design) -> Design:
    figures = {"cost": before.cost, "vertical_curves": len(before.vertical) - 2}
    untidied = Untidied.model_validate(figures | {"horizontal": before.horizontal})
    unmerged = Unmerged.model_validate(figures) if problem.settings.simple_profile else None
    return design.model_copy(update={"untidied": untidied, "unmerged": unmerged})


def _design(
    plan: Plan,
    inner: ProfileProblem,
    solved: Solved,
    gap: float,
    dense: SectionSeries,
    simplex: Simplex,
    checks: list[Compliance],
) -> tuple[Design, Profile]:
    problem, profile = inner.problem, solved.model.profile.profile(solved.solution.values)
    profile = polished(inner, dense, len(solved.heights), profile, simplex)
    bill, on_works = bill_of(inner, Works.on(dense, profile.at))
    on_profile = [
        check for constraint in problem.constraints for check in constraint.check_profile(plan, profile)
    ]
    design = Design(
        **dict(bill),
        horizontal=horizontal_points(plan),
        vertical=tuple(
            VerticalPoint(station=s, elevation=z, curve_length=c) for s, z, c in profile.points().tolist()
        ),
        gap=gap,
        optimal=gap <= problem.settings.solver.gap / 100,
        compliance=(*checks, *on_works, *profile_compliance(inner, solved, profile), *on_profile),
        rule_breaches=tuple(problem.good_alignment.breaches(plan, profile)),
    )
    return design, profile


def finish_baseline(problem: Problem, simplex: Simplex, seconds: float, tidying: Tidying | None) -> Design:
    """A baseline that cannot keep out of the no-go areas still has a cost to compare with."""
    no_go = problem.no_go
    if no_go and not no_go.touched_by(shapely.LineString(problem.baseline.centreline.polyline())).size:
        with suppress(InfeasibleError):
            return finish(problem, problem.baseline, simplex, seconds, tidying=tidying)
    return finish(problem, problem.baseline, simplex, seconds, avoiding=False, tidying=tidying)


def bill_as_drawn(problem: Problem, profile: Floats) -> Bill:
    """The baseline with its own (n, 2) profile of stations and elevations, and the cheapest haul."""
    road = problem.baseline.centreline
    dense = dense_sections(problem, road)
    inner = ProfileProblem(
        problem, Prices.of(problem), problem.reference_points.on(road), Knots.even(1), dense.checkpoints, 1
    )
    works = Works.on(dense, lambda stations: np.interp(stations, *profile.T))
    choices = best_choices(inner, dense.step * works.quantities, max(1, len(dense.poses) // 100))
    return bill_of(replace(inner, fixed_choices=choices), works)[0]
