"""From two points to finished options: the sketch, the corridors, and the finish of the best routes."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from threadpoolctl import threadpool_limits

from hao_core.constraints.base import closest_to
from hao_core.errors import InfeasibleError
from hao_core.results.design import Design
from hao_core.results.result import Result
from hao_core.routing.corridors import PricedRoute, best_routes, best_with_structures, different_routes
from hao_core.routing.difference import points_of
from hao_core.routing.jobs import OnRoute, SketchRoutes, corridor_of
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.search.candidate import Variables
from hao_core.search.finals import finishing, flaw, polishing, run_tidying, tidying
from hao_core.search.session import Session


def _in_area(problem: RouteProblem, design: Design) -> Design:
    """The corridor was only the search's own. What the road must keep to is the area."""
    stations = np.linspace(0, design.length, math.ceil(design.length / 5) + 1)
    spots = shapely.points(design.plan.centreline.at(stations)[:, :2])
    room = closest_to("route.area", 0.0, shapely.distance(problem.region.boundary, spots), stations)
    checks = tuple(room if check.key == "corridor" else check for check in design.compliance)
    return design.model_copy(update={"compliance": checks})


def _finished(
    session: Session[RouteProblem], routes: list[PricedRoute], polish: bool
) -> tuple[dict[PricedRoute, Design], str | None]:
    """The roads that meet every limit, and what is wrong with the first if it does not."""
    if polish and not session.is_past(0.85):
        session.report("Polishing", 0.87)
        answers = session.run_all(OnRoute.of(route.line, polishing(route.candidate)) for route in routes)
        routes = [
            PricedRoute(route.line, answer.candidate or route.candidate)
            for route, answer in zip(routes, answers, strict=True)
        ]
    session.report("Costing", 0.93)
    answers = session.run_all(OnRoute.of(route.line, finishing(session, route.candidate)) for route in routes)
    designs = {route: a.design for route, a in zip(routes, answers, strict=True) if a.design and not flaw(a)}
    return designs, flaw(answers[0]) if answers else None


def _tidied(session: Session[RouteProblem], designs: dict[PricedRoute, Design]) -> list[Design]:
    if session.problem.settings.tidying_allowance is None:
        return list(designs.values())
    jobs = [
        OnRoute.of(route.line, tidying(session, route.candidate, design, 1 / len(designs) if rank else 1.0))
        for rank, (route, design) in enumerate(designs.items())
    ]
    answers = run_tidying(session, jobs)
    return [answer.design or design for answer, design in zip(answers, designs.values(), strict=True)]


def _options(
    session: Session[RouteProblem], on_ground: list[RouteLine], built: list[RouteLine]
) -> list[Design]:
    problem, rankings = session.problem, [best_routes(session, on_ground, builds=False)]
    if problem.settings.structure_tables:
        rankings.append(best_with_structures(session, built, rankings[0]))
    options, routes = rankings[-1]
    if not options:
        raise InfeasibleError(
            "Routes were sketched, but none could be given curves that meet the limits on the plan. Ease "
            "standards.min_radius, min_tangent or max_curves, or widen route.area."
        )
    # The best on the ground is finished whatever its rank, since the model errs differently on structures.
    finalists = rankings[-1].finalists + [one for one in rankings[0].finalists if not one.line.is_held]
    designs, reason = _finished(session, list(dict.fromkeys(finalists)), True)
    merit = corridor_of(problem, options[0].line).merit

    def chosen() -> list[PricedRoute]:
        ranked = sorted(designs, key=lambda route: merit(designs[route]))
        return different_routes(problem, ranked, lambda route: points_of(designs[route].plan))

    # The polish may have taken one too near another, or one may have broken a limit.
    spare = [route for route in routes if route.candidate.feasible]
    for _ in range(2):
        if len(known := chosen()) >= len(options) or session.is_past(0.95):
            break
        more = different_routes(problem, known + spare, lambda route: route.points)[len(known) :]
        spare = [route for route in spare if route not in more]
        designs |= _finished(session, [route.held() for route in more], False)[0]
    if not designs:
        raise InfeasibleError(
            f"No route was found that meets the limits. On the most promising one, {reason}"
        )
    before = {route: designs[route] for route in chosen()}
    roads = _tidied(session, before)
    if len(different_routes(problem, roads, lambda road: points_of(road.plan))) < len(roads):
        roads = different_routes(problem, [*roads, *before.values()], lambda road: points_of(road.plan))
    return sorted((_in_area(problem, road) for road in roads), key=merit)


def search_routes(session: Session[RouteProblem], earlier: Sequence[Variables] = ()) -> Result:
    """`earlier` are the plans of past runs between the same two points, which are tried beside new routes."""
    problem, on_ground, built = session.problem, list(session.problem.lines), list(session.problem.lines)
    if not problem.lines:
        session.report("Sketching routes", 0.02)
        seconds = session.time_limit / 5 if math.isfinite(session.time_limit) else None
        (answer,) = session.run_all([SketchRoutes(seconds=seconds)])
        if answer.reason is not None:
            raise InfeasibleError(answer.reason)
        on_ground, built = (
            [RouteLine(points=points) for points in lines]
            for lines in (answer.lines, answer.lines_with_structures)
        )
    again = [(on_ground + built)[0].moved(variables) for variables in earlier if problem.route.end]
    session.report("Comparing routes", 0.1)
    with threadpool_limits(1):
        best, *others = _options(
            session, *(lines and list(dict.fromkeys(lines + again)) for lines in (on_ground, built))
        )
    if len(others) + 1 < problem.route.options:
        session.notes.append(
            f"Only {len(others) + 1} of the {problem.route.options} routes that were asked for could be "
            "found. The others were too like these, or broke a limit."
        )
    return Result(
        baseline=None,
        optimized=best,
        alternatives=tuple(others),
        run=session.spent,
        convergence=tuple(session.milestones),
        notes=tuple(session.notes),
    )
