"""Searches the corridor around each promising line, and picks the best routes that differ."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from hao_core.arrays import Floats
from hao_core.geometry.locating import distances_from
from hao_core.routing.difference import APART, SHARE, points_of, share_apart
from hao_core.routing.jobs import OnRoute, corridor_of
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.search.candidate import Candidate
from hao_core.search.jobs import Descend, Job
from hao_core.search.methods.long_roads import whole_or_by_segments
from hao_core.search.methods.structures import with_structures
from hao_core.search.params import PARAMS
from hao_core.search.runner import Pending
from hao_core.search.session import Session
from hao_core.study.effort import SearchSettings

_RECENTRINGS = 3
_PRESSES = 0.9  # of the corridor's half width
_IN_HAND = 1.15  # times what options must differ by, since the polish and tidying move them
_STARTS = (40, 12)  # for the best route, and for each of the others; on a long road, for each segment
_Option = TypeVar("_Option")


@dataclass(frozen=True, eq=False)
class PricedRoute:
    """A priced plan, with its ends. It `is_searched` once its corridor has had a search."""

    line: RouteLine
    candidate: Candidate
    is_searched: bool = False

    @cached_property
    def points(self) -> Floats:
        return points_of(self.line.moved(self.candidate.variables).plan)

    def held(self) -> "PricedRoute":
        points = self.line.moved(self.candidate.variables).points
        return PricedRoute(RouteLine(points=points, is_held=True), self.candidate, self.is_searched)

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


def different_routes(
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
) -> list[PricedRoute]:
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
            (line, PricedRoute(line.recentred(answer.candidate.variables), answer.candidate, is_searched))
            for line, answer in zip(lines, session.run_all(jobs), strict=True)
            if answer.candidate
        ]
        found += [route for _, route in moved]
        lines = [
            route.line for line, route in moved if _presses(problem, line, route) and not session.is_past(0.7)
        ]
    return found


def _presses(problem: RouteProblem, line: RouteLine, route: PricedRoute) -> bool:
    furthest = float(distances_from(line.plan.centreline, route.points)[0].max())
    return not line.is_held and furthest > _PRESSES * problem.half_width


def _searched(
    session: Session[RouteProblem], route: PricedRoute, index: int, count: int
) -> list[PricedRoute]:
    problem, line = session.problem, route.line
    corridor = corridor_of(problem, line)
    effort = SearchSettings(starts=session.effort.starts or _STARTS[index > 0])
    with session.part(corridor, _RouteRunner(session, line), index, count, "Route", effort) as within:
        candidates = whole_or_by_segments(within, ()) if line.variables else []
        if problem.settings.structure_tables:
            candidates = with_structures(within, candidates, [line.variables])
    found = [PricedRoute(line.recentred(candidate.variables), candidate, True) for candidate in candidates]
    pressing = [one.line for one in found[:1] if _presses(problem, line, one)]
    return [PricedRoute(line, route.candidate, True), *found, *_descended(session, pressing, True)]


def best_routes(
    session: Session[RouteProblem], lines: Sequence[RouteLine]
) -> tuple[list[PricedRoute], list[PricedRoute]]:
    """The options, and all routes in order. A search can move one onto another, so they are picked anew."""
    problem, routes = session.problem, _descended(session, lines)
    most, held = problem.route.options + 1, [line.model_copy(update={"is_held": True}) for line in lines]

    def picked() -> list[PricedRoute]:
        routes.sort(key=PricedRoute.rank)
        return different_routes(problem, routes, lambda route: route.points, _IN_HAND)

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
