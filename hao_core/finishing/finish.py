"""The best profile for a plan, and the bill for that road."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.errors import InfeasibleError
from hao_core.finishing.bill import bill_of
from hao_core.finishing.compliance import profile_compliance
from hao_core.finishing.dense_sections import dense_sections
from hao_core.finishing.diagnosis import diagnose
from hao_core.finishing.layouts import ranked_layouts
from hao_core.finishing.merging import merged_layouts
from hao_core.finishing.milp.exact import solve_exactly
from hao_core.finishing.plan_savings import plan_savings
from hao_core.finishing.polish import polished
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots
from hao_core.haul.prices import Prices
from hao_core.lp.highs import Simplex
from hao_core.problem import Problem
from hao_core.results.design import Bill, Compliance, Design, Unmerged, VerticalPoint, horizontal_points
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.vertical.clearance import ClearanceSampler, ElevationBounds, site_constraints
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.linear.allocation import best_choices
from hao_core.vertical.linear.repair import Solved, solve_repaired
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution, shortest_curve

_CLEAR_BY = 0.1  # m from a no-go area, for the ground between two sections


def _elevation_bounds(problem: Problem, dense: SectionSeries, avoiding: bool) -> ElevationBounds | None:
    if not (constraints := site_constraints(problem, avoiding)):
        return None
    sampling = ClearanceSampler(constraints, dense.sampler, dense.step + _CLEAR_BY, _CLEAR_BY)
    return sampling.along(dense.road, len(dense.poses)).bounded()


def finish(
    problem: Problem,
    plan: Plan,
    simplex: Simplex,
    seconds: float,
    spans: int | None = None,
    avoiding: bool = True,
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
    )
    sections = SectionSeries.along(plan.centreline, fine.sampler(problem), fine.stations(problem))
    table = sections.table(fine.heights(problem))
    for knots in ranked_layouts(inner, fine, sections, dense, simplex):
        inner = replace(inner, knots=knots)
        if (exact := solve_exactly(inner, table, simplex, seconds)) is not None:
            break
    else:
        raise InfeasibleError(diagnose(inner))
    savings = {}
    if spans is not None and len(plan.radii):
        evaluator = Evaluator(problem, Resolution(spans, fine=True))
        savings = plan_savings(problem, evaluator(plan))
        simplex.solves += evaluator.solves
    checks = [c.model_copy(update={"saving": savings.get(c.key)}) for c in problem.check_plan(plan)]

    def design_of(inner: ProfileProblem, solved: Solved) -> Design:
        return _design(plan, inner, solved, exact.gap, dense, simplex, checks)

    design = design_of(exact.inner, exact.solved)
    if (simple := problem.settings.simple_profile) is None:
        return design
    allowance = design.cost * simple.extra_cost / 100
    unmerged = {"unmerged": Unmerged(cost=design.cost, vertical_curves=len(design.vertical) - 2)}
    # The model's cost only guides the merging: it is the bill that must keep to the allowance.
    for knots, near in merged_layouts(exact.inner, table, exact.solved, simplex, allowance):
        inner = replace(exact.inner, knots=knots)
        with suppress(InfeasibleError):
            solved = solve_repaired(inner, table, simplex, 1e-4, 6, near)
            if solved and (merged := design_of(inner, solved)).cost <= design.cost + allowance + 1e-6:
                return merged.model_copy(update=unmerged)
    return design.model_copy(update=unmerged)


def _design(
    plan: Plan,
    inner: ProfileProblem,
    solved: Solved,
    gap: float,
    dense: SectionSeries,
    simplex: Simplex,
    checks: list[Compliance],
) -> Design:
    problem, profile = inner.problem, solved.model.profile.profile(solved.solution.values)
    profile = polished(inner, dense, len(solved.heights), profile, simplex)
    bill, on_works = bill_of(inner, Works(dense, profile.at(dense.stations)))
    return Design(
        **dict(bill),
        horizontal=horizontal_points(plan),
        vertical=tuple(
            VerticalPoint(station=s, elevation=z, curve_length=c) for s, z, c in profile.points().tolist()
        ),
        gap=gap,
        optimal=gap <= problem.settings.solver.gap / 100,
        compliance=(*checks, *on_works, *profile_compliance(inner, solved, profile)),
    )


def finish_baseline(problem: Problem, simplex: Simplex, seconds: float) -> Design:
    """A baseline that cannot keep out of the no-go areas still has a cost to compare with."""
    no_go = problem.no_go
    if no_go and not no_go.touched_by(shapely.LineString(problem.baseline.centreline.polyline())).size:
        with suppress(InfeasibleError):
            return finish(problem, problem.baseline, simplex, seconds)
    return finish(problem, problem.baseline, simplex, seconds, avoiding=False)


def bill_as_drawn(problem: Problem, profile: Floats) -> Bill:
    """The baseline with its own (n, 2) profile of stations and elevations, and the cheapest haul."""
    road = problem.baseline.centreline
    dense = dense_sections(problem, road)
    inner = ProfileProblem(
        problem, Prices.of(problem), problem.reference_points.on(road), Knots.even(1), dense.checkpoints, 1
    )
    works = Works(dense, np.interp(dense.stations, *profile.T))
    choices = best_choices(inner, dense.step * works.quantities, max(1, len(dense.poses) // 100))
    return bill_of(replace(inner, fixed_choices=choices), works)[0]
