"""The units of work of a search for routes."""

import math
import time
from functools import lru_cache
from typing import Any

from pydantic import SerializeAsAny

from hao_core.errors import InfeasibleError, InputError
from hao_core.problem import Problem
from hao_core.routing.closure import check_open, why_no_route
from hao_core.routing.fitting import lines_along
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.routing.sketch.lines import SketchedRoute, sketch_routes
from hao_core.search.jobs import Answer, Job


def sketched_lines(
    problem: RouteProblem, seconds: float | None = None
) -> tuple[list[RouteLine], list[RouteLine]]:
    """Those on the ground, and those with structures. Raises InfeasibleError if there are none.

    The first are sketched just as if no structure were allowed, so that allowing one loses none of them.
    """
    check_open(problem)
    count = problem.route.options + (problem.route.options > 1)
    deadline = time.monotonic() + (seconds or math.inf)
    plain, built = problem.on_ground(), []
    on_ground = sketch_routes(plain, count, deadline=deadline) if plain else []
    if problem.settings.structure_tables:
        built = [
            one
            for one in sketch_routes(problem, count, deadline=deadline)
            if one.has_structures or not on_ground
        ]
    if not (on_ground or built):
        raise InfeasibleError(why_no_route(problem))

    def fitted(routes: list[SketchedRoute]) -> list[RouteLine]:
        return [line for route in routes for line in lines_along(problem, route.points[:, :2])]

    return fitted(on_ground), fitted(built)


class SketchRoutes(Job):
    """After so many `seconds`, it looks for no further routes."""

    seconds: float | None = None

    @property
    def is_long(self) -> bool:
        return True

    def run(self, problem: Any) -> Answer:
        try:
            on_ground, built = sketched_lines(problem, self.seconds)
        except InfeasibleError as error:
            return Answer(reason=str(error))
        return Answer(
            lines=tuple(line.points for line in on_ground),
            lines_with_structures=tuple(line.points for line in built),
        )


@lru_cache(maxsize=4)
def corridor_of(problem: RouteProblem, line: RouteLine) -> Problem:
    return problem.along(line.plan, line.is_held)


class OnRoute(Job):
    """A job in the corridor around a line. `kind` keeps two jobs with the same fields apart in the cache."""

    line: RouteLine
    job: SerializeAsAny[Job]
    kind: str

    @classmethod
    def of(cls, line: RouteLine, job: Job) -> "OnRoute":
        return cls(line=line, job=job, kind=type(job).__name__)

    @property
    def is_long(self) -> bool:
        return self.job.is_long

    def run(self, problem: Any) -> Answer:
        try:
            corridor = corridor_of(problem, self.line)
        except InputError as error:  # such as a fitted line that cuts across a gap in the ground
            return Answer(reason=str(error))
        return self.job.run(corridor)
