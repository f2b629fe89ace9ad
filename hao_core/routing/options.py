"""Searches the corridor of each promising route, and finishes the best ones that differ."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely
from threadpoolctl import threadpool_limits

from hao_core.arrays import Floats
from hao_core.constraints.base import closest_to
from hao_core.errors import InfeasibleError
from hao_core.geometry.locating import distances_from
from hao_core.results.design import Design
from hao_core.results.result import Result
from hao_core.routing.difference import APART, SHARE, points_of, share_apart
from hao_core.routing.jobs import OnRoute, SketchRoutes, corridor_of
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.search.candidate import Candidate, Variables
from hao_core.search.finals import flaw, milp_seconds, polishing, tidy_seconds
from hao_core.search.jobs import Descend, Finish, Job, Pending, TidyUp
from hao_core.search.methods.long_roads import whole_or_by_segments
from hao_core.search.methods.structures import with_structures
from hao_core.search.params import PARAMS
from hao_core.search.session import Session
from hao_core.study.effort import SearchSettings

_RECENTRINGS = 3
_PRESSES = 0.9  # of the corridor's half width
_IN_HAND = 1.15  # times what options must differ by, since the polish and tidying move them
_STARTS = (40, 12)  # for the best route, and for each of the others; on a long road, for each segment
_Option = TypeVar("_Option")


@dataclass(frozen=True, eq=False)
class _Route:
    """A priced plan, with its ends. It `is_searched` once its corridor has had a search."""

    line: RouteLine
    candidate: Candidate
    is_searched: bool = False

    @cached_property
    def points(self) -> Floats:
        return points_of(self.line.moved(self.candidate.variables).plan)

    def held(self) -> "_Route":
        points = self.line.moved(self.candidate.variables).points
        return _Route(RouteLine(points=points, is_held=True), self.candidate, self.is_searched)

    def rank(self) -> tuple[bool, float]:
        """Until it has been searched, each curve has to pay for itself."""
        return self.candidate.rank(
            1 + PARAMS.pays * len(self.candidate.variables) / max(self.candidate.spans / 50, 1)
        )


class _RouteRunner:
    def __init__(self, session: Session[RouteProblem], line: RouteLine) -> None:
        self._session, self._line = session, line

    def submit(self, job: Job) -> Pending:
        return self._session.submit(OnRoute.of(self._line, job))


def _different(
    problem: RouteProblem, ranked: Iterable[_Option], points: Callable[[_Option], Floats], margin: float = 1.0
) -> list[_Option]:
    kept: list[_Option] = []
    for one in ranked:
        is_new = all(
            share_apart(points(one), points(other), margin * APART * problem.distance) >= margin * SHARE
            for other in kept
        )
        if is_new and len(kept) < problem.route.options:
            kept.append(one)
    return kept


def _descended(
    session: Session[RouteProblem], lines: Sequence[RouteLine], is_searched: bool = False
) -> list[_Route]:
    """A descent from each line. The corridor moves along with a road that presses on its edge."""
    problem, found = session.problem, []
    builds = bool(problem.settings.structure_tables)
    for _ in range(1 + _RECENTRINGS):
        jobs = [
            OnRoute.of(line, Descend(variables=line.variables, stride=0.1, structures=builds))
            for line in lines
        ]
        session.starts += len(jobs)
        moved = [
            (line, _Route(line.recentred(answer.candidate.variables), answer.candidate, is_searched))
            for line, answer in zip(lines, session.run_all(jobs), strict=True)
            if answer.candidate
        ]
        found += [route for _, route in moved]
        lines = [
            route.line for line, route in moved if _presses(problem, line, route) and not session.is_past(0.7)
        ]
    return found


def _presses(problem: RouteProblem, line: RouteLine, route: _Route) -> bool:
    furthest = float(distances_from(line.plan.centreline, route.points)[0].max())
    return not line.is_held and furthest > _PRESSES * problem.half_width


def _searched(session: Session[RouteProblem], route: _Route, index: int, count: int) -> list[_Route]:
    problem, line = session.problem, route.line
    corridor = corridor_of(problem, line)
    effort = SearchSettings(starts=session.effort.starts or _STARTS[index > 0])
    with session.part(corridor, _RouteRunner(session, line), index, count, "Route", effort) as within:
        candidates = whole_or_by_segments(within, ()) if line.variables else []
        if problem.settings.structure_tables:
            candidates = with_structures(within, candidates, [line.variables])
    found = [_Route(line.recentred(candidate.variables), candidate, True) for candidate in candidates]
    pressing = [one.line for one in found[:1] if _presses(problem, line, one)]
    return [_Route(line, route.candidate, True), *found, *_descended(session, pressing, True)]


def _best_routes(
    session: Session[RouteProblem], lines: Sequence[RouteLine]
) -> tuple[list[_Route], list[_Route]]:
    """The options, and all routes in order. A search can move one onto another, so they are picked anew."""
    problem, routes = session.problem, _descended(session, lines)
    most, held = problem.route.options + 1, [line.model_copy(update={"is_held": True}) for line in lines]

    def picked() -> list[_Route]:
        routes.sort(key=_Route.rank)
        return _different(problem, routes, lambda route: route.points, _IN_HAND)

    for index in range(most + 1):
        if len(options := picked()) < problem.route.options and held and not session.is_past(0.65):
            # On even ground every line slides into the same few routes.
            routes += _descended(session, held)
            options, held = picked(), []
        waiting = [route for route in options if not route.is_searched]
        if not waiting or index == most or session.is_past(0.65):
            break
        routes.remove(waiting[0])
        routes += _searched(session, waiting[0], index, most)
    return options, routes


def _in_area(problem: RouteProblem, design: Design) -> Design:
    """The corridor was only the search's own. What the road must keep to is the area."""
    stations = np.linspace(0, design.length, math.ceil(design.length / 5) + 1)
    spots = shapely.points(design.plan.centreline.at(stations)[:, :2])
    room = closest_to("route.area", 0.0, shapely.distance(problem.region.boundary, spots), stations)
    checks = tuple(room if check.key == "corridor" else check for check in design.compliance)
    return design.model_copy(update={"compliance": checks})


