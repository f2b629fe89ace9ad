"""Keeps a design ready for Ctrl-C.

The search deals in plans. Making a design of one takes seconds on a long road, which is more than Ctrl-C
can wait, so that is done now and then along the way.
"""

import logging
import threading
import time
from functools import cached_property

from hao_core.errors import HaoError
from hao_core.problem import Problem
from hao_core.results.design import Design
from hao_core.routing.route_problem import RouteLine, RouteProblem
from hao_core.search.candidate import Variables
from hao_core.search.jobs import Finish
from hao_core.search.session import Progress
from warehouse.store.problems import load_problem
from warehouse.store.workspace import Workspace

_REST = 12  # times as long as it worked, so that it takes little from the search
_NEARLY_DONE = 0.85
_FIRST_AFTER = 10.0  # seconds; a search that is over by then needs none


class BestSoFar:
    def __init__(self, workspace: Workspace, problem: str, first_after: float = _FIRST_AFTER) -> None:
        self._workspace, self._key = workspace, problem
        self._plan: Variables | None = None
        self._tried: Variables | None = None
        self._thread: threading.Thread | None = None
        self._due = time.monotonic() + first_after
        self.designs: list[Design] = []

    @cached_property
    def _problem(self) -> Problem | RouteProblem:
        """Its own, since it works on another thread."""
        return load_problem(self._workspace, self._key)

    def hear(self, progress: Progress) -> None:
        self._plan = progress.best_variables
        if time.monotonic() >= self._due and progress.share < _NEARLY_DONE:
            self._start()

    def catch_up(self, seconds: float) -> None:
        """Finishes the best plan, if that can be done in time."""
        deadline = time.monotonic() + seconds
        self.wait(seconds)
        if time.monotonic() < deadline:
            self._start()
            self.wait(deadline - time.monotonic())

    def wait(self, seconds: float | None = None) -> None:
        if self._thread is not None:
            self._thread.join(seconds)

    def _start(self) -> None:
        if self._plan not in (None, self._tried) and not (self._thread and self._thread.is_alive()):
            self._tried = self._plan
            self._thread = threading.Thread(target=self._finish, args=(self._plan,), daemon=True)
            self._thread.start()

    def _finish(self, plan: Variables) -> None:
        started, problem = time.thread_time(), self._problem
        try:
            if isinstance(problem, RouteProblem):
                if problem.route.end is None:  # the plan does not say where on its line it ends
                    return
                start, end = ((x, y, 0.0) for x, y in problem.straight[[0, -1]].tolist())
                problem = problem.along(RouteLine(points=(start, *plan, end)).plan)
            if design := Finish(variables=plan, seconds=0).run(problem).design:
                self.designs.append(design)
        except HaoError as error:
            logging.getLogger(__name__).warning(
                "The best plan so far could not be made ready for Ctrl-C, but the search goes on: %s", error
            )
        self._due = time.monotonic() + _REST * (time.thread_time() - started)
