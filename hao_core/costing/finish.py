"""The best profile for a plan, and the bill for that road."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from hao_core.arrays import Floats
from hao_core.costing.bill import bill_of
from hao_core.costing.compliance import profile_compliance
from hao_core.costing.diagnosis import diagnose
from hao_core.costing.exact import solve_exactly
from hao_core.costing.merging import merged_layouts
from hao_core.costing.plan_compliance import no_go_compliance, plan_compliance
from hao_core.costing.plan_savings import plan_savings
from hao_core.costing.polish import polished
from hao_core.costing.site_items import footprint_of
from hao_core.costing.survey import close_sections
from hao_core.design import Bill, Compliance, Design, Unmerged, VerticalPoint, horizontal_points
from hao_core.errors import InfeasibleError
from hao_core.geometry.plan import Plan
from hao_core.problem import Problem
from hao_core.vertical.allocation import best_choices
from hao_core.vertical.clearance import Gauge, HeldLevels
from hao_core.vertical.evaluator import Evaluator
from hao_core.vertical.ladder import Ladder
from hao_core.vertical.model import Setup
from hao_core.vertical.prices import Prices
from hao_core.vertical.repair import Solved, solve_repaired
from hao_core.vertical.resolution import Resolution, shortest_curve
from hao_core.vertical.solver import Simplex
from hao_core.vertical.spline import Knots
from hao_core.vertical.stationing import Stationing

_LEADS = (0.2, 0.5, 0.8)  # of a curve's length
_CLEAR_BY = 0.1  # m from a no-go area, for the ground between two sections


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


def _clear_of_no_go(problem: Problem, close: Stationing) -> HeldLevels | None:
    if problem.no_go is None:
        return None
    gauge = Gauge(problem.no_go, close.cutter, close.step + _CLEAR_BY, _CLEAR_BY)
    return gauge.along(close.road, len(close.poses)).bounded()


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
    fine, coarse = (Resolution.for_length(problem, plan.length, fine) for fine in (True, False))
    close = close_sections(problem, plan.centreline)
    layout, knots = problem.landmarks.on(plan.centreline), Knots.fitting(plan.length, shortest_curve(problem))
    if spans is not None and spans < knots.spans:
        knots = Knots.even(spans)
    clear = _clear_of_no_go(problem, close) if avoiding else None
    setup = Setup(
        problem, Prices.of(problem), layout, knots, close.checkpoints, coarse.group(problem), clear=clear
    )
    knots = _best_knots(setup, _ladder(problem, plan, coarse), simplex)
    setup, ladder = replace(setup, knots=knots, group=fine.group(problem)), _ladder(problem, plan, fine)
    exact = solve_exactly(setup, ladder, simplex, seconds)
    if exact is None:
        raise InfeasibleError(diagnose(setup))
    savings = {}
    if spans is not None and len(plan.radii):
        evaluator = Evaluator(problem, Resolution(spans, fine=True))
        savings = plan_savings(problem, evaluator(plan))
        simplex.solves += evaluator.solves
    checks = [c.model_copy(update={"saving": savings.get(c.key)}) for c in plan_compliance(problem, plan)]

    def design_of(setup: Setup, solved: Solved) -> Design:
        return _design(plan, setup, solved, exact.gap, close, simplex, checks)

    design = design_of(exact.setup, exact.solved)
    if (simple := problem.settings.simple_profile) is None:
        return design
    allowance = design.cost * simple.extra_cost / 100
    unmerged = {"unmerged": Unmerged(cost=design.cost, vertical_curves=len(design.vertical) - 2)}
    # The model's cost only guides the merging: it is the bill that must keep to the allowance.
    for knots, near in merged_layouts(exact.setup, ladder, exact.solved, simplex, allowance):
        setup = replace(exact.setup, knots=knots)
        with suppress(InfeasibleError):
            solved = solve_repaired(setup, ladder, simplex, 1e-4, 6, near)
            if solved and (merged := design_of(setup, solved)).cost <= design.cost + allowance + 1e-6:
                return merged.model_copy(update=unmerged)
    return design.model_copy(update=unmerged)


def _design(
    plan: Plan,
    setup: Setup,
    solved: Solved,
    gap: float,
    close: Stationing,
    simplex: Simplex,
    checks: list[Compliance],
) -> Design:
    problem, profile = setup.problem, solved.model.profile.profile(solved.solution.values)
    profile = polished(setup, close, len(solved.heights), profile, simplex)
    elevations = profile.at(close.stations)
    if problem.no_go is not None:
        checks = [*checks, no_go_compliance(problem.no_go, plan, footprint_of(close, elevations))]
    return Design(
        **dict(bill_of(setup, close, elevations)),
        horizontal=horizontal_points(plan),
        vertical=tuple(
            VerticalPoint(station=s, elevation=z, curve_length=c) for s, z, c in profile.points().tolist()
        ),
        gap=gap,
        optimal=gap <= problem.settings.solver.gap / 100,
        compliance=(*checks, *profile_compliance(setup, solved, profile)),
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
    close = close_sections(problem, road)
    setup = Setup(
        problem, Prices.of(problem), problem.landmarks.on(road), Knots.even(1), close.checkpoints, 1
    )
    elevations = np.interp(close.stations, *profile.T)
    volumes = close.step * close.areas(elevations[:, None])[:, 0]
    held = best_choices(setup, volumes, max(1, len(volumes) // 100))
    return bill_of(replace(setup, held=held), close, elevations)