def _finished(
    session: Session[RouteProblem], routes: list[_Route], polish: bool
) -> tuple[dict[_Route, Design], str | None]:
    """The roads that meet every limit, and what is wrong with the first if it does not."""
    if polish and not session.is_past(0.85):
        session.report("Polishing", 0.87)
        answers = session.run_all(OnRoute.of(route.line, polishing(route.candidate)) for route in routes)
        routes = [
            _Route(route.line, answer.candidate or route.candidate)
            for route, answer in zip(routes, answers, strict=True)
        ]
    session.report("Costing", 0.93)
    answers = session.run_all(
        OnRoute.of(
            route.line,
            Finish(
                variables=route.candidate.variables,
                spans=route.candidate.spans,
                seconds=milp_seconds(session),
            ),
        )
        for route in routes
    )
    designs = {route: a.design for route, a in zip(routes, answers, strict=True) if a.design and not flaw(a)}
    return designs, flaw(answers[0]) if answers else None


def _tidied(session: Session[RouteProblem], designs: dict[_Route, Design]) -> list[Design]:
    if session.problem.settings.tidying_allowance is None:
        return list(designs.values())
    session.report("Tidying", 0.96)
    times = {"seconds": milp_seconds(session), "tidy_seconds": tidy_seconds(session)}
    answers = session.run_all(
        OnRoute.of(
            route.line,
            TidyUp.model_validate(
                times
                | {"variables": route.candidate.variables, "spans": route.candidate.spans, "before": design}
            ),
        )
        for route, design in designs.items()
    )
    return [answer.design or design for answer, design in zip(answers, designs.values(), strict=True)]


def _options(session: Session[RouteProblem], lines: Sequence[RouteLine]) -> list[Design]:
    problem, (options, routes) = session.problem, _best_routes(session, lines)
    if not options:
        raise InfeasibleError(
            "Routes were sketched, but none could be given curves that meet the limits on the plan. Ease "
            "standards.min_radius, min_tangent or max_curves, or widen route.area."
        )
    # The runner-up is finished too: the last percent can go either way on dense sections.
    finalists = [options[0], *(route.held() for route in options[1:])]
    finalists += [route for route in routes[1:2] if route not in options]
    (designs, reason), merit = (
        _finished(session, finalists, True),
        corridor_of(problem, options[0].line).merit,
    )

    def chosen() -> list[_Route]:
        ranked = sorted(designs, key=lambda route: merit(designs[route]))
        return _different(problem, ranked, lambda route: points_of(designs[route].plan))

    # The polish may have taken one too near another, or one may have broken a limit.
    spare = [route for route in routes if route.candidate.feasible]
    for _ in range(2):
        if len(known := chosen()) >= len(options) or session.is_past(0.95):
            break
        more = _different(problem, known + spare, lambda route: route.points)[len(known) :]
        spare = [route for route in spare if route not in more]
        designs |= _finished(session, [route.held() for route in more], False)[0]
    if not designs:
        raise InfeasibleError(
            f"No route was found that meets the limits. On the most promising one, {reason}"
        )
    before = {route: designs[route] for route in chosen()}
    roads = _tidied(session, before)
    if len(_different(problem, roads, lambda road: points_of(road.plan))) < len(roads):
        roads = _different(problem, [*roads, *before.values()], lambda road: points_of(road.plan))
    return sorted((_in_area(problem, road) for road in roads), key=merit)


def search_routes(session: Session[RouteProblem], earlier: Sequence[Variables] = ()) -> Result:
    """`earlier` are the plans of past runs between the same two points, which are tried beside new routes."""
    problem, lines = session.problem, list(session.problem.lines)
    if not lines:
        session.report("Sketching routes", 0.02)
        seconds = session.time_limit / 5 if math.isfinite(session.time_limit) else None
        (answer,) = session.run_all([SketchRoutes(seconds=seconds)])
        if answer.reason is not None:
            raise InfeasibleError(answer.reason)
        lines = [RouteLine(points=points) for points in answer.lines]
    lines += [lines[0].moved(variables) for variables in earlier if problem.route.end]
    session.report("Comparing routes", 0.1)
    with threadpool_limits(1):
        best, *others = _options(session, list(dict.fromkeys(lines)))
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
