"""The best profile for a plan, and the bill for that road."""

from dataclasses import replace

import numpy as np

from hao_core.arrays import Floats
from hao_core.costing.bill import bill_of
from hao_core.costing.compliance import plan_compliance, profile_compliance
from hao_core.costing.diagnosis import diagnose
from hao_core.costing.exact import Exact, solve_exactly
from hao_core.costing.plan_savings import plan_savings
from hao_core.costing.polish import polished
from hao_core.costing.survey import close_sections
from hao_core.design import Bill, Design, VerticalPoint, horizontal_points
from hao_core.errors import InfeasibleError
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.vertical.allocation import best_choices
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Setup
from hao_core.vertical.prices import Prices
from hao_core.vertical.resolution import Resolution, shortest_curve
from hao_core.vertical.solver import Simplex
from hao_core.vertical.spline import Knots
from hao_core.vertical.stationing import Stationing

_LEADS = (0.2, 0.5, 0.8)  # of a curve's length


def _ladder(problem: Problem, plan: Plan, resolution: Resolution) -> Ladder:
    stationing = Stationing.along(plan.centreline, resolution.cutter(problem), resolution.stations(problem))
    return stationing.ladder(resolution.heights(problem))


def _best_knots(setup: Setup, coarse: Ladder, simplex: Simplex) -> Knots:
    """Where the vertical curves fall matters, so a few layouts are tried on coarse stations."""
    problem, length = setup.problem, setup.layout.length
    shortest = shortest_curve(problem)
    layouts = [setup.knots]
    layouts += [
        Knots.shifted(length, shortest, lead * shortest)
        for lead in _LEADS
        if length > (lead + 1.1) * shortest
    ]
    costs = []
    for knots in layouts:
        exact = solve_exactly(replace(setup, knots=knots), coarse, simplex, seconds=0)
        costs.append(np.inf if exact is None else exact.solved.ceiling)
    if np.isinf(min(costs)):
        # Our own floor under the length of a curve must not be what makes a road impossible.
        return Knots.fitting(length, max(problem.settings.standards.min_vertical_curve, shortest / 4))
    costs[0] *= 0.995  # the search tuned the plan to even knots on fine stations, which coarse ones blur
    return layouts[int(np.argmin(costs))]


def finish(
    problem: Problem, plan: Plan, simplex: Simplex, seconds: float, spans: int | None = None
) -> Design:
    """Raises InfeasibleError, with the reason. The MILP may take `seconds`.

    `spans` is the number of vertical curves that the search tuned the plan to, if it did.
    """
    fine, coarse = (Resolution.for_length(problem, plan.length, fine) for fine in (True, False))
    close = close_sections(problem, plan.centreline)
    layout, knots = problem.landmarks.on(plan.centreline), Knots.fitting(plan.length, shortest_curve(problem))
    if spans is not None and spans < knots.spans:
        knots = Knots.even(spans)
    setup = Setup(problem, Prices.of(problem), layout, knots, close.checkpoints, coarse.group(problem))
    knots = _best_knots(setup, _ladder(problem, plan, coarse), simplex)
    setup = replace(setup, knots=knots, group=fine.group(problem))
    exact = solve_exactly(setup, _ladder(problem, plan, fine), simplex, seconds)
    if exact is None:
        raise InfeasibleError(diagnose(setup))
    savings = {}
    if spans is not None and len(plan.radii):
        evaluator = Evaluator(problem, Resolution(spans, fine=True))
        savings = plan_savings(problem, evaluator(plan))
        simplex.solves += evaluator.solves
    return _design(plan, exact, close, simplex, savings)


def _design(
    plan: Plan, exact: Exact, close: Stationing, simplex: Simplex, savings: dict[str, float]
) -> Design:
    setup, solved = exact.setup, exact.solved
    profile = solved.model.profile.profile(solved.solution.values)
    profile = polished(setup, close, len(solved.heights), profile, simplex)
    return Design(
        **dict(bill_of(setup, close, profile.at(close.stations))),
        horizontal=horizontal_points(plan),
        vertical=tuple(
            VerticalPoint(station=s, elevation=z, curve_length=c) for s, z, c in profile.points().tolist()
        ),
        gap=exact.gap,
        optimal=exact.gap <= setup.problem.settings.solver.gap / 100,
        compliance=(
            *(
                c.model_copy(update={"saving": savings.get(c.key)})
                for c in plan_compliance(setup.problem, plan)
            ),
            *profile_compliance(setup, solved, profile),
        ),
    )


def bill_as_drawn(problem: Problem, profile: Floats) -> Bill:
    """The baseline with its own (n, 2) profile of stations and elevations, and the cheapest haul."""
    road = problem.baseline.centreline
    close = close_sections(problem, road)
    setup = Setup(
        problem, Prices.of(problem), problem.landmarks.on(road), Knots.even(1), close.checkpoints, 1
    )
    elevations = np.interp(close.stations, *profile.T)
    volumes = close.step * close.areas(elevations[:, None])[:, 0]
    held = best_choices(setup, volumes, max(1, len(volumes) // 100))
    return bill_of(replace(setup, held=held), close, elevations)
