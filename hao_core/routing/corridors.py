"""Searches the corridor around each promising line, and picks the best routes that differ."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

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


class Ranking(NamedTuple):
    """The `options` are the best of the `routes` that differ. Both are in order."""

    options: list[PricedRoute]
    routes: list[PricedRoute]

    @property
    def finalists(self) -> list[PricedRoute]:
        """The runner-up is one too: the last percent can go either way on dense sections."""
        others = [route for route in self.routes[1:2] if route not in self.options]
        return [*self.options[:1], *(route.held() for route in self.options[1:]), *others]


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
    session: Session[RouteProblem], lines: Sequence[RouteLine], builds: bool, is_searched: bool = False
) -> list[PricedRoute]:
    """A descent from each line. The corridor moves along with a road that presses on its edge."""
    problem, found = session.problem, []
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
    session: Session[RouteProblem], route: PricedRoute, index: int, count: int, builds: bool
) -> list[PricedRoute]:
    """A route that `is_searched` on the ground needs only the search for structures."""
    problem, line = session.problem, route.line
    effort = SearchSettings(starts=session.effort.starts or _STARTS[index > 0])
    label = "Structures on route" if builds else "Route"
    with session.part(
        corridor_of(problem, line), _RouteRunner(session, line), index, count, label, effort
    ) as within:
        if route.is_searched:
            candidates = with_structures(within, [route.candidate], [route.candidate.variables])
            candidates = [one for one in candidates if one.chose_structures]
        else:
            candidates = whole_or_by_segments(within, ()) if line.variables else []
            candidates = with_structures(within, candidates, [line.variables]) if builds else candidates
    found = [PricedRoute(line.recentred(candidate.variables), candidate, True) for candidate in candidates]
    pressing = [one.line for one in found[:1] if _presses(problem, line, one)]
    return [*found, *_descended(session, pressing, builds, True)]


def _ranked(problem: RouteProblem, routes: list[PricedRoute]) -> Ranking:
    routes = sorted(routes, key=PricedRoute.rank)
    return Ranking(different_routes(problem, routes, lambda route: route.points, _IN_HAND), routes)


def best_routes(session: Session[RouteProblem], lines: Sequence[RouteLine], builds: bool) -> Ranking:
    """A search can move one route onto another, so the options are picked anew after each."""
    problem = session.problem
    found = _ranked(problem, _descended(session, lines, builds))
    most, held = problem.route.options + 1, [line.model_copy(update={"is_held": True}) for line in lines]
    for index in range(most + 1):
        if len(found.options) < problem.route.options and held and not session.is_past(0.65):
            # On even ground every line slides into the same few routes.
            found, held = _ranked(problem, found.routes + _descended(session, held, builds)), []
        waiting = next((route for route in found.options if not route.is_searched), None)
        if waiting is None or index == most or session.is_past(0.65):
            break
        routes = [*(one for one in found.routes if one is not waiting), replace(waiting, is_searched=True)]
        found = _ranked(problem, routes + _searched(session, waiting, index, most, builds))
    return found


def best_with_structures(
    session: Session[RouteProblem], lines: Sequence[RouteLine], on_ground: Ranking
) -> Ranking:
    """Of the `lines` that were sketched with structures, and of the best `on_ground` with and without."""
    routes = on_ground.routes + best_routes(session, lines, True).routes
    for index, route in enumerate(on_ground.options):
        if route.is_searched and not session.is_past(0.7):
            routes += _searched(session, route, index, len(on_ground.options), True)
    return _ranked(session.problem, routes)
