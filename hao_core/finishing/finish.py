"""The best profile and structures for a plan, and the bill for that road."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats, interpolated
from hao_core.errors import InfeasibleError
from hao_core.finishing.billing.bill import bill_of
from hao_core.finishing.dense_sections import dense_sections
from hao_core.finishing.plan_savings import plan_savings
from hao_core.finishing.solved_road import SolvedRoad
from hao_core.finishing.structure_ends import structures_to_try
from hao_core.finishing.tidying.road import Tidying, tidied
from hao_core.geometry.plan import Plan
from hao_core.geometry.spline import Knots, Profile
from hao_core.haul.prices import Prices
from hao_core.lp.highs import Simplex
from hao_core.problem import Problem
from hao_core.results.design import (
    Bill,
    Design,
)
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.vertical.clearance import Clearance, ClearanceSampler, site_constraints
from hao_core.vertical.linear.allocation import best_choices
from hao_core.vertical.profile_problem import ProfileProblem
from hao_core.vertical.resolution import Resolution, shortest_curve
from hao_core.vertical.structures.evaluator import evaluator_for
from hao_core.vertical.structures.placing import Placer

_CLEAR_BY = 0.1  # m from a no-go area, for the ground between two sections
_REMEDIES = 3  # times that a road is finished again, with stricter limits

_Finished = tuple[SolvedRoad, Design, Profile]


def _clearance(problem: Problem, dense: SectionSeries, avoiding: bool) -> Clearance | None:
    if not (constraints := site_constraints(problem, avoiding)):
        return None
    sampling = ClearanceSampler(constraints, dense.sampler, dense.step + _CLEAR_BY, _CLEAR_BY)
    return sampling.along(dense.road, len(dense.poses))


def _inner(problem: Problem, plan: Plan, dense: SectionSeries, spans: int | None) -> ProfileProblem:
    knots = Knots.fitting(plan.length, shortest_curve(problem))
    if spans is not None and spans < knots.spans:
        knots = Knots.even(spans)
    return ProfileProblem(
        problem,
        Prices.of(problem),
        problem.reference_points.on(plan.centreline),
        knots,
        dense.checkpoints,
        Resolution.for_length(problem, plan.length, fine=True).group(problem),
        plan=plan,
        grade_samples=2 * knots.spans,
    )


def _finished(inner: ProfileProblem, dense: SectionSeries, simplex: Simplex, seconds: float) -> _Finished:
    """A road that fails a check is finished again, if its constraint has stricter limits to offer."""
    road, stricter = SolvedRoad.of(inner, dense, simplex, seconds), inner.stricter
    design, profile = road.design(road.exact.inner, road.exact.solved)
    remedies = [
        found for c in stricter[-1:] or inner.problem.constraints if (found := c.stricter(design.compliance))
    ]
    if remedies and len(stricter) < _REMEDIES:
        with suppress(InfeasibleError):
            return _finished(replace(inner, stricter=(*stricter, remedies[0])), dense, simplex, seconds)
    return road, design, profile


def finish(
    problem: Problem,
    plan: Plan,
    simplex: Simplex,
    seconds: float,
    spans: int | None = None,
    avoiding: bool = True,
    tidying: Tidying | None = None,
    choosing: bool = True,
) -> Design:
    """Raises InfeasibleError, with the reason. The MILP may take `seconds`.

    `spans` is the number of vertical curves that the search tuned the plan to, if it did. Without
    `avoiding`, the side slopes may reach into no-go areas. Without `choosing`, the only structures are
    those that the study requires.
    """
    dense = dense_sections(problem, plan.centreline)
    inner, clearance = _inner(problem, plan, dense, spans), _clearance(problem, dense, avoiding)
    options, wanted = structures_to_try(inner, dense, clearance, avoiding, choosing, simplex)
    roads, failures = [], []
    for structures in options:
        carried = dense.with_structures(structures)
        clear = clearance.off(structures).bounded() if clearance else None
        try:
            roads.append(
                _finished(
                    replace(inner, checkpoints=carried.checkpoints, clear=clear), carried, simplex, seconds
                )
            )
        except InfeasibleError as error:
            failures.append(error)
        if len(roads) == wanted:
            break
    if not roads:
        raise failures[0]
    road, design, profile = min(roads, key=lambda one: (not one[1].meets_standards, problem.merit(one[1])))
    if spans is not None and len(plan.radii):
        evaluator = evaluator_for(problem, Resolution(spans, fine=True), choosing=bool(road.dense.structures))
        savings = plan_savings(problem, evaluator(plan))
        design = design.with_savings({c.key: savings.get(c.key) for c in problem.check_plan(plan)})
        simplex.solves += evaluator.solves
    if tidying is None or problem.settings.tidying_allowance is None:
        return design
    return tidied(road, design, profile, tidying)


def finish_baseline(problem: Problem, simplex: Simplex, seconds: float, tidying: Tidying | None) -> Design:
    """A baseline that cannot keep out of the no-go areas still has a cost to compare with."""
    if problem.no_go and not problem.no_go.blocks(problem.baseline.centreline):
        with suppress(InfeasibleError):
            return finish(problem, problem.baseline, simplex, seconds, tidying=tidying)
    return finish(problem, problem.baseline, simplex, seconds, avoiding=False, tidying=tidying)


def bill_as_drawn(problem: Problem, profile: Floats) -> Bill:
    """The baseline with its own (n, 2) stations and elevations, and the cheapest haul and structures."""
    road = problem.baseline.centreline
    dense = dense_sections(problem, road)
    inner = ProfileProblem(
        problem, Prices.of(problem), problem.reference_points.on(road), Knots.even(1), dense.checkpoints, 1
    )
    elevations = interpolated(*profile.T)
    if problem.settings.structure_tables:
        prices = np.tile(inner.prices.direct, (len(dense.poses), 1))
        dense = dense.with_structures(
            Placer(replace(inner, plan=problem.baseline), dense, None).place(elevations, prices)
        )
    works = Works.on(dense, elevations)
    choices = best_choices(inner, dense.step * works.quantities, max(1, len(dense.poses) // 100))
    return bill_of(replace(inner, fixed_choices=choices), works)[0]
